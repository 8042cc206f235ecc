//! Suggests why a lookup failed. This code only runs after a failure.

use std::path::{Path, PathBuf};

use datadir_fs::key::Key;
use datadir_fs::message;
use datadir_fs::message::{Message, quoted};

use super::context::{Missing, Search};
use super::order::SearchOrder;
use super::{renames, spelling};

/// The names that projects commonly use for a directory of test data.
const USUAL_ROOTS: [&str; 9] = [
    "data",
    "fixtures",
    "testdata",
    "test_data",
    "test-data",
    "resources",
    "assets",
    "files",
    "golden",
];

/// Returns the hint for an incomplete checkout, if that is the cause. The other hints are only
/// guesses, so they are left out in that case.
pub(super) fn for_incomplete_checkout(
    search: &Search,
    dirs: &[PathBuf],
    missing: Missing,
) -> Option<Vec<Message>> {
    let key = match missing {
        Missing::Glob(pattern) => pattern,
        _ => missing.key().map_or(Path::new(""), Key::path),
    };
    let paths: Vec<PathBuf> = dirs.iter().map(|dir| dir.join(key)).collect();
    Some(vec![search.incomplete_checkout(&paths)?.describe()])
}

/// Returns the hints for a lookup in all the search directories.
pub(super) fn for_all_dirs(search: &Search, missing: Missing) -> Vec<Message> {
    let mut hints = match (missing, missing.key()) {
        (_, Some(key)) => for_key(search, key, missing),
        (Missing::SharedRoot, _) => {
            vec![other_shared_root(search).unwrap_or_else(|| no_data_yet(search))]
        }
        _ => Vec::new(),
    };
    let has_hint = !hints.is_empty();

    let Search { location, order, .. } = search;
    if let Some(root) = location.root {
        if !order.roots.iter().any(|root| root.dir.is_dir()) {
            hints.push(message!(
                "the root {root} does not exist; check the `root` option and DATADIR_ROOT",
                root = quoted(root)
            ));
        }
    } else if !has_hint && !order.dirs.iter().any(|dir| dir.is_dir()) {
        hints.push(no_data_yet(search));
    }
    if matches!(missing, Missing::DataDir) {
        hints.push("`dir()` never returns a shared root; use `shared_dir()` to get that".into());
    }
    if !has_hint {
        hints.extend(file_to_create(search, missing));
    }
    hints
}

/// Returns the hints for a lookup in `dirs` only.
pub(super) fn for_dirs(search: &Search, dirs: &[PathBuf], missing: Missing) -> Vec<Message> {
    let hint = spelling::hint(search, dirs, missing).or_else(|| file_to_create(search, missing));
    Vec::from_iter(hint)
}

fn for_key(search: &Search, key: &Key, missing: Missing) -> Vec<Message> {
    let key = key.path();
    let mut elsewhere = Vec::new();
    elsewhere.extend(relative_to_package(search, key));
    elsewhere.extend(other_root(search, key).or_else(|| in_cargo_dir(search, key)));
    if elsewhere.is_empty() {
        elsewhere.extend(beside_source(search, key).or_else(|| renames::hint(search, key)));
    }
    let similar_name = spelling::hint(search, &search.order.dirs, missing);
    similar_name.into_iter().chain(elsewhere).collect()
}

/// Detects a test in copy mode that may be calling `DataDir::path` for a file that it wants to
/// create.
fn file_to_create(search: &Search, missing: Missing) -> Option<Message> {
    let (Missing::Input(key) | Missing::Sibling(key)) = missing else { return None };
    if !search.hint_context.makes_copies {
        return None;
    }
    Some(message!(
        "only checked-in data is copied; to create this file, add a `TmpPath` parameter and use \
         its `join({key})`",
        key = quoted(key.path())
    ))
}

fn no_data_yet(search: &Search) -> Message {
    let usual = search.location.in_package(&search.order.usual_root().dir);
    message!(
        "no data directory exists yet; create {usual}, or set `root = \"...\"` to use your own",
        usual
    )
}

/// Detects a key that is relative to the package, as a path would be without datadir.
fn relative_to_package(search: &Search, key: &Path) -> Option<Message> {
    let path = search.location.package.join(key);
    let short = search.order.dirs.iter().find_map(|dir| path.strip_prefix(dir).ok())?;
    if !path.exists() || short.as_os_str().is_empty() {
        return None;
    }
    Some(message!(
        "a key is relative to these directories, not to the package; use the key {short}",
        short = quoted(short)
    ))
}

/// Detects a key that exists in a commonly used root, such as `tests/fixtures`.
fn other_root(search: &Search, key: &Path) -> Option<Message> {
    for root in USUAL_ROOTS {
        let other = SearchOrder::with_root(&search.location, Some(Path::new(root)));
        let mut unsearched = other.dirs.iter().filter(|dir| !search.order.dirs.contains(dir));
        if let Some(dir) = unsearched.find(|dir| dir.join(key).exists()) {
            let dir = search.location.in_package(dir);
            return Some(message!("it is in {dir}; to search there, set `root = {root:?}`", dir));
        }
    }
    None
}

/// Detects a key that is relative to a directory such as `tests`, when the root is the package.
fn in_cargo_dir(search: &Search, key: &Path) -> Option<Message> {
    let package = search.location.package;
    if !search.order.dirs.iter().any(|dir| dir == package) {
        return None;
    }
    let dir = renames::CARGO_DIRS.iter().find(|dir| package.join(dir).join(key).exists())?;
    Some(message!(
        "it is in {dir}; set `root = {dir:?}`, or use the key {longer}",
        longer = quoted(&Path::new(dir).join(key))
    ))
}

fn other_shared_root(search: &Search) -> Option<Message> {
    for name in USUAL_ROOTS {
        let other = SearchOrder::with_root(&search.location, Some(Path::new(name)));
        if let Some(root) = other.roots.iter().rfind(|root| root.dir.is_dir()) {
            let dir = search.location.in_package(&root.dir);
            return Some(message!("{dir} exists; to use it, set `root = {name:?}`", dir));
        }
    }
    None
}

/// Detects a file that is in the same directory as the test's source file.
fn beside_source(search: &Search, key: &Path) -> Option<Message> {
    let location = &search.location;
    let dir = location.package.join(location.source_file.file.parent()?);
    if !dir.join(key).is_file() {
        return None;
    }
    Some(message!(
        "it is in {dir}, which is not searched; move it to {root}",
        dir = location.in_package(&dir),
        root = location.in_package(&search.order.usual_root().dir)
    ))
}
