//! Which files are scripts or settings. No journal shows what those need.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::inventory::Inventory;
use super::mentions::Mentioner;
use super::unlisted::Unlisted;
use crate::workspace::Workspace;

/// Rust files count if no target reaches them, as with a fuzzer in a workspace of its own.
const EXTENSIONS: &str =
    "sh bash zsh fish nu ps1 bat cmd py rb pl lua js mjs cjs ts rs mk cmake bzl bazel nix just";
const NAMES: &str =
    "makefile gnumakefile makefile.toml justfile dockerfile cmakelists.txt .gitlab-ci.yml";

/// `others` are no test data. A script may also lie among the `suspects`, beside what it makes.
pub fn among<'a>(
    others: &[&'a Path],
    suspects: &[&'a Path],
    workspace: &Workspace,
    inventory: &Inventory,
    unlisted: &Unlisted,
) -> Vec<(&'a Path, Mentioner)> {
    let classify = |file: &'a Path, may_be_settings| {
        let name = file.file_name()?.to_string_lossy().to_lowercase();
        let has = |list: &str, wanted: &str| list.split(' ').any(|known| known == wanted);
        let is_script = match name.rsplit_once('.').map(|(_, extension)| extension) {
            _ if unlisted.is_code(file) || inventory.links.contains(file) => false,
            _ if has(NAMES, &name) => true,
            // Such as `.github/workflows/ci.yml`.
            Some("yml" | "yaml") if workspace.show(file.parent()?).starts_with('.') => true,
            Some("yml" | "yaml" | "toml") if may_be_settings => {
                return Some((file, Mentioner::Data));
            }
            Some(extension) => has(EXTENSIONS, extension),
            None => has_shebang(file),
        };
        is_script.then_some((file, Mentioner::Script))
    };
    let others = others.iter().filter_map(|file| classify(file, true));
    others.chain(suspects.iter().filter_map(|file| classify(file, false))).collect()
}

fn has_shebang(file: &Path) -> bool {
    let mut start = [0; 2];
    File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"#!"
}
