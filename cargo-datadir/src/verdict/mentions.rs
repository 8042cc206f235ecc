//! Files that a script or a needed file mentions.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};
use datadir_common::{paths, text};
use percent_encoding::percent_decode_str;

use super::inventory::Inventory;
use super::layout::DataLayout;
use super::template::{self, PathTemplate};
use super::template_index::{MatchScope, TemplateIndex, Trie};
use crate::workspace::Workspace;

/// How much of a file is read.
const MAX_READ_LENGTH: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum MentionSource {
    /// It may name a whole search folder, or have variables in a name.
    Script,
    Data,
}

/// Reads files for their mentions of some suspects: files that would otherwise be unused.
pub struct MentionScanner<'a> {
    workspace: &'a Workspace,
    inventory: &'a Inventory,
    waiting: Vec<(&'a Path, MentionSource)>,
    /// The suspects that have never been waiting.
    unread: HashSet<&'a Path>,
    /// The suspects and their folders.
    entries: HashSet<&'a Path>,
    /// Of their names. Most words have none of these, and cost only the look-up.
    stems: HashSet<&'a str>,
    extensions: HashSet<&'a str>,
    as_paths: TemplateIndex,
    as_keys: Trie,
}

impl<'a> MentionScanner<'a> {
    pub fn new(
        candidates: &[&'a Path],
        workspace: &'a Workspace,
        inventory: &'a Inventory,
    ) -> Self {
        let entries: HashSet<&Path> = candidates.iter().flat_map(|file| file.ancestors()).collect();
        let mut stems = HashSet::new();
        let mut extensions = HashSet::new();
        for name in entries.iter().filter_map(|entry| entry.file_name()?.to_str()) {
            stems.extend(name.split('.').next());
            extensions.extend(name.rsplit_once('.').map(|(_, extension)| extension));
        }
        Self {
            workspace,
            inventory,
            waiting: Vec::new(),
            unread: candidates.iter().copied().collect(),
            stems,
            extensions,
            entries,
            as_paths: TemplateIndex::default(),
            as_keys: Trie::default(),
        }
    }

    pub fn read_all(&mut self, files: Vec<(&'a Path, MentionSource)>) -> Result<()> {
        self.waiting = files;
        while let Some((file, source)) = self.waiting.pop() {
            if !self.inventory.symlinks.contains(file) {
                self.read(file, source)?;
            }
        }
        Ok(())
    }

    /// Reads a suspect that is named outright in this same round. Otherwise a long chain of files,
    /// each of which names the next, would cost a pass over all the suspects for each of them.
    fn follow(&mut self, path: &Path) {
        let candidate = self.unread.take(&*paths::normalize(path));
        self.waiting.extend(candidate.map(|file| (file, MentionSource::Data)));
    }

    fn read(&mut self, file: &Path, source: MentionSource) -> Result<()> {
        let contents = match read_start(file) {
            // What cannot be opened tells nothing to a test either.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            contents => contents.with_context(|| format!("cannot read {}", file.display()))?,
        };
        let mut words = HashSet::new();
        for word in template::words(&contents) {
            for spelling in [Cow::from(word)].into_iter().chain(from_url(word)) {
                if self.may_name_a_candidate(&spelling, source) {
                    words.insert(spelling);
                }
            }
        }
        for word in words {
            self.add(&word, file, source);
            // `import pkg.util` needs `pkg/util.py`, and perhaps more of `pkg`.
            if !word.contains(['/', '\\', '*'])
                && let Some((package, _)) = word.split_once('.')
                && !package.is_empty()
            {
                self.add(&word.replace('.', "/"), file, MentionSource::Data);
                self.add(package, file, MentionSource::Data);
            }
        }
        Ok(())
    }

    fn may_name_a_candidate(&self, word: &str, source: MentionSource) -> bool {
        let name = word.rsplit(['/', '\\']).find(|name| !name.is_empty()).unwrap_or(word);
        let has_variable = source == MentionSource::Script && name.contains(['{', '$']);
        let has_wildcard = has_variable || name.contains('*');
        match name.rsplit_once('.') {
            Some((_, extension)) if has_wildcard => self.extensions.contains(extension),
            None if has_wildcard => name != word,
            _ => name.split('.').next().is_some_and(|stem| self.stems.contains(stem)),
        }
    }

    fn add(&mut self, word: &str, file: &Path, source: MentionSource) {
        let reason: Rc<str> = format!("{} mentions it", self.workspace.show(file)).into();
        if word.contains(['.', '/', '\\']) {
            self.add_path(word, file, source, &reason);
        } else {
            self.add_bare_word(word, file, &reason);
        }
    }

    /// It counts as in `import util`: for a neighbour of that name, or of that name and the same kind.
    fn add_bare_word(&mut self, word: &str, file: &Path, reason: &Rc<str>) {
        let sibling = file.with_file_name(word);
        let same_kind = sibling.with_extension(file.extension().unwrap_or_default());
        let is_other_candidate = |path: &Path| path != file && self.entries.contains(path);
        if is_other_candidate(&sibling) || is_other_candidate(&same_kind) {
            let dir = file.with_file_name("");
            self.as_paths.add(&dir, &PathTemplate::new(word), MatchScope::OrdinaryDir, reason);
            self.follow(&same_kind);
        }
    }

    fn add_path(&mut self, word: &str, file: &Path, source: MentionSource, reason: &Rc<str>) {
        let template = PathTemplate::new(word);
        // `cp -R tests/data out` needs the whole folder. A CI file's `paths: tests/**` does not.
        let scope = match template.known_names() {
            0 => return,
            2.. if source == MentionSource::Script => MatchScope::SearchedDir,
            _ if word.ends_with("**") => return,
            _ => MatchScope::OrdinaryDir,
        };
        for dir in file.ancestors().skip(1) {
            self.as_paths.add(dir, &template, scope, reason);
            self.follow(&dir.join(word));
            if dir == self.workspace.dir {
                break;
            }
        }
        if !word.contains('*') {
            self.as_keys.add(&template, MatchScope::OrdinaryDir, reason);
        }
    }

    pub fn into_index(mut self, layout: &DataLayout) -> TemplateIndex {
        let key_dirs = layout.key_dirs.iter().flatten();
        let with_candidates = key_dirs.filter(|dir| self.entries.contains(dir.as_path()));
        self.as_paths.share(self.as_keys, with_candidates);
        self.as_paths
    }
}

/// `a b.png` for `a%20b.png?v=2`; `None` if the word has neither an escape nor a query.
fn from_url(word: &str) -> Option<Cow<'_, str>> {
    if !word.contains(['?', '%']) {
        return None;
    }
    let path = word.split('?').next()?;
    Some(percent_decode_str(path).decode_utf8_lossy())
}

/// As text, whatever it is: a binary file may hold a name too.
fn read_start(file: &Path) -> io::Result<String> {
    // Room for a small file, so that one call reads it.
    let mut bytes = Vec::with_capacity(8192);
    File::open(file)?.take(MAX_READ_LENGTH).read_to_end(&mut bytes)?;
    Ok(match text::decode(&bytes) {
        Ok((contents, _)) => contents,
        Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
    })
}
