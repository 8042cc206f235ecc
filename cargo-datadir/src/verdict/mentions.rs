//! The other half of the fifth row: files that a script or a needed file mentions.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use datadir_common::text;

use super::layout::Layout;
use super::names::{Names, Reach, Tree};
use super::pattern::{self, Pattern};
use crate::workspace::Workspace;

/// How much of a file is read.
const LIMIT: u64 = 16 << 20;
/// Rust files count if no target reaches them, as with a fuzzer in a workspace of its own.
const SCRIPT_EXTENSIONS: &str =
    "sh bash zsh fish nu ps1 bat cmd py rb pl lua js mjs cjs ts rs mk cmake bzl bazel nix just";
const SCRIPT_NAMES: &str =
    "makefile gnumakefile makefile.toml justfile dockerfile cmakelists.txt build";

pub fn is_script(file: &Path, workspace: &Workspace) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has = |list: &str, wanted: &str| list.split(' ').any(|known| known == wanted);
    has(SCRIPT_NAMES, &name)
        || match name.rsplit_once('.') {
            // Those of CI systems, such as `.github/workflows/ci.yml` and `.gitlab-ci.yml`.
            Some((_, "yml" | "yaml")) => workspace.show(file).starts_with('.'),
            Some((_, extension)) => has(SCRIPT_EXTENSIONS, extension),
            None => read(file, 2).is_ok_and(|start| start == b"#!"),
        }
}

/// Reads files for their mentions of some suspects: files that would otherwise be unused.
pub struct Mentions<'a> {
    workspace: &'a Workspace,
    /// The suspects and their folders.
    entries: HashSet<&'a Path>,
    /// Of their names. Most words have none of these, and cost only the look-up.
    stems: HashSet<&'a str>,
    extensions: HashSet<&'a str>,
    as_paths: Names,
    as_keys: Tree,
}

impl<'a> Mentions<'a> {
    pub fn of(suspects: &[&'a Path], workspace: &'a Workspace) -> Self {
        let entries: HashSet<&Path> = suspects.iter().flat_map(|file| file.ancestors()).collect();
        let names = || entries.iter().filter_map(|entry| entry.file_name()?.to_str());
        Self {
            workspace,
            stems: names().filter_map(|name| name.split('.').next()).collect(),
            extensions: names().filter_map(|name| Some(name.rsplit_once('.')?.1)).collect(),
            entries,
            as_paths: Names::default(),
            as_keys: Tree::default(),
        }
    }

    pub fn read(&mut self, file: &Path, is_script: bool) -> Result<()> {
        let bytes = match read(file, LIMIT) {
            // What cannot be opened tells nothing to a test either.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            bytes => bytes.with_context(|| format!("cannot read {}", file.display()))?,
        };
        let contents = text::decode(&bytes).map(|(contents, _)| contents);
        let contents = contents.unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        let words =
            pattern::words(&contents).filter(|word| self.may_name_a_suspect(word, is_script));
        for word in words.collect::<HashSet<_>>() {
            self.add(word, file, is_script);
        }
        Ok(())
    }

    fn may_name_a_suspect(&self, word: &str, is_script: bool) -> bool {
        let name = word.rsplit(['/', '\\']).find(|name| !name.is_empty()).unwrap_or(word);
        let has_hole = name.contains('*') || (is_script && name.contains(['{', '$']));
        match name.rsplit_once('.') {
            Some((_, extension)) if has_hole => self.extensions.contains(extension),
            None if has_hole => name != word,
            _ => name.split('.').next().is_some_and(|stem| self.stems.contains(stem)),
        }
    }

    fn add(&mut self, word: &str, file: &Path, is_script: bool) {
        let reason: Rc<str> = format!("{} mentions it", self.workspace.show(file)).into();
        if !word.contains(['.', '/', '\\']) {
            // A bare word counts as in `import util`: for a neighbour of that name, or of that kind.
            let neighbour = file.with_file_name(word);
            let same_kind = neighbour.with_extension(file.extension().unwrap_or_default());
            if self.entries.contains(&*neighbour) || self.entries.contains(&*same_kind) {
                let (folder, pattern) = (file.with_file_name(""), Pattern::new(word));
                self.as_paths.add(&folder, &pattern, Reach::OrdinaryFolder, &reason);
            }
            return;
        }
        let pattern = Pattern::new(word);
        // `cp -R tests/data out` needs the whole folder. A CI file's `paths: tests/**` does not.
        let reach = match pattern.known_names() {
            0 => return,
            2.. if is_script => Reach::SearchedFolder,
            _ => Reach::OrdinaryFolder,
        };
        if reach < Reach::SearchedFolder && word.ends_with("**") {
            return;
        }
        for folder in file.ancestors().skip(1) {
            self.as_paths.add(folder, &pattern, reach, &reason);
            if folder == self.workspace.folder {
                break;
            }
        }
        if !word.contains('*') {
            self.as_keys.add(&pattern, Reach::OrdinaryFolder, &reason);
        }
    }

    pub fn into_names(mut self, layout: &Layout) -> Names {
        let folders = layout.key_folders.iter().flatten();
        let folders: Vec<&PathBuf> =
            folders.filter(|it| self.entries.contains(it.as_path())).collect();
        self.as_paths.share(self.as_keys, folders);
        self.as_paths
    }
}

fn read(file: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Room for a small file, so that one call reads it.
    let mut bytes = Vec::with_capacity(8192);
    File::open(file)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
