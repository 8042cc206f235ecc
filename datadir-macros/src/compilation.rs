//! What only the compiler knows about where a test is.
//!
//! The file itself is left to `file!()`: inside `macro_rules!`, a span lies in the macro's file.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs};

pub struct Compilation {
    pub package_name: String,
    pub package_dir: PathBuf,
    /// The folder that `file!()` starts from.
    pub work_dir: PathBuf,
    pub remaps: Vec<Remap>,
}

/// One `--remap-path-prefix`, for the runtime to undo.
pub struct Remap {
    pub shown: PathBuf,
    pub real: PathBuf,
}

impl Compilation {
    pub fn current() -> Rc<Self> {
        thread_local! {
            static LAST: RefCell<Option<Rc<Compilation>>> = const { RefCell::new(None) };
        }
        // An editor expands many packages in one process, so the last one may be another's.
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
            (None, Some(crate_root)) => package_around(&cwd.join(crate_root)),
            (None, None) => cwd.clone(),
        };
        let work_dir = as_cargo_spells(cwd, &package_dir);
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

/// Cargo's spelling of the working directory may go through a link, where the system's does not.
fn as_cargo_spells(cwd: PathBuf, package_dir: &Path) -> PathBuf {
    let Ok(real) = cwd.canonicalize() else { return cwd };
    let is_same = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == real);
    package_dir.ancestors().find(is_same).map_or(cwd, Path::to_owned)
}

/// The compiler's command line, with its `@file` arguments read in.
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

/// The package of a crate root that is compiled without Cargo, judged by the usual layout.
fn package_around(crate_root: &Path) -> PathBuf {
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

/// `package` is the package's folder as the compiler was given it, since that is what it remaps.
fn remaps(arguments: &[String], package: &Path) -> Vec<Remap> {
    const FLAG: &str = "--remap-path-prefix";
    let mut remaps = Vec::new();
    // The last flag that fits is the one that counts.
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
