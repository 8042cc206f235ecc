//! Finds the package that is being compiled, using the compiler's environment and arguments.
//!
//! The test's source file is not found here. The generated code uses `file!()` for that, because
//! inside `macro_rules!` a span would point to the file that defines the macro.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs};

/// The package and paths of the current compiler invocation.
pub struct Compilation {
    pub package_name: String,
    pub package_dir: PathBuf,
    /// The directory that the result of `file!()` is relative to.
    pub work_dir: PathBuf,
    pub remaps: Vec<Remap>,
}

/// A `--remap-path-prefix` mapping, which the runtime reverses to find the real source file.
pub struct Remap {
    /// The prefix that appears in the result of `file!()`.
    pub shown: PathBuf,
    /// The prefix that the compiler replaced with `shown`.
    pub real: PathBuf,
}

impl Compilation {
    pub fn current() -> Rc<Self> {
        thread_local! {
            static LAST: RefCell<Option<Rc<Compilation>>> = const { RefCell::new(None) };
        }
        // An editor expands macros for many packages in one process, so the cached value may belong
        // to another package.
        let package_dir = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
        if let Some(last) = LAST.with_borrow(Clone::clone) {
            if package_dir.as_ref().is_none_or(|dir| *dir == last.package_dir) {
                return last;
            }
        }
        let current = Rc::new(Self::discover(package_dir));
        LAST.set(Some(Rc::clone(&current)));
        current
    }

    fn discover(package_dir: Option<PathBuf>) -> Self {
        let cwd = env::current_dir().unwrap_or_default();
        let arguments = compiler_arguments();
        let is_source =
            |argument: &&String| argument.ends_with(".rs") && !argument.starts_with('-');
        let crate_root = arguments.iter().find(is_source).map(Path::new);
        let package_dir = match (package_dir, crate_root) {
            (Some(dir), _) => cwd.join(dir).components().collect(),
            (None, Some(crate_root)) => guess_package_dir(&cwd.join(crate_root)),
            (None, None) => cwd.clone(),
        };
        let work_dir = work_dir_as_cargo_sees_it(cwd, &package_dir);
        // The compiler remaps a path as it was passed. Source paths are relative to the working
        // directory, unless the crate root was passed as an absolute path.
        let as_passed = match package_dir.strip_prefix(&work_dir) {
            Ok(relative) if !crate_root.is_some_and(Path::has_root) => relative,
            _ => &package_dir,
        };
        Self {
            package_name: env::var("CARGO_PKG_NAME").unwrap_or_default(),
            remaps: remaps(&arguments, as_passed),
            package_dir,
            work_dir,
        }
    }
}

/// Returns the working directory in the form that Cargo uses. Cargo's path may go through a
/// symlink, whereas the path that the operating system reports does not.
fn work_dir_as_cargo_sees_it(cwd: PathBuf, package_dir: &Path) -> PathBuf {
    let Ok(real) = cwd.canonicalize() else { return cwd };
    let is_same = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == real);
    package_dir.ancestors().find(is_same).map_or(cwd, Path::to_owned)
}

/// Returns the compiler's arguments, with each `@file` argument replaced by the file's contents.
fn compiler_arguments() -> Vec<String> {
    let mut arguments = Vec::new();
    for argument in env::args_os().skip(1) {
        let argument = argument.to_string_lossy().into_owned();
        match argument.strip_prefix('@').and_then(|file| fs::read_to_string(file).ok()) {
            Some(lines) => arguments.extend(lines.lines().map(str::to_owned)),
            None => arguments.push(argument),
        }
    }
    arguments
}

/// Guesses the package directory from the conventional layout, for a crate compiled without Cargo.
fn guess_package_dir(crate_root: &Path) -> PathBuf {
    let parent = crate_root.parent().unwrap_or(crate_root);
    let parent = parent.canonicalize().unwrap_or_else(|_| parent.to_owned());
    for dir in parent.ancestors().take(3) {
        if dir.join("Cargo.toml").is_file() {
            return dir.to_owned();
        }
        if ["tests", "src", "benches", "examples"].iter().any(|top| dir.ends_with(top)) {
            return dir.parent().unwrap_or(dir).to_owned();
        }
    }
    parent
}

/// Returns the `--remap-path-prefix` mappings that affect the package. `package` must be the
/// package directory in the form that was passed to the compiler, because the compiler remaps that
/// form.
fn remaps(arguments: &[String], package: &Path) -> Vec<Remap> {
    const FLAG: &str = "--remap-path-prefix";
    let mut remaps = Vec::new();
    // The compiler applies the last flag that matches, so list the flags in reverse.
    for (index, argument) in arguments.iter().enumerate().rev() {
        let value = match argument.strip_prefix(FLAG) {
            Some("") => arguments.get(index + 1).map(String::as_str),
            joined => joined.and_then(|rest| rest.strip_prefix('=')),
        };
        let Some((real, shown)) = value.and_then(|value| value.rsplit_once('=')) else {
            continue;
        };
        let real = Path::new(real);
        let shown = Path::new(shown);
        if let Ok(below) = package.strip_prefix(real) {
            remaps.push(Remap { shown: shown.join(below), real: package.to_owned() });
        } else if real.has_root() == package.has_root() && real.starts_with(package) {
            remaps.push(Remap { shown: shown.to_owned(), real: real.to_owned() });
        }
    }
    remaps
}
