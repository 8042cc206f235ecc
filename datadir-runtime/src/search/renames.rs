//! Hints for data that stayed behind when its test, module or file was renamed or moved.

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

/// A folder that would bring the key into the search if it had another path.
struct Rename {
    from: PathBuf,
    to: PathBuf,
    /// The way from either to the folder that holds the key.
    below: PathBuf,
}

pub(super) fn hint(search: &Search, key: &Path) -> Option<Message> {
    let mut renames = candidates(search, key);
    // A folder that has the test's own name is a better guess than one that is merely near.
    if renames.iter().any(Rename::keeps_holders_name) {
        renames.retain(Rename::keeps_holders_name);
    }
    match renames.as_slice() {
        [] => None,
        [rename] => Some(advise(search, rename)),
        several => Some(list(search, several)),
    }
}

/// One for each folder that holds the key.
fn candidates(search: &Search, key: &Path) -> Vec<Rename> {
    let order = &search.order;
    let mut holders = BTreeSet::new();
    let mut renames = Vec::new();
    for dir in &order.dirs {
        if order.is_root(dir) || Some(dir) == search.location.case.as_ref() {
            continue;
        }
        // A renamed file or module takes the folders below it along.
        let ways: Vec<&Path> =
            order.dirs.iter().filter_map(|inner| inner.strip_prefix(dir).ok()).collect();
        for from in former_paths(order, dir) {
            if belongs_to_cargo(&from, search.location.package) {
                continue;
            }
            let Some(&below) = ways.iter().find(|way| from.join(way).join(key).exists()) else {
                continue;
            };
            let rename = Rename { from, to: dir.clone(), below: below.to_owned() };
            if holders.insert(rename.holder()) {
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

/// Where the folder `dir` may have been, outside the search.
fn former_paths(order: &SearchOrder, dir: &Path) -> Vec<PathBuf> {
    let (Some(parent), Some(name)) = (dir.parent(), dir.file_name()) else { return Vec::new() };
    let is_searched = |path: &Path| order.dirs.iter().any(|searched| searched == path);
    let mut former = Vec::new();
    // Before a move into a module.
    for outer in parent.ancestors().skip(1).take_while(|outer| is_searched(outer)) {
        former.push(outer.join(name));
    }
    for sibling in list_for_hint(parent) {
        // Before a move out of a module, or before a rename.
        former.push(sibling.join(name));
        former.push(sibling);
    }
    former.retain(|path| !is_searched(path));
    former
}

impl Rename {
    fn holder(&self) -> PathBuf {
        paths::join(&self.from, &self.below)
    }

    fn keeps_holders_name(&self) -> bool {
        self.holder().file_name() == self.to.join(&self.below).file_name()
    }
}

fn advise(search: &Search, rename: &Rename) -> Message {
    let mut from = rename.from.clone();
    let mut to = rename.to.clone();
    // A folder cannot be renamed to one that exists.
    for name in &rename.below {
        if to.exists() {
            from.push(name);
            to.push(name);
        }
    }
    let from = search.location.in_package(&from);
    let own = search.order.own_dirs().find(|own| own.starts_with(&to) && **own != to);
    match own {
        // One test's files must not go to a folder that others search, or their updates would meet.
        Some(own) if rename.below.as_os_str().is_empty() => message!(
            "it is under {from}; if you renamed this test, {for_test}; if you renamed its module \
             or file, {for_module}",
            from,
            for_test = action(search, own),
            for_module = action(search, &to),
        ),
        _ => message!(
            "it is under {from}; if you renamed or moved this test, {action}",
            from,
            action = action(search, &to),
        ),
    }
}

fn action(search: &Search, to: &Path) -> Message {
    let verb = if to.exists() { "move that directory's contents" } else { "rename that directory" };
    message!("{verb} to {to}", to = search.location.in_package(to))
}

/// At most one of them is this test's, and to advise another would take it from its own test.
fn list(search: &Search, renames: &[Rename]) -> Message {
    let mut hint = Message::from("it is in several directories that are not searched: ");
    let mut holders = BTreeSet::new();
    holders.extend(renames.iter().map(Rename::holder));
    for (index, holder) in holders.iter().take(MAX_LISTED).enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        hint.push(message!("{separator}{holder}", holder = search.location.in_package(holder)));
    }
    if renames.len() > MAX_LISTED {
        hint.push(format!(" and {} more", renames.len() - MAX_LISTED));
    }
    hint
}
