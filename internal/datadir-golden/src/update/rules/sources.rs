//! Uses the package's source code to guess whether a path is code, or another test's data
//! directory.
//!
//! This only searches the text of a few files, without parsing them. That is good enough, because
//! it runs only when an update is about to write, and a false positive only means that the user has
//! to choose another key.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_fs::paths;

use crate::test_info::TestInfo;

/// The directories in which Cargo discovers targets, each with the manifest setting that turns the
/// discovery off. Cargo compiles each `.rs` file in them, and the `main.rs` of each subdirectory.
const TARGET_DIRS: [(&str, &str); 4] = [
    ("tests", "autotests"),
    ("benches", "autobenches"),
    ("examples", "autoexamples"),
    ("src/bin", "autobins"),
];

/// The source files of a test's package.
pub struct Sources<'a> {
    package: &'a Path,
    /// The test's own source file.
    test_file: PathBuf,
}

impl<'a> Sources<'a> {
    pub fn of(test: &'a TestInfo) -> Self {
        Self { package: test.package_dir, test_file: test.source_file.clone() }
    }

    /// Returns whether `path` is a crate root, or is reachable from one as a module or an
    /// `include!`.
    pub fn is_code(&self, path: &Path) -> bool {
        let mut unvisited = vec![path.to_owned()];
        let mut seen = HashSet::new();
        while let Some(file) = unvisited.pop() {
            if !is_rust(&file) || !seen.insert(file.clone()) {
                continue;
            }
            if file == self.test_file || self.is_crate_root(&file) {
                return true;
            }
            unvisited.extend(self.files_referring_to(&file));
        }
        false
    }

    /// Returns whether this search directory may contain modules, however they are declared.
    pub fn may_contain_modules(&self, dir: &Path) -> bool {
        let [beside, inside @ ..] = module_files(dir);
        let has_root_inside = inside.iter().any(|file| file.is_file());
        if dir.starts_with(self.package.join("src")) {
            return has_root_inside || beside.is_file();
        }
        // `tests/x.rs` is a crate root, so its modules are next to it and not in `tests/x`.
        has_root_inside && (self.test_file.starts_with(dir) || self.test_file == beside)
    }

    /// Returns the source file that `dir` is named after, whose tests search `dir` first.
    pub fn adjacent_owner(&self, dir: &Path) -> Option<PathBuf> {
        module_files(dir).into_iter().find(|file| file.is_file() && self.is_code(file))
    }

    /// Returns a source file whose tests use `dir` as their directory in the shared root `root`.
    pub fn owner_in_root(&self, root: &Path, dir: &Path) -> Option<PathBuf> {
        let scope = dir.strip_prefix(root).ok()?;
        let uses_datadir = |file: &PathBuf| {
            fs::read_to_string(file)
                .is_ok_and(|code| code.contains("datadir") || code.contains("data_dir!"))
        };
        let source_dirs =
            [root.parent()?.to_owned(), self.package.join("tests"), self.package.join("src")];
        source_dirs
            .iter()
            .find_map(|dir| module_files(&dir.join(scope)).into_iter().find(uses_datadir))
    }

    /// Returns whether the test's source file has a test or an inline module with this name.
    pub fn has_test_or_module(&self, name: &str) -> bool {
        let code = read_without_whitespace(&self.test_file);
        if code.contains(&format!("mod{name}{{")) {
            return true;
        }
        code.match_indices(&format!("fn{name}("))
            .any(|(start, _)| ends_in_test_attribute(&code[..start]))
    }

    fn is_crate_root(&self, file: &Path) -> bool {
        let Ok(relative) = file.strip_prefix(self.package) else { return false };
        if ["src/lib.rs", "src/main.rs", "build.rs"].map(Path::new).contains(&relative) {
            return true;
        }
        let manifest = read_without_whitespace(&self.package.join("Cargo.toml"));
        let parent = relative.parent();
        for (dir, setting) in TARGET_DIRS {
            let dir = Some(Path::new(dir));
            let is_main = relative.ends_with("main.rs") && parent.and_then(Path::parent) == dir;
            if (parent == dir || is_main) && !manifest.contains(&format!("{setting}=false")) {
                return true;
            }
        }
        let written = String::from_utf8_lossy(&paths::portable(relative)).into_owned();
        manifest.contains(&format!("path=\"{written}\""))
    }

    /// Returns the source files that refer to `file` with `mod`, `#[path]` or `include!`. Only the
    /// test's own file and the possible parent modules of `file` are searched.
    fn files_referring_to(&self, file: &Path) -> Vec<PathBuf> {
        let module = match file.parent() {
            Some(dir) if file.ends_with("mod.rs") => dir.to_owned(),
            _ => file.with_extension(""),
        };
        let mut parents = Vec::new();
        if refers_by_path(&self.test_file, &read_without_whitespace(&self.test_file), file) {
            parents.push(self.test_file.clone());
        }
        for dir in module.ancestors().skip(1).take_while(|dir| dir.starts_with(self.package)) {
            let module_path = module.strip_prefix(dir).unwrap_or(&module);
            for parent in self.possible_parents(dir) {
                let code = read_without_whitespace(&parent);
                // The modules of a crate root are next to it, not in a directory named after it.
                let has_modules_in_dir = parent.starts_with(dir) || !self.is_crate_root(&parent);
                if (has_modules_in_dir && declares(&code, module_path))
                    || refers_by_path(&parent, &code, file)
                {
                    parents.push(parent);
                }
            }
        }
        parents
    }

    /// Returns the source files whose modules may be in `dir`. The files may not exist.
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

/// Returns whether `code`, which is the text before a function, ends with a test attribute such as
/// `#[test]` or `#[rstest]`.
fn ends_in_test_attribute(code: &str) -> bool {
    let after_last_item = code.rsplit(['}', ';']).next().unwrap_or_default();
    let attributes = after_last_item.split("#[").skip(1);
    let mut names = attributes.filter_map(|attribute| attribute.split(['(', ']']).next());
    names.any(|name| name.contains("test"))
}

/// Returns whether `code`, the contents of `parent`, has a `#[path]` or `include!` that refers to
/// `file`.
fn refers_by_path(parent: &Path, code: &str, file: &Path) -> bool {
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

/// Returns whether `code` declares the module at a relative path. For `a/b`, it must contain both
/// `mod a {` and `mod b;`.
fn declares(code: &str, module_path: &Path) -> bool {
    module_path.iter().rev().enumerate().all(|(index, name)| {
        let name = name.to_string_lossy();
        let end = if index == 0 { ';' } else { '{' };
        code.contains(&format!("mod{name}{end}")) || code.contains(&format!("modr#{name}{end}"))
    })
}

/// Reads a file and removes all whitespace. Returns an empty string if the file cannot be read.
fn read_without_whitespace(file: &Path) -> String {
    String::from_utf8_lossy(&datadir_fs::read(file).unwrap_or_default())
        .split_ascii_whitespace()
        .collect()
}

/// Returns the files that can define the module `stem`: `stem.rs`, `stem/mod.rs` and
/// `stem/main.rs`, in that order.
fn module_files(stem: &Path) -> [PathBuf; 3] {
    let mut beside = stem.as_os_str().to_owned();
    beside.push(".rs");
    [beside.into(), stem.join("mod.rs"), stem.join("main.rs")]
}
