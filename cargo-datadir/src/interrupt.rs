//! Delays Ctrl-C and other termination signals while a change is being stored or the terminal is in
//! raw mode.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, TERM_SIGNALS};
use signal_hook::{flag, low_level};

/// Handlers for the termination signals, which can delay their effect.
pub struct Interrupts {
    /// While this is `true`, a signal ends the process immediately.
    can_exit: Arc<AtomicBool>,
    /// The number of the delayed signal, or 0 if there is none.
    received: Arc<AtomicUsize>,
}

impl Interrupts {
    /// Installs the signal handlers.
    pub fn watch() -> Result<Self> {
        let can_exit = Arc::new(AtomicBool::new(true));
        let received = Arc::new(AtomicUsize::new(0));
        for &signal in TERM_SIGNALS {
            flag::register_usize(signal, received.clone(), signal as usize)
                .and_then(|_| flag::register_conditional_default(signal, can_exit.clone()))
                .context("failed to install a handler for Ctrl-C")?;
        }
        Ok(Self { can_exit, received })
    }

    /// Runs `work`. If a signal arrives in the meantime, the process exits after `work` returns. If
    /// calls are nested, the signal is delayed until the outermost `work` returns.
    pub fn defer<T>(&self, work: impl FnOnce() -> T) -> T {
        let is_outermost = self.can_exit.swap(false, SeqCst);
        let result = work();
        self.can_exit.store(is_outermost, SeqCst);
        if is_outermost && self.is_interrupted() {
            // This fails only for an unknown signal number.
            let _ = low_level::emulate_default_handler(self.received.load(SeqCst) as i32);
        }
        result
    }

    /// Returns `true` if a signal has arrived and is being delayed.
    pub fn is_interrupted(&self) -> bool {
        self.received.load(SeqCst) != 0
    }

    /// Records a Ctrl-C that arrived as a key press, as it does in raw mode.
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
            return eprintln!("continued");
        }
        let mut child = process::Command::new(env::current_exe().unwrap());
        let output = child.args(["ctrl_c", "--nocapture"]).env("IS_CHILD", "1").output().unwrap();
        assert_eq!(output.status.signal(), Some(SIGINT));
        assert_eq!(output.stderr, b"stored\n");
    }
}
