//! Files that a script or a needed file mentions.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use datadir_common::{paths, text};
use percent_encoding::percent_decode_str;

use super::inventory::Inventory;
use super::layout::Layout;
use super::names::{Names, Reach, Tree};
use super::pattern::{self, Pattern};
use crate::workspace::Workspace;

/// How much of a file is read.
const LIMIT: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Mentioner {
    /// It may name a whole search folder, or have variables in a name.
    Script,
    Data,
}

/// Reads files for their mentions of some suspects: files that would otherwise be unused.
pub struct Mentions<'a> {
    workspace: &'a Workspace,
    inventory: &'a Inventory,
    waiting: Vec<(&'a Path, Mentioner)>,
    /// The suspects that have never been waiting.
    unread: HashSet<&'a Path>,
    /// The suspects and their folders.
    entries: HashSet<&'a Path>,
    /// Of their names. Most words have none of these, and cost only the look-up.
    stems: HashSet<&'a str>,
    extensions: HashSet<&'a str>,
    as_paths: Names,
    as_keys: Tree,
}

impl<'a> Mentions<'a> {
    pub fn of(suspects: &[&'a Path], workspace: &'a Workspace, inventory: &'a Inventory) -> Self {
        let entries: HashSet<&Path> = suspects.iter().flat_map(|file| file.ancestors()).collect();
        let names = || entries.iter().filter_map(|entry| entry.file_name()?.to_str());
        Self {
            workspace,
            inventory,
            waiting: Vec::new(),
            unread: suspects.iter().copied().collect(),
            stems: names().filter_map(|name| name.split('.').next()).collect(),
            extensions: names().filter_map(|name| Some(name.rsplit_once('.')?.1)).collect(),
            entries,
            as_paths: Names::default(),
            as_keys: Tree::default(),
        }
    }

    pub fn read_all(&mut self, files: Vec<(&'a Path, Mentioner)>) -> Result<()> {
        self.waiting = files;
        while let Some((file, mentioner)) = self.waiting.pop() {
            if !self.inventory.links.contains(file) {
                self.read(file, mentioner == Mentioner::Script)?;
            }
        }
        Ok(())
    }

    /// Reads a suspect that is named outright in this same round. Otherwise a long chain of files,
    /// each of which names the next, would cost a pass over all the suspects for each of them.
    fn follow(&mut self, path: &Path) {
        let suspect = self.unread.take(&*paths::normalize(path));
        self.waiting.extend(suspect.map(|file| (file, Mentioner::Data)));
    }

    fn read(&mut self, file: &Path, is_script: bool) -> Result<()> {
        let bytes = match read_start(file) {
            // What cannot be opened tells nothing to a test either.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            bytes => bytes.with_context(|| format!("cannot read {}", file.display()))?,
        };
        let contents = text::decode(&bytes).map(|(contents, _)| contents);
        let contents = contents.unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        let words = pattern::words(&contents).flat_map(|word| [Some(word.into()), from_url(word)]);
        let words =
            words.flatten().filter(|word: &Cow<str>| self.may_name_a_suspect(word, is_script));
        for word in words.collect::<HashSet<_>>() {
            self.add(&word, file, is_script);
            // `import pkg.util` needs `pkg/util.py`, and perhaps more of `pkg`.
            if let Some((first, _)) =
                word.split_once('.').filter(|_| !word.contains(['/', '\\', '*']))
                && !first.is_empty()
            {
                self.add(&word.replace('.', "/"), file, false);
                self.add(first, file, false);
            }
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
            let is_other_suspect = |path: &Path| path != file && self.entries.contains(path);
            if is_other_suspect(&neighbour) || is_other_suspect(&same_kind) {
                let (folder, pattern) = (file.with_file_name(""), Pattern::new(word));
                self.as_paths.add(&folder, &pattern, Reach::OrdinaryFolder, &reason);
                self.follow(&same_kind);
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
            self.follow(&folder.join(word));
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

/// `a b.png` for `a%20b.png?v=2`; `None` if the word has neither an escape nor a query.
fn from_url(word: &str) -> Option<Cow<'_, str>> {
    let path = word.contains(['?', '%']).then(|| word.split('?').next())??;
    Some(percent_decode_str(path).decode_utf8_lossy())
}

fn read_start(file: &Path) -> io::Result<Vec<u8>> {
    // Room for a small file, so that one call reads it.
    let mut bytes = Vec::with_capacity(8192);
    File::open(file)?.take(LIMIT).read_to_end(&mut bytes)?;
    Ok(bytes)
}
