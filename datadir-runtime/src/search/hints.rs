//! Guesses at why a key was not found. They run only on a miss.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::{Order, TestLocation};
use crate::disk::{self, key::Key};
use crate::error::{Shown, named, quoted};
use crate::state::process::HINT_LISTINGS;
use crate::sync;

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

/// What was not found.
#[derive(Clone, Copy)]
pub(crate) enum Missing<'a> {
    Input(&'a Key),
    /// A file that is often named like an input but for its extension, which is then no slip.
    Output(&'a Key),
    SharedRoot,
    NoKey,
}

pub(super) fn for_miss(location: &TestLocation, order: &Order, missing: Missing) -> Vec<String> {
    let mut hints = Vec::new();
    if let Missing::Input(key) | Missing::Output(key) = missing {
        let key = key.path();
        hints.extend(other_spelling(location, &order.dirs, missing));
        hints.extend(from_package(location, order, key));
        hints.extend(other_root(location, order, key));
        if hints.is_empty() {
            hints.extend(
                beside_source(location, order, key).or_else(|| other_folder(location, order, key)),
            );
        }
    }
    if matches!(missing, Missing::SharedRoot) {
        hints.push(other_shared_root(location).unwrap_or_else(|| how_to_start(location, order)));
    }
    if !location.package.is_dir() {
        hints.push(
            "the package's folder is not there; if it has moved, set DATADIR_PACKAGE_DIR".into(),
        );
    } else if let Some(root) = &location.root {
        if !order.roots.iter().any(|root| root.dir.is_dir()) {
            hints.push(format!("the root {root:?} exists nowhere; check `root` and DATADIR_ROOT"));
        }
    } else if hints.is_empty() && !order.dirs.iter().any(|dir| dir.is_dir()) {
        hints.push(how_to_start(location, order));
    }
    hints
}

fn how_to_start(location: &TestLocation, order: &Order) -> String {
    let usual = location.show(&order.usual_root().dir);
    format!("no data folder exists yet; make {usual}, or name yours with `root = \"...\"`")
}

pub(super) fn other_spelling(
    location: &TestLocation,
    dirs: &[PathBuf],
    missing: Missing,
) -> Option<String> {
    let (Missing::Input(key) | Missing::Output(key)) = missing else { return None };
    let any_extension = matches!(missing, Missing::Input(_));
    let wanted = PathBuf::from(key.path().to_string_lossy().replace('\\', "/"));
    let (distance, dir, found) = (dirs.iter())
        .filter_map(|dir| {
            nearest(dir, &wanted, any_extension).map(|(distance, found)| (distance, dir, found))
        })
        .min_by_key(|(distance, ..)| *distance)?;
    let (dir, shown) = (location.show(dir), found.shown());
    Some(if found == wanted {
        format!("write the key with `/`, not `\\`: \"{shown}\" is in {dir}")
    } else if distance == 0 {
        format!("\"{shown}\" in {dir} differs only in letter case")
    } else {
        format!("did you mean \"{shown}\", in {dir}?")
    })
}

/// A folder's entries, unless it is large and many misses have listed it already. On a suite's first
/// run every case misses its golden file, and listing all the cases for each would take minutes.
fn list_for_hint(folder: &Path) -> Vec<PathBuf> {
    const LARGE: usize = 50;
    const MOST_LISTINGS: usize = 10;
    if sync::lock(&HINT_LISTINGS).get(folder).is_some_and(|&count| count >= MOST_LISTINGS) {
        return Vec::new();
    }
    let entries = disk::list(folder).unwrap_or_default();
    if entries.len() > LARGE {
        *sync::lock(&HINT_LISTINGS).entry(folder.to_owned()).or_default() += 1;
    }
    entries
}

/// The entry below `dir` whose names are each nearest to the key's, and how far it is in all.
fn nearest(dir: &Path, key: &Path, any_extension: bool) -> Option<(usize, PathBuf)> {
    let (mut total, mut found) = (0, PathBuf::new());
    for wanted in key {
        let entries = list_for_hint(&dir.join(&found));
        let (distance, _, name) = (entries.iter().filter_map(|entry| entry.file_name()))
            .filter_map(|name| Some((nearness(wanted, name, any_extension)?, name != wanted, name)))
            .min()?;
        total += distance;
        found.push(name);
    }
    Some((total, found))
}

/// How far apart two names are, ignoring case, if one could be a slip for the other.
fn nearness(wanted: &OsStr, name: &OsStr, any_extension: bool) -> Option<usize> {
    let letters = |name: &OsStr| name.to_string_lossy().to_lowercase().chars().collect::<Vec<_>>();
    let (a, b) = (letters(wanted), letters(name));
    let limit = match a.len() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    if a.len().abs_diff(b.len()) <= limit {
        let distance = edit_distance(&a, &b);
        if distance <= limit {
            return Some(distance);
        }
    }
    let stem = Path::new(name).file_stem();
    (any_extension && (stem == Path::new(wanted).file_stem() || stem == Some(wanted))).then_some(3)
}

/// Insertions, deletions, changes and swaps of neighbours.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let change = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut best = change.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// The key is a path from the package's folder, as it would be without this library.
fn from_package(location: &TestLocation, order: &Order, key: &Path) -> Option<String> {
    let path = location.package.join(key);
    let short = order.dirs.iter().find_map(|dir| path.strip_prefix(dir).ok())?;
    (path.exists() && !short.as_os_str().is_empty()).then(|| {
        format!(
            "a key starts at these folders, not at the package: ask for {}",
            named(&quoted(short))
        )
    })
}

fn other_root(location: &TestLocation, order: &Order, key: &Path) -> Option<String> {
    USUAL_ROOTS.iter().find_map(|root| {
        let dirs = Order::with_root(location, Some(Path::new(root))).dirs;
        let dir = dirs.iter().find(|dir| !order.dirs.contains(dir) && dir.join(key).exists())?;
        Some(format!("it is in {}; to search there, give `root = {root:?}`", location.show(dir)))
    })
}

fn other_shared_root(location: &TestLocation) -> Option<String> {
    USUAL_ROOTS.iter().find_map(|name| {
        let roots = Order::with_root(location, Some(Path::new(name))).roots;
        let dir = location.show(&roots.iter().rfind(|root| root.dir.is_dir())?.dir);
        Some(format!("there is {dir}; to use it, give `root = {name:?}`"))
    })
}

fn beside_source(location: &TestLocation, order: &Order, key: &Path) -> Option<String> {
    let dir = location.package.join(location.source.file.parent()?);
    dir.join(key).is_file().then(|| {
        let (dir, root) = (location.show(&dir), location.show(&order.usual_root().dir));
        format!("it is in {dir}, which is not searched; move it to {root}")
    })
}

/// The key lies in a folder next to one of the test's, as it does after a rename.
fn other_folder(location: &TestLocation, order: &Order, key: &Path) -> Option<String> {
    let inner =
        order.dirs.iter().filter(|dir| !order.is_root(dir) && Some(*dir) != location.case.as_ref());
    for dir in inner {
        let siblings = list_for_hint(dir.parent()?);
        let holders = siblings.iter().filter(|sibling| {
            // A renamed file or module takes the folders below it along.
            let own = order.dirs.iter().filter_map(|own| own.strip_prefix(dir).ok());
            !order.dirs.contains(sibling)
                && own.into_iter().any(|below| sibling.join(below).join(key).exists())
        });
        if let Some(holder) = holders.min() {
            let (holder, dir) = (location.show(holder), location.show(dir));
            return Some(format!(
                "it is under {holder}; if that was this test's before a rename, rename it to {dir}"
            ));
        }
    }
    None
}
