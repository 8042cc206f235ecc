//! Tests of `review` on a real pseudo-terminal.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios;

use crate::support::{CARGO_DATADIR, Exits, Project};

const QUESTION: &str = "[a]ccept, [r]eject, [s]kip or [q]uit? ";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

struct Terminal {
    keyboard: File,
    child: Child,
    settings_at_start: String,
}

impl Terminal {
    #[allow(unsafe_code)]
    fn start(mut command: Command) -> Self {
        let keyboard = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&keyboard, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&keyboard).and_then(|()| pty::unlockpt(&keyboard)).unwrap();
        let keyboard = File::from(keyboard);
        let open = || open_device(&keyboard);
        command.stdin(open()).stdout(open()).stderr(open()).env("TERM", "xterm");
        // SAFETY: the closure makes three system calls, which take no locks and do not allocate.
        unsafe {
            command.pre_exec(|| {
                // A shell makes its background jobs ignore Ctrl-C, and this test may be running in
                // one.
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(std::os::fd::BorrowedFd::borrow_raw(0))?)
            });
        }
        let settings_at_start = settings(&keyboard);
        Self { keyboard, child: command.spawn().unwrap(), settings_at_start }
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    fn wait_until_keys_are_read(&self) {
        let device = open_device(&self.keyboard);
        // Unlike `FIONREAD`, `poll` also waits for the kernel to deliver what was just written.
        let mut input = [PollFd::new(&device, PollFlags::IN)];
        while poll(&mut input, Some(&Timespec::default())).unwrap() > 0 {
            std::thread::yield_now();
        }
    }

    /// Waits until `text` is printed, and returns the output up to and including it.
    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        let (mut shown, mut byte) = (Vec::new(), [0]);
        while !shown.ends_with(text.as_bytes()) {
            let has_more = self.keyboard.read_exact(&mut byte).is_ok();
            assert!(has_more, "no {text:?} in:\n{}", String::from_utf8_lossy(&shown));
            shown.extend(byte);
        }
        String::from_utf8_lossy(&shown).into()
    }

    #[track_caller]
    fn answer(&mut self, keys: &str) -> String {
        let shown = self.wait_for(QUESTION);
        self.press(keys);
        shown
    }

    /// Waits for the process to exit, and asserts that it restored the terminal's settings.
    #[track_caller]
    fn finish(mut self) -> ExitStatus {
        // On Linux, reading from a closed terminal ends with an error rather than end-of-file.
        let _ = self.keyboard.read_to_end(&mut Vec::new());
        let status = self.child.wait().unwrap();
        assert_eq!(settings(&self.keyboard), self.settings_at_start);
        status
    }
}

/// Opens the side of the pseudo-terminal that a program reads and writes.
fn open_device(keyboard: &File) -> File {
    let name = pty::ptsname(keyboard, Vec::new()).unwrap();
    let mut options = File::options();
    options.read(true).write(true).custom_flags(libc::O_NOCTTY);
    options.open(OsStr::from_bytes(name.as_bytes())).unwrap()
}

fn settings(terminal: &File) -> String {
    format!("{:?}", termios::tcgetattr(terminal).unwrap())
}

fn with_four_changes() -> Project {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               for key in ["a", "b", "c", "d"] { d.golden(key).assert_text("new\n"); }
               if std::env::var_os("HANG").is_some() { println!("hanging"); loop { std::thread::park() } }
           }"#,
    );
    for key in ["a", "b", "c", "d"] {
        project.write(format!("tests/t/f/{key}"), "old\n");
    }
    project
}

fn stored(project: &Project) -> String {
    ["a", "b", "c", "d"]
        .map(|key| project.read(&format!("tests/t/f/{key}")).replace('\n', " "))
        .concat()
}

#[test]
fn one_key_answers_in_either_case_and_other_keys_do_nothing() {
    let project = with_four_changes();
    // Other characters, Enter, both forms of Up, Ctrl-Up, F2 to F4, Alt-A and Ctrl-A.
    let other_keys =
        "x\né\n1\n \r\n\x1b[A\n\x1bOA\n\x1b[1;5A\n\x1bOQ\n\x1bOR\n\x1bOS\n\x1ba\n\x01\n";
    for answers in [["s", "r", "a", "q"], ["S", "R", "A", "Q"]] {
        project.write("tests/t/f/c", "old\n");
        let mut terminal = Terminal::start(project.tool("review"));
        for key in answers {
            terminal.answer(&format!("{other_keys}{key}"));
        }
        terminal.wait_for("1 accepted, 1 rejected, 2 pending");
        assert_eq!(terminal.finish().code(), Some(1));
        assert_eq!(stored(&project), "old old new old ");
    }

    // Resume without running the tests, which would bring back the rejected change.
    let mut terminal = Terminal::start(project.tool("review --pending"));
    assert!(!terminal.answer("a").contains("running"));
    terminal.answer("a");
    assert!(terminal.finish().success());
    assert_eq!(stored(&project), "new old new new ");
}

#[test]
fn only_answers_count_among_what_was_typed_while_the_tests_ran() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review"));
    terminal.press("git status\ncargo fmt --all\nskip\na\n");
    terminal.wait_for("[3/4]");
    terminal.answer("q");
    terminal.wait_for("1 accepted, 0 rejected, 3 pending");
    terminal.finish();
    assert_eq!(stored(&project), "old new old old ");
}

#[test]
fn a_long_paste_accepts_nothing() {
    let project = with_four_changes();
    let paste = "echo a line that was meant for the shell\n".repeat(30);
    let mut terminal = Terminal::start(project.tool("review"));
    terminal.press(&paste);
    terminal.answer("q");
    terminal.wait_for("0 accepted, 0 rejected, 4 pending");
    terminal.finish();

    // Paste at the prompt too, with more text than the terminal's buffer holds.
    let mut terminal = Terminal::start(project.tool("review --pending"));
    terminal.answer(&(paste.repeat(10) + "q"));
    terminal.wait_for("0 accepted, 0 rejected, 4 pending");
    terminal.finish();
    assert_eq!(stored(&project), "old old old old ");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn keys_typed_while_nextest_runs_count() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review --nextest"));
    terminal.press("aaa\n");
    terminal.wait_for("[1/4]");
    terminal.answer("q");
    terminal.wait_for("3 accepted, 0 rejected, 1 pending");
    terminal.finish();
    assert_eq!(stored(&project), "new new new old ");
}

#[test]
fn an_incomplete_escape_sequence_does_not_block_a_signal() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review"));
    // This is what Alt+[ sends.
    terminal.answer("\x1b[");
    terminal.wait_until_keys_are_read();
    kill_process(Pid::from_child(&terminal.child), Signal::TERM).unwrap();
    terminal.wait_for("0 accepted, 0 rejected, 4 pending");
    assert_eq!(terminal.finish().signal(), Some(libc::SIGTERM));
}

#[test]
fn a_signal_at_the_prompt_leaves_the_terminal_as_it_was() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review"));
    terminal.answer("a");
    terminal.wait_for(QUESTION);
    kill_process(Pid::from_child(&terminal.child), Signal::TERM).unwrap();
    terminal.wait_for("1 accepted, 0 rejected, 3 pending");
    assert_eq!(terminal.finish().signal(), Some(libc::SIGTERM));
}

#[test]
fn review_exits_when_its_terminal_is_closed_even_under_nohup() {
    let project = with_four_changes();
    let mut command = project.command("sh", "-c");
    command.arg("trap '' HUP; exec \"$0\" review").arg(CARGO_DATADIR);
    let mut terminal = Terminal::start(command);
    terminal.wait_for(QUESTION);
    drop(terminal.keyboard);
    assert_eq!(terminal.child.wait().unwrap().code(), Some(2));
    project.tool("review --pending").exits(1).prints("4 pending");
}

#[test]
fn answers_followed_by_enter_answer_once() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review"));
    let first = terminal.answer("accept\n");
    assert!(first.contains("\x1b[0m tests/t/f/a (changed, from t::f)"), "{first}");
    for keys in ["reject\n", "skip\n", "q\n"] {
        terminal.answer(keys);
    }
    terminal.wait_for("1 accepted, 1 rejected, 2 pending");
    assert_eq!(terminal.finish().code(), Some(1));
    assert_eq!(stored(&project), "new old old old ");
    project.tool("accept").exits(0).prints("2 accepted");
    assert_eq!(stored(&project), "new old new new ");

    for (keys, status, files) in [(CTRL_D, 1, "new old new new "), ("a\n", 0, "new new new new ")] {
        let mut command = project.tool("review");
        command.env("NO_COLOR", "1");
        let mut terminal = Terminal::start(command);
        let shown = terminal.answer(keys);
        assert!(!shown.split_once("[1/1] tests").unwrap().1.contains('\x1b'), "{shown}");
        assert_eq!((terminal.finish().code(), &*stored(&project)), (Some(status), files));
    }
}

#[test]
fn ctrl_c_loses_nothing_and_stores_only_what_was_accepted() {
    let project = with_four_changes();
    let mut terminal = Terminal::start(project.tool("review"));
    for keys in ["a\n", "r\n", CTRL_C] {
        terminal.answer(keys);
    }
    terminal.wait_for("1 accepted, 1 rejected, 2 pending");
    assert_eq!(terminal.finish().signal(), Some(libc::SIGINT));
    assert_eq!(stored(&project), "new old old old ");

    // Press Ctrl-C while the tests are running and `accept` is waiting for the lock.
    let mut command = project.tool("review -- -- --nocapture");
    command.env("HANG", "1");
    let mut terminal = Terminal::start(command);
    terminal.wait_for("hanging");
    assert_eq!(stored(&project), "new old old old ");
    let mut accept = Terminal::start(project.tool("accept"));
    accept.wait_for("waiting for another `cargo datadir`");
    terminal.press(CTRL_C);
    assert_eq!(terminal.finish().signal(), Some(libc::SIGINT));
    accept.wait_for("2 accepted, 0 pending");
    assert!(accept.finish().success());
    assert_eq!(stored(&project), "new old new new ");
}
