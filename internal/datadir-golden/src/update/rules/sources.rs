//! What the package's source says about a path: that it is code, or another test's data folder.
//!
//! This only searches the text of a few files. It runs when an update is about to write, and a wrong
//! "yes" costs no more than choosing another key.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

use crate::test::Test;

/// Cargo compiles each `.rs` file in these, and each `main.rs` one folder down. The second is the
/// manifest's setting that turns that off.
const TARGET_DIRS: [(&str, &str); 4] = [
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
    pub fn of(test: &'a Test) -> Self {
        Self { package: test.package_dir, own: test.source_file.clone() }
    }

    /// Whether it is a crate's root, or a module or an include that such a root leads to.
    pub fn is_code(&self, path: &Path) -> bool {
        let mut unvisited = vec![path.to_owned()];
        let mut seen = HashSet::new();
        while let Some(file) = unvisited.pop() {
            if !is_rust(&file) || !seen.insert(file.clone()) {
                continue;
            }
            if file == self.own || self.is_crate_root(&file) {
                return true;
            }
            unvisited.extend(self.files_that_name(&file));
        }
        false
    }

    /// Whether modules may lie in this search folder, however they are declared.
    pub fn holds_modules(&self, dir: &Path) -> bool {
        let [beside, inside @ ..] = module_files(dir);
        let has_root_inside = inside.iter().any(|file| file.is_file());
        if dir.starts_with(self.package.join("src")) {
            return has_root_inside || beside.is_file();
        }
        // `tests/x.rs` is a crate's root, so its modules lie beside it and not in `tests/x`.
        has_root_inside && (self.own.starts_with(dir) || self.own == beside)
    }

    /// The source file that this folder is named after, whose tests look there first.
    pub fn owner_beside(&self, dir: &Path) -> Option<PathBuf> {
        module_files(dir).into_iter().find(|file| file.is_file() && self.is_code(file))
    }

    /// A source file whose tests have this folder below a shared root.
    pub fn owner_below(&self, root: &Path, dir: &Path) -> Option<PathBuf> {
        let scope = dir.strip_prefix(root).ok()?;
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
        if code.contains(&format!("mod{name}{{")) {
            return true;
        }
        code.match_indices(&format!("fn{name}("))
            .any(|(start, _)| ends_in_test_attribute(&code[..start]))
    }

    fn is_crate_root(&self, file: &Path) -> bool {
        let Ok(within) = file.strip_prefix(self.package) else { return false };
        if ["src/lib.rs", "src/main.rs", "build.rs"].map(Path::new).contains(&within) {
            return true;
        }
        let manifest = without_spaces(&self.package.join("Cargo.toml"));
        let parent = within.parent();
        for (dir, setting) in TARGET_DIRS {
            let dir = Some(Path::new(dir));
            let is_main = within.ends_with("main.rs") && parent.and_then(Path::parent) == dir;
            if (parent == dir || is_main) && !manifest.contains(&format!("{setting}=false")) {
                return true;
            }
        }
        let written = String::from_utf8_lossy(&paths::portable(within)).into_owned();
        manifest.contains(&format!("path=\"{written}\""))
    }

    /// The files in and around its folder that have a `mod`, a `#[path]` or an `include!` for `file`.
    fn files_that_name(&self, file: &Path) -> Vec<PathBuf> {
        let module = match file.parent() {
            Some(dir) if file.ends_with("mod.rs") => dir.to_owned(),
            _ => file.with_extension(""),
        };
        let mut parents = Vec::new();
        if names_by_path(&self.own, &without_spaces(&self.own), file) {
            parents.push(self.own.clone());
        }
        for dir in module.ancestors().skip(1).take_while(|dir| dir.starts_with(self.package)) {
            let way = module.strip_prefix(dir).unwrap_or(&module);
            for parent in self.possible_parents(dir) {
                let code = without_spaces(&parent);
                // The modules of a crate's root lie beside it, and not in a folder of its name.
                let has_modules_in_dir = parent.starts_with(dir) || !self.is_crate_root(&parent);
                if (has_modules_in_dir && declares(&code, way))
                    || names_by_path(&parent, &code, file)
                {
                    parents.push(parent);
                }
            }
        }
        parents
    }

    /// The source files whose modules may lie in `dir`. They need not exist.
    fn possible_parents(&self, dir: &Path) -> Vec<PathBuf> {
        let [beside, inside @ ..] = module_files(dir);
        let mut files = vec![beside];
        if TARGET_DIRS.iter().any(|(name, _)| dir == self.package.join(name)) {
            let entries = datadir_fs::list(dir).unwrap_or_default();
            files.extend(entries.into_iter().filter(|entry| is_rust(entry)));
        } else {
            files.extend(inside);
            files.push(dir.join("lib.rs"));
        }
        files
    }
}

/// Whether an attribute with `test` in its name stands after the last item of this code.
fn ends_in_test_attribute(code: &str) -> bool {
    let after_last_item = code.rsplit(['}', ';']).next().unwrap_or_default();
    let attributes = after_last_item.split("#[").skip(1);
    let mut names = attributes.filter_map(|attribute| attribute.split(['(', ']']).next());
    names.any(|name| name.contains("test"))
}

/// Whether the `code` of `parent` has a `#[path]` or an `include!` that leads to `file`.
fn names_by_path(parent: &Path, code: &str, file: &Path) -> bool {
    for opening in ["path=\"", "include!(\""] {
        for rest in code.split(opening).skip(1) {
            let written = rest.split('"').next().unwrap_or_default();
            if paths::normalize(&parent.with_file_name(written)) == file {
                return true;
            }
        }
    }
    false
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// For the way `a/b`: whether the code has `mod a {` and `mod b;`.
fn declares(code: &str, way: &Path) -> bool {
    way.iter().rev().enumerate().all(|(index, name)| {
        let name = name.to_string_lossy();
        let end = if index == 0 { ';' } else { '{' };
        code.contains(&format!("mod{name}{end}")) || code.contains(&format!("modr#{name}{end}"))
    })
}

/// Empty if it cannot be read.
fn without_spaces(file: &Path) -> String {
    String::from_utf8_lossy(&datadir_fs::read(file).unwrap_or_default())
        .split_ascii_whitespace()
        .collect()
}

/// The source files that count as `<stem>.rs`, that one first.
fn module_files(stem: &Path) -> [PathBuf; 3] {
    let mut beside = stem.as_os_str().to_owned();
    beside.push(".rs");
    [beside.into(), stem.join("mod.rs"), stem.join("main.rs")]
}
