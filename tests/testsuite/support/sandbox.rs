//! Runs tests of this very program in a child, with a package and a temporary folder of their own.
//! Under libtest the child is never root, who ignores permissions.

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

use super::{CHECKOUT, Output, Run, Runner, Scratch, Tree, child, runner, snapshot, wait_for};

const NOBODY: u32 = 65534;
const CHILD_DONE: &str = "the child ran to its end";

/// Derefs to its package's folder. `Part` is what its children are given.
pub struct Sandbox<Part = ()> {
    pub top: Scratch,
    package: PathBuf,
    test: String,
    runner: Runner,
    counter: AtomicU32,
    variables: Mutex<BTreeMap<String, OsString>>,
    part: PhantomData<fn(Part)>,
}

impl Sandbox {
    /// For [`tests`](Self::tests) that take no part.
    pub fn new() -> Self {
        Self::for_part()
    }

    /// In the child, this runs `child` and never returns.
    pub fn running(child: impl FnOnce()) -> Self {
        if child::is_child() {
            run_and_exit(child);
        }
        Self::new()
    }

    /// Runs `child` alone, which must pass.
    #[track_caller]
    pub fn run(child: impl FnOnce()) -> Output {
        Self::running(child).command().passes().says(CHILD_DONE)
    }
}

impl<Part: Serialize + DeserializeOwned> Sandbox<Part> {
    /// In the child, this runs `child` with what it was [`given`](Self::given), and never returns.
    pub fn running_part(child: impl FnOnce(Part)) -> Self {
        if child::is_child() {
            run_and_exit(|| child(child::given_part().expect("the child was given no part")));
        }
        Self::for_part()
    }

    /// Gives every later child this part.
    pub fn given(&self, part: impl Into<Part>) -> &Self {
        let json = serde_json::to_string(&part.into()).unwrap();
        let file = self.top.put(format!("parts/{}", self.next_number()), json);
        self.with_env(child::PART, file)
    }
}

/// Setting up.
impl<Part> Sandbox<Part> {
    /// For [`tests`](Self::tests) that read their [`part`](super::part).
    pub fn for_part() -> Self {
        let top = Scratch::new();
        top.folder("tmp");
        Self {
            package: top.folder("package"),
            top,
            test: super::test_name(),
            runner: Runner::Libtest,
            counter: AtomicU32::new(0),
            variables: Mutex::default(),
            part: PhantomData,
        }
    }

    /// Lets this runner start every child. Those of nextest keep the parent's user.
    pub fn under(mut self, runner: Runner) -> Self {
        self.runner = runner;
        self
    }

    /// Starts from a copy of the checkout's folder at `path`.
    pub fn with_copy_of(self, path: &str) -> Self {
        Copier::new(Path::new(CHECKOUT).join(path)).copy_to(self.join(path)).unwrap();
        self
    }

    /// Gives every later child this setting of the product.
    pub fn with_env(&self, name: &str, value: impl AsRef<OsStr>) -> &Self {
        self.variables.lock().unwrap().insert(name.to_owned(), value.as_ref().to_owned());
        self
    }

    /// Removes all that the package holds.
    pub fn clear(&self) {
        fs::remove_dir_all(&self.package).unwrap();
        self.folder("");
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

/// Starting children. Each is a new run.
impl<Part> Sandbox<Part> {
    /// Runs the calling test, which must pass and leave the package as it was.
    #[track_caller]
    pub fn passes(&self) -> Output {
        self.unchanged_by(|| self.command().passes().says(CHILD_DONE))
    }

    /// Runs the calling test, which must fail and leave the package as it was.
    #[track_caller]
    pub fn fails(&self) -> Output {
        self.unchanged_by(|| self.command().fails())
    }

    /// Runs an update, which must pass, and after which a plain run must.
    #[track_caller]
    pub fn updates(&self) -> Output {
        let output = self.command().updating().passes().says(CHILD_DONE);
        self.passes();
        output
    }

    /// Runs an update, which must fail and leave the package as it was.
    #[track_caller]
    pub fn refuses(&self) -> Output {
        self.unchanged_by(|| self.command().updating().fails())
    }

    /// Starts the calling test again.
    pub fn command(&self) -> Command {
        let mut command = self.capturing();
        command.arg("--nocapture");
        command
    }

    /// The same, but what the test prints is captured, so that only the real stderr shows.
    pub fn capturing(&self) -> Command {
        self.harness(&[&self.test, "--exact", "--include-ignored"])
    }

    /// Starts the tests whose names start with `prefix` within the calling test's module. The
    /// command takes more arguments of the harness, such as `--nocapture` or `--exact`.
    pub fn tests(&self, prefix: &str) -> Command {
        self.harness(&[&self.full_name(prefix)])
    }

    /// What the harness calls the test of this name in the calling test's module.
    pub fn full_name(&self, name: &str) -> String {
        format!("{}{name}", runner::module_of(&self.test))
    }

    fn harness(&self, arguments: &[&str]) -> Command {
        let mut command = match self.runner {
            Runner::Libtest => runner::libtest(),
            Runner::Nextest => runner::nextest(&self.top.join("nextest")),
        };
        self.prepare(command.args(arguments));
        #[cfg(unix)]
        if self.changes_user() {
            give_to_nobody(&self.top);
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Gives any command the child's environment.
    pub fn prepare<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        super::isolate(command);
        command.current_dir(&*self.top);
        command.env(child::TOP, &*self.top);
        command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, self.top.join("tmp"));
        command.env("DATADIR_PACKAGE_DIR", &self.package);
        // Otherwise the child would join the run of the `cargo` above its parent.
        if self.runner == Runner::Libtest {
            command.env("DATADIR_RUN_ID", self.next_number().to_string());
        }
        command.envs(self.variables.lock().unwrap().iter())
    }

    fn changes_user(&self) -> bool {
        self.runner == Runner::Libtest && is_root()
    }

    /// Ends the wait of a child's [`await_signal`](super::await_signal).
    pub fn send_signal(&self, name: &str) {
        self.top.put(name, "");
    }

    /// Waits for a child's [`send_signal`](super::send_signal).
    #[track_caller]
    pub fn await_signal(&self, name: &str) {
        wait_for(|| self.top.join(name).exists());
    }
}

/// What the children left.
impl<Part> Sandbox<Part> {
    #[track_caller]
    pub fn unchanged_by<T>(&self, action: impl FnOnce() -> T) -> T {
        let before = snapshot(self);
        let result = action();
        assert_eq!(snapshot(self), before, "the package changed");
        result
    }

    /// The per-user folder, whether it exists or not.
    #[cfg(unix)]
    pub fn user_folder(&self) -> PathBuf {
        let user = if self.changes_user() { NOBODY } else { user() };
        self.top.join(format!("tmp/datadir-{user}"))
    }

    #[cfg(not(unix))]
    pub fn user_folder(&self) -> PathBuf {
        let tmp = self.top.join("tmp");
        tmp.join(tmp.names().first().map_or("absent", String::as_str))
    }

    /// The folder that holds the numbered runs.
    pub fn runs_folder(&self) -> PathBuf {
        let [workspace] = &self.user_folder().names()[..] else { panic!("not one workspace") };
        self.user_folder().join(workspace)
    }

    pub fn runs(&self) -> Vec<String> {
        let mut names = self.runs_folder().names();
        names.retain(|name| name != "lock");
        names
    }

    /// The folders in the newest run.
    pub fn kept(&self) -> Vec<PathBuf> {
        let newest = self.runs().into_iter().max_by_key(|name| (name.len(), name.clone()));
        let run = self.runs_folder().join(newest.unwrap());
        let visible = run.names().into_iter().filter(|name| !name.starts_with('.'));
        visible.map(|name| run.join(name)).collect()
    }
}

impl<Part> ops::Deref for Sandbox<Part> {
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

/// Other children may be at work in it, so what has vanished meanwhile is passed over.
#[cfg(unix)]
fn give_to_nobody(path: &Path) {
    let _ = lchown(path, Some(NOBODY), Some(NOBODY));
    if path.is_symlink() {
        return;
    }
    let Ok(entries) = fs::read_dir(path) else { return };
    for entry in entries.flatten() {
        give_to_nobody(&entry.path());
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
