//! What the package's source says about a path: that it is code, or another test's data folder.
//!
//! This only searches the text of a few files. It runs when an update is about to write, and a wrong
//! "yes" costs no more than choosing another key.

use std::fs;
use std::path::{Path, PathBuf};

use crate::declaration::Declaration;
use crate::disk::{self, paths};

/// Cargo compiles each `.rs` file in these, and each `main.rs` one folder down. The second is the
/// manifest's setting that turns that off.
const TARGET_FOLDERS: [(&str, &str); 4] = [
    ("tests", "autotests"),
    ("benches", "autobenches"),
    ("examples", "autoexamples"),
    ("src/bin", "autobins"),
];

pub struct Sources<'a> {
    package: &'a Path,
    /// The test's own source file.
    own: PathBuf,
}

impl<'a> Sources<'a> {
    pub fn of(declaration: &'a Declaration) -> Self {
        let package = &declaration.package.dir;
        Self { package, own: paths::normalize(&package.join(&declaration.file)) }
    }

    /// Whether it is a crate's root, or a module or an include that such a root leads to.
    pub fn is_code(&self, path: &Path) -> bool {
        let (mut pending, mut seen) = (vec![path.to_owned()], vec![path.to_owned()]);
        while let Some(file) = pending.pop().filter(|file| is_rust(file)) {
            if file == self.own || self.is_crate_root(&file) {
                return true;
            }
            for parent in self.files_that_name(&file) {
                if !seen.contains(&parent) {
                    seen.push(parent.clone());
                    pending.push(parent);
                }
            }
        }
        false
    }

    /// Whether modules may lie in this search folder, however they are declared.
    pub fn holds_modules(&self, dir: &Path) -> bool {
        // `tests/x.rs` is a crate's root, so its modules lie beside it and not in `tests/x`.
        let is_in_src = dir.starts_with(self.package.join("src"));
        let files = module_files(dir);
        files[usize::from(!is_in_src)..].iter().any(|file| file.is_file())
            && (is_in_src || self.own.starts_with(dir) || files[0] == self.own)
    }

    /// The source file that this folder is named after, whose tests look there first.
    pub fn owner_beside(&self, folder: &Path) -> Option<PathBuf> {
        module_files(folder).into_iter().find(|file| file.is_file() && self.is_code(file))
    }

    /// A source file whose tests have this folder below a shared root.
    pub fn owner_below(&self, root: &Path, folder: &Path) -> Option<PathBuf> {
        let scope = folder.strip_prefix(root).ok()?;
        let uses_datadir = |file: &PathBuf| {
            fs::read_to_string(file)
                .is_ok_and(|code| code.contains("datadir") || code.contains("data_dir!"))
        };
        let tops =
            [root.parent()?.to_owned(), self.package.join("tests"), self.package.join("src")];
        tops.iter().flat_map(|top| module_files(&top.join(scope))).find(uses_datadir)
    }

    /// Whether the test's own file has a test or an inline module of this name.
    pub fn has_test_or_module(&self, name: &str) -> bool {
        let code = without_spaces(&self.own);
        let is_test = |(at, _): (usize, &str)| {
            let attributes = code[..at].rsplit(['}', ';']).next().unwrap_or_default();
            attributes.split("#[").skip(1).any(|attribute| {
                attribute.split(['(', ']']).next().is_some_and(|path| path.contains("test"))
            })
        };
        code.contains(&format!("mod{name}{{"))
            || code.match_indices(&format!("fn{name}(")).any(is_test)
    }

    fn is_crate_root(&self, file: &Path) -> bool {
        let Ok(within) = file.strip_prefix(self.package) else { return false };
        let manifest = without_spaces(&self.package.join("Cargo.toml"));
        let is_found_by_cargo = |(folder, setting): &(&str, &str)| {
            let is_in = |up: usize| within.ancestors().nth(up) == Some(Path::new(folder));
            (is_in(1) || (is_in(2) && within.ends_with("main.rs")))
                && !manifest.contains(&format!("{setting}=false"))
        };
        ["src/lib.rs", "src/main.rs", "build.rs"].iter().any(|root| within == Path::new(root))
            || TARGET_FOLDERS.iter().any(is_found_by_cargo)
            || manifest.contains(&format!(
                "path=\"{}\"",
                String::from_utf8_lossy(&paths::portable(within))
            ))
    }

    /// The files in and around its folder that have a `mod`, a `#[path]` or an `include!` for `file`.
    fn files_that_name(&self, file: &Path) -> Vec<PathBuf> {
        let module = if file.ends_with("mod.rs") {
            file.parent().unwrap_or(file).to_owned()
        } else {
            file.with_extension("")
        };
        let mut parents = Vec::new();
        let mut consider = |parent: PathBuf, way: Option<&Path>| {
            let code = without_spaces(&parent);
            let is_named_by_path = ["path=\"", "include!(\""]
                .iter()
                .flat_map(|start| code.split(start).skip(1))
                .any(|rest| {
                    paths::normalize(
                        &parent.with_file_name(rest.split('"').next().unwrap_or_default()),
                    ) == file
                });
            if is_named_by_path || way.is_some_and(|way| declares(&code, way)) {
                parents.push(parent);
            }
        };
        consider(self.own.clone(), None);
        for dir in module.ancestors().skip(1).take_while(|dir| dir.starts_with(self.package)) {
            let way = module.strip_prefix(dir).ok();
            let [beside, in_folder @ ..] = module_files(dir);
            consider(beside.clone(), way.filter(|_| !self.is_crate_root(&beside)));
            if TARGET_FOLDERS.iter().any(|(folder, _)| dir == self.package.join(folder)) {
                disk::list(dir)
                    .unwrap_or_default()
                    .into_iter()
                    .filter(|root| is_rust(root))
                    .for_each(|root| consider(root, way));
            } else {
                in_folder
                    .into_iter()
                    .chain([dir.join("lib.rs")])
                    .for_each(|parent| consider(parent, way));
            }
        }
        parents
    }
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// For the way `a/b`: whether the code has `mod a {` and `mod b;`.
fn declares(code: &str, way: &Path) -> bool {
    way.iter().rev().enumerate().all(|(index, name)| {
        let (name, end) = (name.to_string_lossy(), if index == 0 { ';' } else { '{' });
        code.contains(&format!("mod{name}{end}")) || code.contains(&format!("modr#{name}{end}"))
    })
}

/// Empty if it cannot be read.
fn without_spaces(file: &Path) -> String {
    String::from_utf8_lossy(&disk::read(file).unwrap_or_default())
        .split_ascii_whitespace()
        .collect()
}

/// The source files that count as `<stem>.rs`, that one first.
fn module_files(stem: &Path) -> [PathBuf; 3] {
    let mut beside = stem.as_os_str().to_owned();
    beside.push(".rs");
    [beside.into(), stem.join("mod.rs"), stem.join("main.rs")]
}
