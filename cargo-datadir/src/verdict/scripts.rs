//! Which files are scripts or settings. No journal shows what those need.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::inventory::Inventory;
use super::mentions::Mentioner;
use super::unlisted::Unlisted;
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
pub fn among<'a>(
    others: &[&'a Path],
    suspects: &[&'a Path],
    workspace: &Workspace,
    inventory: &Inventory,
    unlisted: &Unlisted,
) -> Vec<(&'a Path, Mentioner)> {
    let classify = |file: &Path| {
        if unlisted.is_code(file) || inventory.links.contains(file) {
            return None;
        }
        kind_of(file, workspace)
    };
    let mut found = Vec::new();
    for &file in others {
        if let Some(mentioner) = classify(file) {
            found.push((file, mentioner));
        }
    }
    for &file in suspects {
        if classify(file) == Some(Mentioner::Script) {
            found.push((file, Mentioner::Script));
        }
    }
    found
}

/// Settings mention files as data does.
fn kind_of(file: &Path, workspace: &Workspace) -> Option<Mentioner> {
    let name = file.file_name()?.to_string_lossy().to_lowercase();
    if SCRIPT_NAMES.contains(&name.as_str()) {
        return Some(Mentioner::Script);
    }
    let Some((_, extension)) = name.rsplit_once('.') else {
        return has_shebang(file).then_some(Mentioner::Script);
    };
    match extension {
        // Such as `.github/workflows/ci.yml`.
        "yml" | "yaml" if workspace.show(file.parent()?).starts_with('.') => {
            Some(Mentioner::Script)
        }
        "yml" | "yaml" | "toml" => Some(Mentioner::Data),
        _ if SCRIPT_EXTENSIONS.contains(&extension) => Some(Mentioner::Script),
        _ => None,
    }
}

fn has_shebang(file: &Path) -> bool {
    let Ok(mut file) = File::open(file) else { return false };
    let mut start = [0; 2];
    file.read_exact(&mut start).is_ok() && start == *b"#!"
}
