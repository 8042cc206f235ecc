//! Which files are scripts or settings. No journal shows what those need.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::exempt_files::ExemptFiles;
use super::inventory::Inventory;
use super::mentions::MentionSource;
use crate::workspace::Workspace;

/// Rust files count if no target reaches them, as with a fuzzer in a workspace of its own.
const SCRIPT_EXTENSIONS: &[&str] = &[
    "sh", "bash", "zsh", "fish", "nu", "ps1", "bat", "cmd", "py", "rb", "pl", "lua", "js", "mjs",
    "cjs", "ts", "rs", "mk", "cmake", "bzl", "bazel", "nix", "just",
];
/// In lower case.
const SCRIPT_NAMES: &[&str] = &[
    "makefile",
    "gnumakefile",
    "makefile.toml",
    "justfile",
    "dockerfile",
    "cmakelists.txt",
    ".gitlab-ci.yml",
];

/// `others` are no test data. A script may also lie among the `suspects`, beside what it makes.
pub fn find<'a>(
    others: &[&'a Path],
    candidates: &[&'a Path],
    workspace: &Workspace,
    inventory: &Inventory,
    exempt: &ExemptFiles,
) -> Vec<(&'a Path, MentionSource)> {
    let classify = |file: &Path| {
        if exempt.is_code(file) || inventory.symlinks.contains(file) {
            return None;
        }
        kind_of(file, workspace)
    };
    let mut found = Vec::new();
    for &file in others {
        if let Some(source) = classify(file) {
            found.push((file, source));
        }
    }
    for &file in candidates {
        if classify(file) == Some(MentionSource::Script) {
            found.push((file, MentionSource::Script));
        }
    }
    found
}

/// Settings mention files as data does.
fn kind_of(file: &Path, workspace: &Workspace) -> Option<MentionSource> {
    let name = file.file_name()?.to_string_lossy().to_lowercase();
    if SCRIPT_NAMES.contains(&name.as_str()) {
        return Some(MentionSource::Script);
    }
    let Some((_, extension)) = name.rsplit_once('.') else {
        return has_shebang(file).then_some(MentionSource::Script);
    };
    match extension {
        // Such as `.github/workflows/ci.yml`.
        "yml" | "yaml" if workspace.show(file.parent()?).starts_with('.') => {
            Some(MentionSource::Script)
        }
        "yml" | "yaml" | "toml" => Some(MentionSource::Data),
        _ if SCRIPT_EXTENSIONS.contains(&extension) => Some(MentionSource::Script),
        _ => None,
    }
}

fn has_shebang(file: &Path) -> bool {
    let Ok(mut file) = File::open(file) else { return false };
    let mut start = [0; 2];
    file.read_exact(&mut start).is_ok() && start == *b"#!"
}
