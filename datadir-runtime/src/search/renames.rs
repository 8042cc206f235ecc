//! Suggests a fix for data that was left behind when its test, module or file was renamed or moved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_fs::message::Message;
use datadir_fs::{message, paths};

use super::context::Search;
use super::order::SearchOrder;
use super::spelling::list_for_hint;

const MAX_LISTED: usize = 5;

/// The directories of a package that have a meaning for Cargo, and so must keep their names.
pub(super) const CARGO_DIRS: [&str; 7] =
    ["tests", "benches", "examples", "src", "src/bin", "target", ".cargo"];

/// A possible rename of a directory, after which the lookup would succeed.
struct Rename {
    from: PathBuf,
    to: PathBuf,
    /// The path of the directory that contains the key, relative to `from` or `to`.
    below: PathBuf,
}

pub(super) fn hint(search: &Search, key: &Path) -> Option<Message> {
    let mut renames = candidates(search, key);
    // A directory that has the test's own name is a better guess than one that is merely nearby.
    if renames.iter().any(Rename::keeps_dir_name) {
        renames.retain(Rename::keeps_dir_name);
    }
    match renames.as_slice() {
        [] => None,
        [rename] => Some(advise(search, rename)),
        several => Some(list(search, several)),
    }
}

/// Returns one possible rename for each directory that contains the key.
fn candidates(search: &Search, key: &Path) -> Vec<Rename> {
    let order = &search.order;
    let mut containing_dirs = BTreeSet::new();
    let mut renames = Vec::new();
    for dir in &order.dirs {
        if order.is_root(dir) || Some(dir) == search.location.case.as_ref() {
            continue;
        }
        // Renaming a file or a module also affects the directories of the tests inside it.
        let relatives: Vec<&Path> =
            order.dirs.iter().filter_map(|inner| inner.strip_prefix(dir).ok()).collect();
        for from in former_paths(order, dir) {
            if belongs_to_cargo(&from, search.location.package) {
                continue;
            }
            let Some(&below) =
                relatives.iter().find(|relative| from.join(relative).join(key).exists())
            else {
                continue;
            };
            let rename = Rename { from, to: dir.clone(), below: below.to_owned() };
            if containing_dirs.insert(rename.containing_dir()) {
                renames.push(rename);
            }
        }
    }
    renames
}

/// Returns whether `dir` contains this package, or is one of the `CARGO_DIRS` of any package.
fn belongs_to_cargo(dir: &Path, package: &Path) -> bool {
    let is_in_package = |name: &&str| {
        let parent = dir.ancestors().nth(Path::new(name).iter().count()).unwrap_or(dir);
        dir.ends_with(name) && (parent == package || parent.join("Cargo.toml").is_file())
    };
    package.starts_with(dir) || CARGO_DIRS.iter().any(is_in_package)
}

/// Returns the paths outside the search order that `dir` may have had before a rename.
fn former_paths(order: &SearchOrder, dir: &Path) -> Vec<PathBuf> {
    let (Some(parent), Some(name)) = (dir.parent(), dir.file_name()) else { return Vec::new() };
    let is_searched = |path: &Path| order.dirs.iter().any(|searched| searched == path);
    let mut former = Vec::new();
    // The test may have been moved into a module.
    for outer in parent.ancestors().skip(1).take_while(|outer| is_searched(outer)) {
        former.push(outer.join(name));
    }
    for sibling in list_for_hint(parent) {
        // The test may have been moved out of a module, or renamed.
        former.push(sibling.join(name));
        former.push(sibling);
    }
    former.retain(|path| !is_searched(path));
    former
}

impl Rename {
    /// Returns the directory that currently contains the key.
    fn containing_dir(&self) -> PathBuf {
        paths::join(&self.from, &self.below)
    }

    fn keeps_dir_name(&self) -> bool {
        self.containing_dir().file_name() == self.to.join(&self.below).file_name()
    }
}

fn advise(search: &Search, rename: &Rename) -> Message {
    let mut from = rename.from.clone();
    let mut to = rename.to.clone();
    // A directory cannot be renamed to a path that exists, so descend along `below` until `to` does
    // not exist.
    for name in &rename.below {
        if to.exists() {
            from.push(name);
            to.push(name);
        }
    }
    let from = search.location.in_package(&from);
    let own = search.order.own_dirs().find(|own| own.starts_with(&to) && **own != to);
    match own {
        // Either the test or its module may have been renamed, so give a fix for each. If only the
        // test was renamed, the fix for a module would share its files with other tests.
        Some(own) if rename.below.as_os_str().is_empty() => message!(
            "the key exists under {from}; if you renamed this test, {for_test}; if you renamed its module \
             or file, {for_module}",
            from,
            for_test = action(search, own),
            for_module = action(search, &to),
        ),
        _ => message!(
            "the key exists under {from}; if you renamed or moved this test, {action}",
            from,
            action = action(search, &to),
        ),
    }
}

fn action(search: &Search, to: &Path) -> Message {
    let verb = if to.exists() { "move that directory's contents" } else { "rename that directory" };
    message!("{verb} to {to}", to = search.location.in_package(to))
}

/// Lists the candidates without advising a rename. At most one belongs to this test, and moving any
/// other would break the test that uses it.
fn list(search: &Search, renames: &[Rename]) -> Message {
    let mut hint = Message::from("it is in several directories that are not searched: ");
    let mut containing_dirs = BTreeSet::new();
    containing_dirs.extend(renames.iter().map(Rename::containing_dir));
    for (index, containing_dir) in containing_dirs.iter().take(MAX_LISTED).enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        hint.push(message!(
            "{separator}{containing_dir}",
            containing_dir = search.location.in_package(containing_dir)
        ));
    }
    if renames.len() > MAX_LISTED {
        hint.push(format!(" and {} more", renames.len() - MAX_LISTED));
    }
    hint
}
