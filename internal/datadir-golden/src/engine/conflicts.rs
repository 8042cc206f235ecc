//! Finds the merge conflict markers that Git leaves in a file, and resolves the conflicts.

/// Git's default length of a marker. The attribute `conflict-marker-size` can make it longer.
const MARKER_LENGTH: usize = 7;

/// The part of a file that a line belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Common,
    Ours,
    /// The common ancestor, which Git shows in the `diff3` conflict style.
    Base,
    Theirs,
}

/// Returns the number of the first line that opens or closes a conflict, counting from 1.
///
/// The separator `=======` does not count, because such a line may also underline a heading.
pub fn first_marker(text: &str) -> Option<usize> {
    let index = text.lines().position(|line| is_marker(line, '<') || is_marker(line, '>'))?;
    Some(index + 1)
}

/// Returns the ways to resolve the conflicts in `text`: with both sides, with ours, and with
/// theirs. For a text without conflicts, returns only that text.
pub fn resolutions(text: &str) -> Vec<String> {
    if first_marker(text).is_none() {
        return vec![text.to_owned()];
    }
    let choices: [&[Region]; 3] =
        [&[Region::Ours, Region::Theirs], &[Region::Ours], &[Region::Theirs]];
    choices.iter().map(|sides| resolve(text, sides)).collect()
}

/// Removes the markers, and keeps only these sides of each conflict.
fn resolve(text: &str, sides: &[Region]) -> String {
    let mut resolved = String::new();
    let mut region = Region::Common;
    for line in text.split_inclusive('\n') {
        match region {
            _ if is_marker(line, '<') => region = Region::Ours,
            _ if is_marker(line, '>') => region = Region::Common,
            Region::Ours if is_marker(line, '|') => region = Region::Base,
            Region::Ours | Region::Base if is_marker(line, '=') => region = Region::Theirs,
            _ if region == Region::Common || sides.contains(&region) => resolved.push_str(line),
            _ => {}
        }
    }
    resolved
}

fn is_marker(line: &str, sign: char) -> bool {
    if !line.starts_with(sign) {
        return false;
    }
    let label = line.trim_start_matches(sign);
    line.len() - label.len() >= MARKER_LENGTH
        && (label.is_empty() || label.starts_with([' ', '\n']))
}
