//! Runs tests of this very binary in a child: with a package and a temporary folder of their own,
//! and never as root, who ignores permissions.

#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, lchown};
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs};

use datadir_runtime::Copier;

use super::{Output, Run, Scratch, Tree, snapshot};

const NOBODY: u32 = 65534;
const CHILD_DONE: &str = "the child ran to its end";

/// Derefs to its package's folder.
pub struct Sandbox {
    pub top: Scratch,
    package: PathBuf,
    test: String,
    runs: AtomicU32,
    variables: Mutex<Vec<(String, String)>>,
}

impl Sandbox {
    pub fn new() -> Self {
        let top = Scratch::new();
        top.folder("tmp");
        Self {
            package: top.folder("package"),
            top,
            test: super::test_name(),
            runs: AtomicU32::new(0),
            variables: Mutex::default(),
        }
    }

    /// In the child that [`command`](Self::command) starts, this runs `child` and never returns.
    pub fn running(child: impl FnOnce()) -> Self {
        if env::var_os("SANDBOX").is_some() {
            child();
            println!("{CHILD_DONE}");
            process::exit(0);
        }
        Self::new()
    }

    /// Runs `child` alone, which must pass.
    #[track_caller]
    pub fn run(child: impl FnOnce()) -> Output {
        Self::running(child).command().passes().says(CHILD_DONE)
    }

    /// Starts the calling test again, as a new run.
    pub fn command(&self) -> Command {
        self.harness(&[&self.test, "--exact", "--include-ignored", "--nocapture"])
    }

    /// Runs the child, which must pass and leave the package as it was.
    #[track_caller]
    pub fn passes(&self) -> Output {
        self.unchanged_by(|| self.command().passes().says(CHILD_DONE))
    }

    /// Runs the child, which must fail and leave the package as it was.
    #[track_caller]
    pub fn fails(&self) -> Output {
        self.unchanged_by(|| self.command().fails())
    }

    /// Runs an update, which must pass, and after which a plain run must.
    #[track_caller]
    pub fn updates(&self) -> Output {
        let output = self.command().env("DATADIR_UPDATE", "1").passes().says(CHILD_DONE);
        self.passes();
        output
    }

    /// Runs an update, which must fail and leave the package as it was.
    #[track_caller]
    pub fn refuses(&self) -> Output {
        self.unchanged_by(|| self.command().env("DATADIR_UPDATE", "1").fails())
    }

    /// Gives every later child this variable.
    pub fn with(&self, name: &str, value: impl AsRef<str>) -> &Self {
        self.variables.lock().unwrap().push((name.to_owned(), value.as_ref().to_owned()));
        self
    }

    /// Starts from a copy of this package's folder at `path`.
    pub fn with_copy_of(self, path: &str) -> Self {
        Copier::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(path))
            .copy_to(self.join(path))
            .unwrap();
        self
    }

    /// Removes all that the package holds.
    pub fn clear(&self) {
        fs::remove_dir_all(&self.package).unwrap();
        self.folder("");
    }

    #[track_caller]
    pub fn unchanged_by<T>(&self, action: impl FnOnce() -> T) -> T {
        let before = snapshot(self);
        let result = action();
        assert_eq!(snapshot(self), before, "the package changed");
        result
    }

    /// Starts this binary's harness with any arguments, as a new run.
    pub fn harness(&self, arguments: &[&str]) -> Command {
        // By this name the binary runs even if its folder is closed to the child's user.
        let program = if cfg!(target_os = "linux") {
            "/proc/self/exe".into()
        } else {
            env::current_exe().unwrap()
        };
        let mut command = Command::new(program);
        self.prepare(command.args(arguments));
        #[cfg(unix)]
        if is_root() {
            hand_over(&self.top);
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Gives any command the child's environment.
    pub fn prepare<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        super::isolate(command);
        command
            .current_dir(&*self.top)
            .env("SANDBOX", &*self.top)
            .env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, self.top.join("tmp"));
        command.env("DATADIR_PACKAGE_DIR", &self.package);
        command.env("DATADIR_RUN_ID", self.runs.fetch_add(1, Ordering::Relaxed).to_string());
        command.envs(self.variables.lock().unwrap().clone())
    }

    /// The per-user folder, whether it exists or not.
    #[cfg(unix)]
    pub fn user_folder(&self) -> PathBuf {
        self.top.join(format!("tmp/datadir-{}", if is_root() { NOBODY } else { user() }))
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
        self.runs_folder().names().into_iter().filter(|name| name != "lock").collect()
    }

    /// The folders in the newest run.
    pub fn kept(&self) -> Vec<PathBuf> {
        let newest = self.runs().into_iter().max_by_key(|name| (name.len(), name.clone()));
        let run = self.runs_folder().join(newest.unwrap());
        run.names()
            .iter()
            .filter(|name| !name.starts_with('.'))
            .map(|name| run.join(name))
            .collect()
    }
}

impl std::ops::Deref for Sandbox {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.package
    }
}

/// Other children may be at work in it, so what has vanished meanwhile is passed over.
#[cfg(unix)]
fn hand_over(path: &Path) {
    let _ = lchown(path, Some(NOBODY), Some(NOBODY));
    if !path.is_symlink() {
        fs::read_dir(path)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| hand_over(&entry.path()));
    }
}

#[cfg(unix)]
fn user() -> u32 {
    tempfile::tempfile().unwrap().metadata().unwrap().uid()
}

pub fn is_root() -> bool {
    #[cfg(unix)]
    return user() == 0;
    #[cfg(not(unix))]
    false
}

/// In the child: its package's folder.
pub fn package() -> PathBuf {
    var("DATADIR_PACKAGE_DIR").into()
}

/// In the child: a file by which it and its parent tell each other something.
pub fn signal(name: &str) -> PathBuf {
    Path::new(&var("SANDBOX")).join(name)
}

/// An environment variable, or the empty string.
pub fn var(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
