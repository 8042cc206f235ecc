//! Computes a test's search directories, without accessing the file system.
//!
//! The layout of users' data depends on this order, so it must never change.
//!
//! A test's *own* directories are those that are named after it, such as `tests/cli/greets` and
//! `tests/data/cli/greets` for `fn greets` in `tests/cli.rs`.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use datadir_fs::paths;

use crate::config::SourceFile;

/// Everything that the search order depends on.
#[derive(Clone, Debug)]
pub(crate) struct TestLocation<'a> {
    /// The package directory, without `.` or `..` components.
    pub package: &'a Path,
    pub source_file: &'a SourceFile,
    pub function: &'a str,
    /// The value of the `root` option or of `DATADIR_ROOT`.
    pub root: Option<&'a Path>,
    /// The case's directory, or the directory that contains the case's file, if the test has the
    /// `each` option.
    pub case: Option<PathBuf>,
}

impl TestLocation<'_> {
    /// Returns `path` for use in a message: relative to the package if it is inside it.
    pub fn in_package<'p>(&self, path: &'p Path) -> &'p Path {
        paths::in_package(path, self.package)
    }

    /// Returns the test's own directory below `root`, followed by each of its parents up to `root`.
    #[cfg(any(feature = "golden", feature = "__tool"))]
    pub fn levels_below(&self, root: &Path) -> Vec<PathBuf> {
        levels(&self.own_dir_in(&root.join(&self.source_file.scope)), root)
    }

    /// Returns the test's own directory within `file_dir`, which is named after the source file.
    fn own_dir_in(&self, file_dir: &Path) -> PathBuf {
        file_dir.join(&self.source_file.modules).join(self.function)
    }

    /// Describes the shared root `dir`. `scope` is the relative path within it of the directory
    /// that is named after the source file.
    fn root_at(&self, dir: PathBuf, scope: &Path) -> Root {
        Root { own: self.own_dir_in(&dir.join(scope)), dir }
    }
}

/// The directories in which a test's keys are looked up.
#[derive(Debug)]
pub(crate) struct SearchOrder {
    /// Every search directory, the most specific first.
    pub dirs: Vec<PathBuf>,
    /// The test's own directory next to its source file.
    pub beside: PathBuf,
    /// The shared roots, in search order.
    pub roots: Vec<Root>,
    /// The index in `roots` of `tests/<root>`, or of the root that was given as a path.
    usual_root: usize,
}

/// A directory of shared data, such as `tests/data`.
#[derive(Debug)]
pub(crate) struct Root {
    pub dir: PathBuf,
    /// The test's own directory below the root.
    pub own: PathBuf,
}

impl SearchOrder {
    pub fn new(location: &TestLocation) -> Self {
        Self::with_root(location, location.root)
    }

    /// Computes the order as if the `root` option had this value.
    pub fn with_root(location: &TestLocation, root: Option<&Path>) -> Self {
        let TestLocation { package, source_file, .. } = location;
        let file_dir = paths::normalize(&package.join(&source_file.file));
        let beside = location.own_dir_in(&file_dir);

        let mut roots = Vec::new();
        let usual_root;
        let root_path = root.unwrap_or(Path::new("data"));
        if let Some(name) = as_one_name(root_path) {
            let file_name = Path::new(file_dir.file_name().unwrap_or_default());
            roots.push(location.root_at(file_dir.with_file_name(name), file_name));
            usual_root = roots.len();
            roots.push(location.root_at(package.join("tests").join(name), &source_file.scope));
            if root.is_some() {
                roots.push(location.root_at(package.join(name), &source_file.scope));
            }
        } else {
            usual_root = roots.len();
            roots.push(
                location.root_at(paths::normalize(&package.join(root_path)), &source_file.scope),
            );
        }

        let mut with_repeats = levels(&beside, &file_dir);
        for root in &roots {
            with_repeats.extend(levels(&root.own, &root.dir));
        }
        let mut dirs = Vec::from_iter(location.case.clone());
        for dir in with_repeats {
            if !dirs.contains(&dir) {
                dirs.push(dir);
            }
        }
        Self { dirs, beside, roots, usual_root }
    }

    pub fn is_root(&self, dir: &Path) -> bool {
        self.roots.iter().any(|root| root.dir == dir)
    }

    /// Returns the directories that are named after the test: one next to its source file, and one
    /// below each root.
    pub fn own_dirs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.beside].into_iter().chain(self.roots.iter().map(|root| &root.own))
    }

    pub fn usual_root(&self) -> &Root {
        &self.roots[self.usual_root]
    }
}

/// Returns `inner`, followed by each of its parents up to `outer`.
fn levels(inner: &Path, outer: &Path) -> Vec<PathBuf> {
    let count = inner.strip_prefix(outer).map_or(0, |below| below.iter().count() + 1);
    inner.ancestors().take(count).map(Path::to_owned).collect()
}

fn as_one_name(path: &Path) -> Option<&OsStr> {
    let components: Vec<Component> = path.components().collect();
    match components[..] {
        [Component::Normal(name)] => Some(name),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_order(file: &str, module_path: &'static str, root: Option<&str>, expected: &str) {
        let package = paths::normalize(Path::new("/ws/pkg"));
        let location = TestLocation {
            package: &package,
            source_file: &SourceFile::new(Path::new(file), module_path),
            function: "f",
            root: root.map(Path::new),
            case: None,
        };
        let expected: Vec<PathBuf> =
            expected.split_whitespace().map(|dir| package.join(dir)).collect();
        assert_eq!(SearchOrder::new(&location).dirs, expected);
    }

    #[test]
    fn unit_test() {
        assert_order(
            "src/net/http.rs",
            "app::net::http::tests",
            None,
            "src/net/http/tests/f src/net/http/tests src/net/http
             src/net/data/http/tests/f src/net/data/http/tests src/net/data/http src/net/data
             tests/data/net/http/tests/f tests/data/net/http/tests tests/data/net/http tests/data/net tests/data",
        );
    }

    #[test]
    fn module_of_an_integration_test() {
        assert_order(
            "tests/it/cli.rs",
            "it::cli",
            None,
            "tests/it/cli/f tests/it/cli tests/it/data/cli/f tests/it/data/cli tests/it/data
             tests/data/it/cli/f tests/data/it/cli tests/data/it tests/data",
        );
    }

    #[test]
    fn main_rs_counts_as_its_dir() {
        assert_order(
            "tests/it/main.rs",
            "it",
            None,
            "tests/it/f tests/it tests/data/it/f tests/data/it tests/data",
        );
    }

    #[test]
    fn a_root_name_replaces_data_and_is_also_searched_in_the_package() {
        for root in ["fx", "fx/"] {
            assert_order(
                "src/a.rs",
                "app::a",
                Some(root),
                "src/a/f src/a src/fx/a/f src/fx/a src/fx tests/fx/a/f tests/fx/a tests/fx fx/a/f fx/a fx",
            );
        }
    }

    #[test]
    fn root_path_is_the_only_root() {
        assert_order(
            "src/a.rs",
            "app::a",
            Some("tests/fx"),
            "src/a/f src/a tests/fx/a/f tests/fx/a tests/fx",
        );
        assert_order("tests/a.rs", "a", Some("./fx"), "tests/a/f tests/a fx/a/f fx/a fx");
        assert_order(
            "tests/a.rs",
            "a",
            Some("../fx"),
            "tests/a/f tests/a /ws/fx/a/f /ws/fx/a /ws/fx",
        );
        assert_order("tests/a.rs", "a", Some("/fx"), "tests/a/f tests/a /fx/a/f /fx/a /fx");
    }

    #[test]
    fn a_dot_makes_the_package_the_root() {
        assert_order("tests/a.rs", "a", Some("."), "tests/a/f tests/a a/f a .");
    }

    #[test]
    fn no_dir_is_listed_twice() {
        assert_order(
            "tests/data.rs",
            "data",
            None,
            "tests/data/f tests/data tests/data/data/f tests/data/data",
        );
    }
}
