//! What only the compiler knows about where a test is.
//!
//! The file itself is left to `file!()`: inside `macro_rules!`, a span lies in the macro's file.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;

use crate::options::{CopyMode, Options};

pub struct Compilation {
    pub package_dir: PathBuf,
    /// The fields of [`describe`](Self::describe) that all of a crate's tests share.
    description: String,
}

impl Compilation {
    pub fn current() -> Rc<Self> {
        thread_local! {
            static LAST: RefCell<Option<Rc<Compilation>>> = const { RefCell::new(None) };
        }
        // An editor expands many packages in one process, so the last one may be another's.
        let package_dir = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
        LAST.with_borrow_mut(|last| match last {
            Some(known) if package_dir.as_ref().is_none_or(|dir| *dir == known.package_dir) => {
                Rc::clone(known)
            }
            _ => Rc::clone(last.insert(Rc::new(Self::discover(package_dir)))),
        })
    }

    /// The string that the runtime's `Declaration` decodes. Zeros part its fields: the file, the module,
    /// the flags, `root`, `golden`, the package's name and folder, the folder that `file!()` starts from,
    /// and pairs of shown and real prefixes that undo `--remap-path-prefix`.
    pub fn describe(&self, options: &Options) -> TokenStream {
        let copy = match options.copy {
            CopyMode::Never => "n",
            CopyMode::Fresh => "f",
            CopyMode::Once => "o",
        };
        let scoped = if options.is_scoped { "s" } else { "" };
        let Options { root, golden, .. } = options;
        let rest = format!("\0{copy}{scoped}\0{root}\0{golden}\0{}", self.description);
        quote!(::core::concat!(::core::file!(), '\0', ::core::module_path!(), #rest))
    }

    fn discover(package_dir: Option<PathBuf>) -> Self {
        let cwd = env::current_dir().unwrap_or_default();
        let arguments = compiler_arguments();
        let input = (arguments.iter())
            .find(|argument| argument.ends_with(".rs") && !argument.starts_with('-'))
            .map(Path::new);
        let package_dir = match (package_dir, input) {
            (Some(dir), _) => cwd.join(dir).components().collect(),
            (None, Some(input)) => package_around(&cwd.join(input)),
            (None, None) => cwd.clone(),
        };
        // Cargo's spelling of the folder may go through a link, where the system's does not.
        let real_cwd = cwd.canonicalize().ok();
        let work_dir = (package_dir.ancestors())
            .find(|dir| real_cwd.is_some() && dir.canonicalize().ok() == real_cwd)
            .map_or(cwd, Path::to_owned);
        let as_passed = match package_dir.strip_prefix(&work_dir) {
            Ok(relative) if !input.is_some_and(Path::has_root) => relative,
            _ => &package_dir,
        };
        let mut description = env::var("CARGO_PKG_NAME").unwrap_or_default();
        let remaps = remaps(&arguments, as_passed);
        for path in [&package_dir, &work_dir]
            .into_iter()
            .chain(remaps.iter().flat_map(|(shown, real)| [shown, real]))
        {
            description.extend(["\0", &path.to_string_lossy()]);
        }
        Self { package_dir, description }
    }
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
    let folder = crate_root.parent().unwrap_or(crate_root);
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let found = folder.ancestors().take(3).find_map(|dir| {
        if dir.join("Cargo.toml").is_file() {
            return Some(dir);
        }
        let is_top = ["tests", "src", "benches", "examples"].iter().any(|top| dir.ends_with(top));
        dir.parent().filter(|_| is_top)
    });
    found.unwrap_or(&folder).to_owned()
}

/// `package` is the package's folder as the compiler was given it, since that is what it remaps.
fn remaps(arguments: &[String], package: &Path) -> Vec<(PathBuf, PathBuf)> {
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
        let (real, shown) = (Path::new(real), Path::new(shown));
        if let Ok(below) = package.strip_prefix(real) {
            remaps.push((shown.join(below), package.to_owned()));
        } else if real.has_root() == package.has_root() && real.starts_with(package) {
            remaps.push((shown.to_owned(), real.to_owned()));
        }
    }
    remaps
}
