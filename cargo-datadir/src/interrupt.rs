//! Holds Ctrl-C back while a change is half stored.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result};
use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

pub struct Interrupts {
    may_stop: Arc<AtomicBool>,
    received: Vec<(i32, Arc<AtomicBool>)>,
}

impl Interrupts {
    pub fn watch() -> Result<Self> {
        let mut interrupts = Self { may_stop: Arc::new(true.into()), received: Vec::new() };
        for &signal in TERM_SIGNALS {
            let received = Arc::default();
            flag::register(signal, Arc::clone(&received))
                .and_then(|_| {
                    flag::register_conditional_default(signal, interrupts.may_stop.clone())
                })
                .context("cannot watch for Ctrl-C")?;
            interrupts.received.push((signal, received));
        }
        Ok(interrupts)
    }

    /// A signal that arrives during `work` ends the process after it.
    pub fn defer<T>(&self, work: impl FnOnce() -> T) -> T {
        self.may_stop.store(false, SeqCst);
        let result = work();
        self.may_stop.store(true, SeqCst);
        for (signal, received) in &self.received {
            if received.load(SeqCst) {
                // It fails only for a signal that it does not know.
                let _ = low_level::emulate_default_handler(*signal);
            }
        }
        result
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process};

    use signal_hook::consts::SIGINT;

    use super::*;

    #[test]
    fn ctrl_c_waits_for_the_work_and_then_ends_the_process() {
        if env::var_os("IS_CHILD").is_some() {
            Interrupts::watch().unwrap().defer(|| {
                low_level::raise(SIGINT).unwrap();
                eprintln!("stored");
            });
            return eprintln!("went on");
        }
        let mut child = process::Command::new(env::current_exe().unwrap());
        let output = child.args(["ctrl_c", "--nocapture"]).env("IS_CHILD", "1").output().unwrap();
        assert_eq!((output.status.signal(), &*output.stderr), (Some(SIGINT), &b"stored\n"[..]));
    }
}
