//! Runs tests from the current test binary in a child process, with their own package and temporary
//! directory. With libtest the child never runs as root, because root ignores permissions.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::marker::PhantomData;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, lchown};
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, ops};

use datadir_runtime::Copier;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{
    CHECKOUT, Output, PathExt, Run, Runner, ScratchDir, child, runner, snapshot, wait_for,
};

const NOBODY: u32 = 65534;
const CHILD_DONE: &str = "the child ran to its end";

/// An isolated package in which to run child processes. It dereferences to the package directory.
/// `Arg` is the type of the argument that is passed to the children.
pub struct Sandbox<Arg = ()> {
    pub root: ScratchDir,
    package: PathBuf,
    test: String,
    runner: Runner,
    counter: AtomicU32,
    variables: Mutex<BTreeMap<String, OsString>>,
    arg: PhantomData<fn(Arg)>,
}

impl Sandbox {
    /// Creates a sandbox for [`tests`](Self::tests) that take no argument.
    pub fn new() -> Self {
        Self::with_arg_type()
    }

    /// In the parent, creates a sandbox. In the child process, runs `child` and exits.
    pub fn running(child: impl FnOnce()) -> Self {
        if child::is_child() {
            run_and_exit(child);
        }
        Self::new()
    }

    /// Runs `child` in a child process with an empty package, and asserts that it passes.
    #[track_caller]
    pub fn run(child: impl FnOnce()) -> Output {
        Self::running(child).command().passes().says(CHILD_DONE)
    }
}

impl<Arg: Serialize + DeserializeOwned> Sandbox<Arg> {
    /// In the parent, creates a sandbox. In the child process, runs `child` with the argument that
    /// was passed to [`given`](Self::given), and exits.
    pub fn running_with_arg(child: impl FnOnce(Arg)) -> Self {
        if child::is_child() {
            run_and_exit(|| {
                child(child::given_arg().expect("no argument was passed to the child"))
            });
        }
        Self::with_arg_type()
    }

    /// Sets the argument for all children that are started after this call.
    pub fn given(&self, arg: impl Into<Arg>) -> &Self {
        let json = serde_json::to_string(&arg.into()).unwrap();
        let file = self.root.put(format!("args/{}", self.next_number()), json);
        self.with_env(child::ARG_VAR, file)
    }
}

/// Methods that set up the sandbox.
impl<Arg> Sandbox<Arg> {
    /// Creates a sandbox for [`tests`](Self::tests) that call [`child_arg`](super::child_arg).
    pub fn with_arg_type() -> Self {
        let root = ScratchDir::new();
        root.create_dir("tmp");
        Self {
            package: root.create_dir("package"),
            root,
            test: super::test_name(),
            runner: Runner::Libtest,
            counter: AtomicU32::new(0),
            variables: Mutex::default(),
            arg: PhantomData,
        }
    }

    /// Sets the test runner that starts the children. With nextest, they run as the parent's user.
    pub fn under(mut self, runner: Runner) -> Self {
        self.runner = runner;
        self
    }

    /// Copies the repository's directory `path` to the same path in the package.
    pub fn with_copy_of(self, path: &str) -> Self {
        Copier::new(Path::new(CHECKOUT).join(path)).copy_to(self.join(path)).unwrap();
        self
    }

    /// Sets an environment variable for all children that are started after this call.
    pub fn with_env(&self, name: &str, value: impl AsRef<OsStr>) -> &Self {
        self.variables.lock().unwrap().insert(name.to_owned(), value.as_ref().to_owned());
        self
    }

    /// Removes everything in the package directory.
    pub fn clear(&self) {
        fs::remove_dir_all(&self.package).unwrap();
        self.create_dir("");
    }

    /// Runs Git in the package directory.
    #[track_caller]
    pub fn git(&self, arguments: &[&str]) {
        let mut git = Command::new("git");
        // An earlier child may have left the sandbox owned by another user.
        git.args(["-c", "safe.directory=*"]).args(arguments);
        self.prepare(&mut git).current_dir(&self.package).passes();
    }

    fn next_number(&self) -> u32 {
        self.counter.fetch_add(1, Ordering::Relaxed)
    }
}

/// Methods that start child processes. Each child counts as a new test run.
impl<Arg> Sandbox<Arg> {
    /// Runs the calling test, and asserts that it passes without changing the package.
    #[track_caller]
    pub fn passes(&self) -> Output {
        self.unchanged_by(|| self.command().passes().says(CHILD_DONE))
    }

    /// Runs the calling test, and asserts that it fails without changing the package.
    #[track_caller]
    pub fn fails(&self) -> Output {
        self.unchanged_by(|| self.command().fails())
    }

    /// Runs an update and then a normal run, and asserts that both pass.
    #[track_caller]
    pub fn updates(&self) -> Output {
        let output = self.command().updating().passes().says(CHILD_DONE);
        self.passes();
        output
    }

    /// Runs an update, and asserts that it fails without changing the package.
    #[track_caller]
    pub fn refuses(&self) -> Output {
        self.unchanged_by(|| self.command().updating().fails())
    }

    /// Returns a command that runs the calling test with `--nocapture`.
    pub fn command(&self) -> Command {
        let mut command = self.capturing();
        command.arg("--nocapture");
        command
    }

    /// Returns a command that runs the calling test with its output captured. If the test passes,
    /// only what it writes directly to stderr is visible.
    pub fn capturing(&self) -> Command {
        self.harness(&[&self.test, "--exact", "--include-ignored"])
    }

    /// Returns a command that runs the tests in the calling test's module whose names start with
    /// `prefix`. Further harness arguments, such as `--nocapture` or `--exact`, can be added to it.
    pub fn tests(&self, prefix: &str) -> Command {
        self.harness(&[&self.full_name(prefix)])
    }

    /// Returns the full name of the test `name` in the calling test's module.
    pub fn full_name(&self, name: &str) -> String {
        format!("{}{name}", runner::module_of(&self.test))
    }

    fn harness(&self, arguments: &[&str]) -> Command {
        let mut command = match self.runner {
            Runner::Libtest => runner::libtest(),
            Runner::Nextest => runner::nextest(&self.root.join("nextest")),
        };
        self.prepare(command.args(arguments));
        #[cfg(unix)]
        if self.changes_user() {
            chown_to_nobody(&self.root);
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Sets the sandbox's environment variables and working directory on any command.
    pub fn prepare<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        super::isolate(command);
        command.current_dir(&*self.root);
        command.env(child::ROOT_VAR, &*self.root);
        command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, self.root.join("tmp"));
        command.env("DATADIR_PACKAGE_DIR", &self.package);
        // Without a run ID, the child would join the run of the `cargo` process that started its
        // parent.
        if self.runner == Runner::Libtest {
            command.env("DATADIR_RUN_ID", self.next_number().to_string());
        }
        command.envs(self.variables.lock().unwrap().iter())
    }

    fn changes_user(&self) -> bool {
        self.runner == Runner::Libtest && is_root()
    }

    /// Sends a signal that a child can wait for with [`await_signal`](super::await_signal).
    pub fn send_signal(&self, name: &str) {
        self.root.put(name, "");
    }

    /// Waits until a child calls [`send_signal`](super::send_signal) with this name.
    #[track_caller]
    pub fn await_signal(&self, name: &str) {
        wait_for(|| self.root.join(name).exists());
    }
}

/// Methods that inspect the files that the children left behind.
impl<Arg> Sandbox<Arg> {
    #[track_caller]
    pub fn unchanged_by<T>(&self, action: impl FnOnce() -> T) -> T {
        let before = snapshot(self);
        let result = action();
        assert_eq!(snapshot(self), before, "the package changed");
        result
    }

    /// Returns the per-user temporary directory, which may not exist.
    #[cfg(unix)]
    pub fn user_dir(&self) -> PathBuf {
        let user = if self.changes_user() { NOBODY } else { user() };
        self.root.join(format!("tmp/datadir-{user}"))
    }

    #[cfg(not(unix))]
    pub fn user_dir(&self) -> PathBuf {
        let tmp = self.root.join("tmp");
        tmp.join(tmp.names().first().map_or("absent", String::as_str))
    }

    /// Returns the directory that contains the numbered run directories.
    pub fn runs_dir(&self) -> PathBuf {
        let [workspace] = &self.user_dir().names()[..] else {
            panic!("expected exactly one workspace")
        };
        self.user_dir().join(workspace)
    }

    pub fn runs(&self) -> Vec<String> {
        let mut names = self.runs_dir().names();
        names.retain(|name| name != "lock");
        names
    }

    /// Returns the directories that the newest run kept.
    pub fn kept(&self) -> Vec<PathBuf> {
        let newest = self.runs().into_iter().max_by_key(|name| (name.len(), name.clone()));
        let run = self.runs_dir().join(newest.unwrap());
        let visible = run.names().into_iter().filter(|name| !name.starts_with('.'));
        visible.map(|name| run.join(name)).collect()
    }
}

impl<Arg> ops::Deref for Sandbox<Arg> {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.package
    }
}

fn run_and_exit(child: impl FnOnce()) -> ! {
    child();
    println!("{CHILD_DONE}");
    process::exit(0);
}

/// Changes the owner of a tree to the user `nobody`. Other children may be using the tree, so
/// entries that disappear in the meantime are skipped.
#[cfg(unix)]
fn chown_to_nobody(path: &Path) {
    let _ = lchown(path, Some(NOBODY), Some(NOBODY));
    if path.is_symlink() {
        return;
    }
    let Ok(entries) = fs::read_dir(path) else { return };
    for entry in entries.flatten() {
        chown_to_nobody(&entry.path());
    }
}

#[cfg(unix)]
fn user() -> u32 {
    tempfile::tempfile().unwrap().metadata().unwrap().uid()
}

#[cfg(unix)]
pub fn is_root() -> bool {
    user() == 0
}

#[cfg(not(unix))]
pub fn is_root() -> bool {
    false
}
