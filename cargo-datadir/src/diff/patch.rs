//! Formats a change as a unified diff that `git apply` accepts.

use std::path::Path;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use datadir_common::paths;
use datadir_golden::review::{Contents, FileChange};

use super::contents::{read_if_text, show_sizes};
use super::highlight;
use super::hunks::{self, Line};
use crate::terminal;
use crate::workspace::Workspace;

const ORDINARY_MODE: u32 = 0o100644;
const EXECUTABLE_MODE: u32 = 0o100755;
const SYMLINK_MODE: u32 = 0o120000;

/// Who will read the patch.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    /// Invisible characters are shown as symbols, and the patch is colored if color is on.
    Person,
    /// The patch reproduces text files byte for byte.
    Program,
}

impl Audience {
    fn styled(self, style: Style, line: &str) -> String {
        match self {
            Self::Person => format!("{style}{line}{style:#}\n"),
            Self::Program => format!("{line}\n"),
        }
    }
}

/// A file or a symlink, as Git represents it.
struct Blob {
    mode: u32,
    size: u64,
    /// The contents, or `None` if they are not UTF-8 or contain a NUL byte.
    text: Option<String>,
}

impl Blob {
    fn read(contents: &Contents) -> Result<Self> {
        Ok(match contents {
            Contents::File { path, size, is_executable } => Self {
                mode: if *is_executable { EXECUTABLE_MODE } else { ORDINARY_MODE },
                size: *size,
                text: read_if_text(path)?.and_then(to_utf8),
            },
            Contents::Symlink { target } => {
                let bytes = paths::portable(target);
                Self { mode: SYMLINK_MODE, size: bytes.len() as u64, text: to_utf8(bytes) }
            }
        })
    }
}

fn to_utf8(bytes: Vec<u8>) -> Option<String> {
    String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'))
}

pub fn render_file(file: &FileChange, workspace: &Workspace, audience: Audience) -> Result<String> {
    let old = file.old.as_ref().map(Blob::read).transpose()?;
    let new = file.new.as_ref().map(Blob::read).transpose()?;
    let name = paths::relative(&workspace.real_dir, &file.path);
    if old.iter().chain(&new).any(|blob| blob.text.is_none()) {
        // Avoid Git's own wording, "Binary files a and b differ", which would make `git apply`
        // reject the whole patch.
        let sizes = show_sizes(old.map(|blob| blob.size), new.map(|blob| blob.size));
        let mut line = format!("Binary file {}: {sizes}", quoted("", &name));
        if let Some(Contents::File { path, .. }) = &file.new {
            line += &format!("; new file: {}", quoted("", path));
        }
        return Ok(audience.styled(Style::new().bold(), &line));
    }
    Ok(match (&old, &new) {
        // Git represents a change between a file and a symlink as a deletion followed by a
        // creation.
        (Some(old), Some(new)) if (old.mode == SYMLINK_MODE) != (new.mode == SYMLINK_MODE) => {
            render_texts(&name, Some(old), None, true, audience)
                + &render_texts(&name, None, Some(new), true, audience)
        }
        _ => render_texts(&name, old.as_ref(), new.as_ref(), false, audience),
    })
}

fn render_texts(
    name: &Path,
    old: Option<&Blob>,
    new: Option<&Blob>,
    changes_type: bool,
    audience: Audience,
) -> String {
    let marks_words = audience == Audience::Person && terminal::stdout_has_color();
    let hunks = hunks::between(text_of(old), text_of(new), marks_words);
    let old_name = quoted("a/", name);
    let new_name = quoted("b/", name);

    let mut header = Vec::new();
    // Use Git's extended header only if a plain diff cannot express the change. With that header,
    // `git apply` resolves the path from the repository root, which may not be the workspace root.
    let mode = |blob: Option<&Blob>| blob.map_or(ORDINARY_MODE, |blob| blob.mode);
    let needs_modes = changes_type || mode(old) != mode(new) || mode(old) == SYMLINK_MODE;
    if needs_modes || hunks.is_empty() {
        header.push(format!("diff --git {old_name} {new_name}"));
        header.extend(mode_lines(old, new));
    }
    if hunks.is_empty() {
        // This file has no `---` and `+++` lines. End its header with a blank line, or Git would
        // take the next file's `---` and `+++` lines as part of this header.
        header.push(String::new());
    } else {
        header.push(name_line("---", old.map(|_| &*old_name)));
        header.push(name_line("+++", new.map(|_| &*new_name)));
    }

    let mut patch = String::new();
    for line in header {
        patch += &audience.styled(Style::new().bold(), &line);
    }
    for hunk in hunks {
        patch += &render_hunk(&hunk, audience);
    }
    patch
}

fn text_of(blob: Option<&Blob>) -> &str {
    blob.and_then(|blob| blob.text.as_deref()).unwrap_or_default()
}

fn mode_lines(old: Option<&Blob>, new: Option<&Blob>) -> Vec<String> {
    match (old, new) {
        (None, Some(new)) => vec![format!("new file mode {:o}", new.mode)],
        (Some(old), None) => vec![format!("deleted file mode {:o}", old.mode)],
        (Some(old), Some(new)) if old.mode != new.mode => {
            vec![format!("old mode {:o}", old.mode), format!("new mode {:o}", new.mode)]
        }
        _ => Vec::new(),
    }
}

fn name_line(marker: &str, name: Option<&str>) -> String {
    match name {
        // The tab marks the end of a name that contains spaces.
        Some(name) if name.contains(' ') => format!("{marker} {name}\t"),
        Some(name) => format!("{marker} {name}"),
        None => format!("{marker} /dev/null"),
    }
}

fn render_hunk(hunk: &[Line], audience: Audience) -> String {
    let old = range(hunk[0].old_index, hunk.iter().filter(|line| line.is_in_old()).count());
    let new = range(hunk[0].new_index, hunk.iter().filter(|line| line.is_in_new()).count());
    let mut patch = audience.styled(AnsiColor::Cyan.on_default(), &format!("@@ -{old} +{new} @@"));
    for line in hunk {
        let text = line.text();
        let shown = match audience {
            Audience::Person => highlight::line(line),
            Audience::Program => text.trim_end_matches('\n').to_owned(),
        };
        patch += &audience.styled(highlight::style_of(line), &format!("{}{shown}", line.sign()));
        if !text.ends_with('\n') {
            patch += "\\ No newline at end of file\n";
        }
    }
    patch
}

/// Formats a range for a hunk header. Lines are numbered from 1, and an empty range uses the number
/// of the line before it.
fn range(index: usize, length: usize) -> String {
    let start = if length == 0 { index } else { index + 1 };
    format!("{start},{length}")
}

/// Formats a path so that Git can parse it. A path that contains a control character, `"`, `\` or
/// invalid UTF-8 is quoted, with octal escapes for those bytes and for all non-ASCII bytes.
fn quoted(prefix: &str, path: &Path) -> String {
    let bytes = [prefix.as_bytes(), &paths::portable(path)].concat();
    let is_special = |character: char| character.is_control() || matches!(character, '"' | '\\');
    if let Ok(plain) = str::from_utf8(&bytes)
        && !plain.contains(is_special)
    {
        return plain.to_owned();
    }
    let mut escaped = String::new();
    for byte in bytes {
        let character = char::from(byte);
        if byte.is_ascii() && !is_special(character) {
            escaped.push(character);
        } else {
            escaped += &format!("\\{byte:03o}");
        }
    }
    format!("\"{escaped}\"")
}
