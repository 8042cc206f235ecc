//! Suggests a correction for a misspelled name.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use datadir_fs::message::Message;
use datadir_fs::{message, sync};

use super::context::{Missing, Search};

/// The edit distance that is assigned to a name that differs only in its extension. It is greater
/// than that of any typo, so typos are suggested first.
const OTHER_EXTENSION: usize = 3;

/// The number of times that each large directory has been listed for a hint.
static HINT_LISTINGS: LazyLock<Mutex<HashMap<PathBuf, usize>>> = LazyLock::new(Mutex::default);

/// The rules for which entries may be suggested.
#[derive(Default)]
struct Candidates<'a> {
    /// Whether a name that differs only in its extension counts as similar.
    any_extension: bool,
    /// The test's case, which is never suggested because the test already has it.
    case: Option<&'a Path>,
}

/// An existing entry whose path is similar to the key.
struct SimilarEntry {
    /// The total edit distance of its components, ignoring letter case.
    distance: usize,
    /// Its path relative to the directory that was searched.
    key: PathBuf,
}

pub(super) fn hint(search: &Search, dirs: &[PathBuf], missing: Missing) -> Option<Message> {
    let key = missing.key()?;
    let candidates = Candidates {
        any_extension: matches!(missing, Missing::Input(_)),
        case: search.hint_context.case.as_deref(),
    };
    let wanted = PathBuf::from(key.path().to_string_lossy().replace('\\', "/"));
    let similar = dirs.iter().filter_map(|dir| Some((dir, candidates.nearest(dir, &wanted)?)));
    let (dir, SimilarEntry { distance, key }) = similar.min_by_key(|(_, entry)| entry.distance)?;

    let dir = search.location.in_package(dir);
    Some(if key == wanted {
        message!("use `/` instead of `\\` in the key: \"{key}\" is in {dir}", key, dir)
    } else if distance == 0 {
        message!("\"{key}\" in {dir} differs only in letter case", key, dir)
    } else {
        message!("did you mean \"{key}\" in {dir}?", key, dir)
    })
}

/// Returns an existing directory whose path is similar to the absolute path `absent`.
#[cfg(feature = "golden")]
pub(crate) fn similar_dir(absent: &Path) -> Option<PathBuf> {
    let existing = absent.ancestors().skip(1).find(|dir| dir.is_dir())?;
    let rest = absent.strip_prefix(existing).ok()?;
    let similar = existing.join(Candidates::default().nearest(existing, rest)?.key);
    (similar != absent && similar.is_dir()).then_some(similar)
}

impl Candidates<'_> {
    /// Returns the entry below `dir` that is reached by choosing the most similar existing name for
    /// each component of `key` in turn.
    fn nearest(&self, dir: &Path, key: &Path) -> Option<SimilarEntry> {
        let mut found = SimilarEntry { distance: 0, key: PathBuf::new() };
        let mut names = key.iter().peekable();
        while let Some(wanted) = names.next() {
            let mut entries = list_for_hint(&dir.join(&found.key));
            // Only exclude the case as the last component, because the key may be inside a case
            // directory.
            if names.peek().is_none() {
                entries.retain(|entry| Some(entry.as_path()) != self.case);
            }
            let (distance, name) = self.nearest_name(&entries, wanted)?;
            found.distance += distance;
            found.key.push(name);
        }
        Some(found)
    }

    fn nearest_name<'e>(
        &self,
        entries: &'e [PathBuf],
        wanted: &OsStr,
    ) -> Option<(usize, &'e OsStr)> {
        let mut similar = Vec::new();
        for name in entries.iter().filter_map(|entry| entry.file_name()) {
            if name == wanted {
                return Some((0, name));
            }
            if let Some(distance) = typo_distance(wanted, name) {
                similar.push((distance, name));
            } else if self.any_extension && differs_only_in_extension(wanted, name) {
                similar.push((OTHER_EXTENSION, name));
            }
        }
        similar.into_iter().min()
    }
}

/// Returns the edit distance between two names, ignoring case, if one could be a typo for the
/// other.
fn typo_distance(wanted: &OsStr, name: &OsStr) -> Option<usize> {
    let lowercase = |name: &OsStr| Vec::from_iter(name.to_string_lossy().to_lowercase().chars());
    let wanted = lowercase(wanted);
    let limit = match wanted.len() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let name = lowercase(name);
    (wanted.len().abs_diff(name.len())..=limit)
        .find(|&edits| is_within_edits(&wanted, &name, edits))
}

/// Returns whether at most `edits` edits turn `one` into `other`. An edit inserts, removes or
/// replaces a character, or swaps two adjacent ones.
///
/// The strsim crate can compute this, but it would add about 2% to every user's cold build.
fn is_within_edits(one: &[char], other: &[char], edits: usize) -> bool {
    let after_edit = |one, other| edits > 0 && is_within_edits(one, other, edits - 1);
    match (one, other) {
        ([], rest) | (rest, []) => rest.len() <= edits,
        ([a, one @ ..], [b, other @ ..]) if a == b => is_within_edits(one, other, edits),
        ([a, b, one @ ..], [c, d, other @ ..]) if a == d && b == c && after_edit(one, other) => {
            true
        }
        ([_, one_rest @ ..], [_, other_rest @ ..]) => {
            after_edit(one_rest, other_rest)
                || after_edit(one_rest, other)
                || after_edit(one, other_rest)
        }
    }
}

fn differs_only_in_extension(wanted: &OsStr, name: &OsStr) -> bool {
    let stem = Path::new(name).file_stem();
    stem == Path::new(wanted).file_stem() || stem == Some(wanted)
}

/// Lists a directory, or returns nothing if it is large and has already been listed many times.
///
/// On the first run of a new `each` test, every case lacks its golden file. Listing a large
/// directory again for each case would take minutes.
pub(super) fn list_for_hint(dir: &Path) -> Vec<PathBuf> {
    const LARGE: usize = 50;
    const MAX_LISTINGS: usize = 10;
    let listings = sync::lock(&HINT_LISTINGS).get(dir).copied().unwrap_or(0);
    if listings >= MAX_LISTINGS {
        return Vec::new();
    }
    let entries = datadir_fs::list(dir).unwrap_or_default();
    if entries.len() > LARGE {
        *sync::lock(&HINT_LISTINGS).entry(dir.to_owned()).or_default() += 1;
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longer_names_may_have_more_typos() {
        for (wanted, name, distance) in [
            ("ab", "AB", Some(0)),
            ("ab", "ac", None),
            ("a.txt", "a.tx", Some(1)),
            ("a.txt", "ab.txt", Some(1)),
            ("a.txt", "é.txt", Some(1)),
            ("a.txt", "a.ttx", Some(1)),
            ("a.txt", "b.tx", None),
            ("input.txt", "inptu.text", Some(2)),
            ("input.txt", "output.txt", None),
        ] {
            assert_eq!(typo_distance(wanted.as_ref(), name.as_ref()), distance, "{wanted} {name}");
        }
    }
}
