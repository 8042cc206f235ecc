//! The search order, as a pure function of paths. Users' folders depend on it: it never changes.

use std::path::{Component, Path, PathBuf};

use crate::declaration::SourceFile;
use crate::disk::paths;
use crate::error::Shown;

/// All that the order depends on.
#[derive(Clone, Debug)]
pub(crate) struct TestLocation<'a> {
    /// Normalized.
    pub package: &'a Path,
    pub source: &'a SourceFile,
    pub function: &'a str,
    /// From the `root` option or `DATADIR_ROOT`.
    pub root: Option<&'a Path>,
    /// The folder of the case, under `each`.
    pub case: Option<PathBuf>,
}

impl TestLocation<'_> {
    /// A path for a message, relative to the package where it lies inside.
    pub fn show(&self, path: &Path) -> String {
        paths::in_package(path, self.package).shown()
    }

    /// The test's own folder below `root`, then each parent down to `root`.
    pub fn levels_below(&self, root: &Path) -> Vec<PathBuf> {
        let own = root.join(&self.source.scope).join(self.source.modules.join(self.function));
        own.ancestors().take_while(|dir| dir.starts_with(root)).map(Path::to_owned).collect()
    }
}

#[derive(Debug)]
pub(crate) struct Order {
    /// Every folder, the most specific first.
    pub dirs: Vec<PathBuf>,
    /// The test's own folder beside its source file.
    pub beside: PathBuf,
    /// The shared roots, in the order searched.
    pub roots: Vec<Root>,
    /// Which of them is `tests/<root>`, or the root that was given as a path.
    usual_root: usize,
}

#[derive(Debug)]
pub(crate) struct Root {
    pub dir: PathBuf,
    /// The test's own folder below it.
    pub own: PathBuf,
}

impl Order {
    pub fn new(location: &TestLocation) -> Self {
        Self::with_root(location, location.root)
    }

    pub fn with_root(location: &TestLocation, root: Option<&Path>) -> Self {
        let TestLocation { package, source, .. } = location;
        let inline = source.modules.join(location.function);
        let file = paths::normalize(&package.join(&source.file));
        let beside = file.join(&inline);
        let scoped = |dir: PathBuf, scope: &Path| Root { own: dir.join(scope).join(&inline), dir };

        let mut roots = Vec::new();
        let name = root.unwrap_or(Path::new("data"));
        let usual_root =
            if matches!(name.components().collect::<Vec<_>>()[..], [Component::Normal(_)]) {
                let name = name.file_name().unwrap_or_default();
                let stem = Path::new(file.file_name().unwrap_or_default());
                roots.push(scoped(file.with_file_name(name), stem));
                roots.push(scoped(package.join("tests").join(name), &source.scope));
                if root.is_some() {
                    roots.push(scoped(package.join(name), &source.scope));
                }
                1
            } else {
                roots.push(scoped(paths::normalize(&package.join(name)), &source.scope));
                0
            };

        let mut dirs: Vec<PathBuf> = location.case.iter().cloned().collect();
        dirs.reserve(12);
        let mut add_levels = |own: &Path, last: &Path| {
            // A folder of this chain can only repeat one of an earlier chain.
            let earlier = dirs.len();
            let mut next = Some(own);
            while let Some(dir) = next {
                if !holds(&dirs[..earlier], dir) {
                    dirs.push(dir.to_path_buf());
                }
                next = if dir.as_os_str().len() > last.as_os_str().len() {
                    dir.parent()
                } else {
                    None
                };
            }
        };
        add_levels(&beside, &file);
        for root in &roots {
            add_levels(&root.own, &root.dir);
        }
        Self { dirs, beside, roots, usual_root }
    }

    pub fn is_root(&self, dir: &Path) -> bool {
        self.roots.iter().any(|root| root.dir == dir)
    }

    /// The folders of the test itself: beside its source file, and below each root.
    pub fn own_dirs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.beside].into_iter().chain(self.roots.iter().map(|root| &root.own))
    }

    pub fn usual_root(&self) -> &Root {
        &self.roots[self.usual_root]
    }
}

/// All are normalized, so their text can be compared. Every test runs this unoptimised, where that
/// and a plain loop are several times quicker than `contains`.
fn holds(mut dirs: &[PathBuf], dir: &Path) -> bool {
    let dir = dir.as_os_str();
    while let [known, rest @ ..] = dirs {
        if known.as_os_str() == dir {
            return true;
        }
        dirs = rest;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_order(file: &str, module_path: &'static str, root: Option<&str>, expected: &str) {
        let package = paths::normalize(Path::new("/ws/pkg"));
        let location = TestLocation {
            package: &package,
            source: &SourceFile::new(Path::new(file), module_path),
            function: "f",
            root: root.map(Path::new),
            case: None,
        };
        let expected: Vec<PathBuf> =
            expected.split_whitespace().map(|dir| package.join(dir)).collect();
        assert_eq!(Order::new(&location).dirs, expected);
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
    fn main_rs_counts_as_its_folder() {
        assert_order(
            "tests/it/main.rs",
            "it",
            None,
            "tests/it/f tests/it tests/data/it/f tests/data/it tests/data",
        );
    }

    #[test]
    fn plain_root_replaces_data_and_adds_the_packages() {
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
    fn no_folder_is_listed_twice() {
        assert_order(
            "tests/data.rs",
            "data",
            None,
            "tests/data/f tests/data tests/data/data/f tests/data/data",
        );
    }
}
