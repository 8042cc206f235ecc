//! Holds Ctrl-C back while a change is half stored, or the terminal is waiting for a key.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, TERM_SIGNALS};
use signal_hook::{flag, low_level};

pub struct Interrupts {
    /// While it is set, a signal ends the process at once.
    can_exit: Arc<AtomicBool>,
    /// The number of the signal that was held back, or 0.
    received: Arc<AtomicUsize>,
}

impl Interrupts {
    pub fn watch() -> Result<Self> {
        let can_exit = Arc::new(AtomicBool::new(true));
        let received = Arc::new(AtomicUsize::new(0));
        for &signal in TERM_SIGNALS {
            flag::register_usize(signal, received.clone(), signal as usize)
                .and_then(|_| flag::register_conditional_default(signal, can_exit.clone()))
                .context("cannot watch for Ctrl-C")?;
        }
        Ok(Self { can_exit, received })
    }

    /// A signal that arrives during `work` ends the process after it, or after a `defer` around it.
    pub fn defer<T>(&self, work: impl FnOnce() -> T) -> T {
        let is_outermost = self.can_exit.swap(false, SeqCst);
        let result = work();
        self.can_exit.store(is_outermost, SeqCst);
        if is_outermost && self.is_interrupted() {
            // It fails only for a signal that it does not know.
            let _ = low_level::emulate_default_handler(self.received.load(SeqCst) as i32);
        }
        result
    }

    /// Whether a signal is being held back.
    pub fn is_interrupted(&self) -> bool {
        self.received.load(SeqCst) != 0
    }

    /// For a Ctrl-C that was read as a key.
    pub fn interrupt(&self) {
        self.received.store(SIGINT as usize, SeqCst);
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process};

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
        assert_eq!(output.status.signal(), Some(SIGINT));
        assert_eq!(output.stderr, b"stored\n");
    }
}
