//! Identifies scripts and configuration files. No journal shows which data files they need.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::exempt_files::ExemptFiles;
use super::inventory::Inventory;
use super::mentions::MentionSource;
use crate::workspace::Workspace;

/// The extensions of scripts. A Rust file is a script only if none of this workspace's Cargo
/// targets includes it. An example is a fuzz target in a separate workspace.
const SCRIPT_EXTENSIONS: &[&str] = &[
    "sh", "bash", "zsh", "fish", "nu", "ps1", "bat", "cmd", "py", "rb", "pl", "lua", "js", "mjs",
    "cjs", "ts", "rs", "mk", "cmake", "bzl", "bazel", "nix", "just",
];
/// The names of scripts, in lowercase.
const SCRIPT_NAMES: &[&str] = &[
    "makefile",
    "gnumakefile",
    "makefile.toml",
    "justfile",
    "dockerfile",
    "cmakelists.txt",
    ".gitlab-ci.yml",
];

/// Returns the scripts and configuration files among `others`, the files that are not test data.
/// Also returns the scripts among `candidates`, because a script can be stored next to the data
/// that it generates.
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

/// Classifies a file by its name or shebang line. Returns `Script` for a script, `Data` for a
/// configuration file, and `None` for any other file.
fn kind_of(file: &Path, workspace: &Workspace) -> Option<MentionSource> {
    let name = file.file_name()?.to_string_lossy().to_lowercase();
    if SCRIPT_NAMES.contains(&name.as_str()) {
        return Some(MentionSource::Script);
    }
    let Some((_, extension)) = name.rsplit_once('.') else {
        return has_shebang(file).then_some(MentionSource::Script);
    };
    match extension {
        // This is probably a CI workflow, such as `.github/workflows/ci.yml`.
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
