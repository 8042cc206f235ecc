//! Guesses at why a key was not found. They run only on a miss, so they may look around freely.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::{Order, Place};
use crate::disk::{self, key::Key};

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
    /// A golden file or a recording, which is often named like its input but for the extension.
    #[cfg_attr(not(feature = "golden"), allow(dead_code))]
    Output(&'a Key),
    NoKey,
}

pub(super) fn for_miss(place: &Place, order: &Order, missing: Missing) -> Vec<String> {
    let mut hints = Vec::new();
    if let Missing::Input(key) | Missing::Output(key) = missing {
        let (key, any_extension) = (key.path(), matches!(missing, Missing::Input(_)));
        hints.extend(other_spelling(place, order, key, any_extension));
        hints.extend(from_package(place, order, key));
        hints.extend(other_root(place, order, key));
        if hints.is_empty() {
            hints.extend(
                beside_source(place, order, key).or_else(|| other_folder(place, order, key)),
            );
        }
    }
    if !place.package.is_dir() {
        hints.push(
            "the package's folder is not there; if it has moved, set DATADIR_PACKAGE_DIR".into(),
        );
    } else if let Some(root) = &place.root {
        if !order.roots.iter().any(|root| root.dir.is_dir()) {
            hints.push(format!("the root {root:?} exists nowhere; check `root` and DATADIR_ROOT"));
        }
    } else if hints.is_empty() && !order.dirs.iter().any(|dir| dir.is_dir()) {
        let usual = place.show(&order.usual_root().dir);
        hints.push(format!(
            "no data folder exists yet; make {usual}, or name yours with `root = \"...\"`"
        ));
    }
    hints
}

fn other_spelling(place: &Place, order: &Order, key: &Path, any_extension: bool) -> Option<String> {
    let written = key.to_string_lossy();
    let wanted = PathBuf::from(written.replace('\\', "/"));
    let (distance, dir, found) = (order.dirs.iter())
        .filter_map(|dir| {
            nearest(dir, &wanted, any_extension).map(|(distance, found)| (distance, dir, found))
        })
        .min_by_key(|(distance, ..)| *distance)?;
    let dir = place.show(dir);
    Some(if found == wanted {
        format!("write the key with `/`, not `\\`: {found:?} is in {dir}")
    } else if distance == 0 {
        format!("{found:?} in {dir} differs only in letter case")
    } else {
        format!("did you mean {found:?}, in {dir}?")
    })
}

/// The entry below `dir` whose names are each nearest to the key's, and how far it is in all.
fn nearest(dir: &Path, key: &Path, any_extension: bool) -> Option<(usize, PathBuf)> {
    let (mut total, mut found) = (0, PathBuf::new());
    for wanted in key {
        let entries = disk::list(&dir.join(&found)).ok()?;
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
fn from_package(place: &Place, order: &Order, key: &Path) -> Option<String> {
    let path = place.package.join(key);
    let short = order.dirs.iter().find_map(|dir| path.strip_prefix(dir).ok())?;
    (path.exists() && !short.as_os_str().is_empty())
        .then(|| format!("a key starts at these folders, not at the package: ask for {short:?}"))
}

fn other_root(place: &Place, order: &Order, key: &Path) -> Option<String> {
    USUAL_ROOTS.iter().find_map(|root| {
        let dirs = Order::with_root(place, Some(Path::new(root))).dirs;
        let dir = dirs.iter().find(|dir| !order.dirs.contains(dir) && dir.join(key).exists())?;
        Some(format!("it is in {}; to search there, give `root = {root:?}`", place.show(dir)))
    })
}

fn beside_source(place: &Place, order: &Order, key: &Path) -> Option<String> {
    let dir = place.package.join(place.source.file.parent()?);
    dir.join(key).is_file().then(|| {
        let (dir, root) = (place.show(&dir), place.show(&order.usual_root().dir));
        format!("it is in {dir}, which is not searched; move it to {root}")
    })
}

/// The key lies in a folder next to one of the test's, as it does after a rename.
fn other_folder(place: &Place, order: &Order, key: &Path) -> Option<String> {
    let inner =
        order.dirs.iter().filter(|dir| !order.is_root(dir) && Some(*dir) != place.case.as_ref());
    for dir in inner {
        let siblings = disk::list(dir.parent()?).unwrap_or_default();
        let holders = siblings.iter().filter(|sibling| {
            // A renamed file or module takes the folders below it along.
            let own = order.dirs.iter().filter_map(|own| own.strip_prefix(dir).ok());
            !order.dirs.contains(sibling)
                && own.into_iter().any(|below| sibling.join(below).join(key).exists())
        });
        if let Some(holder) = holders.min() {
            let (holder, dir) = (place.show(holder), place.show(dir));
            return Some(format!(
                "it is under {holder}; if that was this test's before a rename, rename it to {dir}"
            ));
        }
    }
    None
}
