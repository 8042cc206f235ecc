//! Finds the files whose names appear in other files.
//!
//! A file is unknown if it is mentioned by a script, a configuration file, or any file that is
//! used, is unknown, or matches `keep` or `exclude`.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};
use datadir_common::{paths, text};
use datadir_fs::incomplete::{self, Incomplete};
use percent_encoding::percent_decode_str;

use super::inventory::Inventory;
use super::layout::DataLayout;
use super::template::{self, PathTemplate};
use super::template_index::{MatchScope, TemplateIndex, Trie};
use crate::workspace::Workspace;

/// How many bytes at the start of each file are searched.
const MAX_READ_LENGTH: u64 = 16 << 20;

/// The kind of file that is searched for mentions.
#[derive(Clone, Copy, PartialEq)]
pub enum MentionSource {
    /// A script, which can name a whole search directory, and can use variables in file names.
    Script,
    /// A data file or a configuration file.
    Data,
}

/// Searches files for mentions of the candidates, which are the files that would otherwise be
/// unused.
pub struct MentionScanner<'a> {
    workspace: &'a Workspace,
    inventory: &'a Inventory,
    /// The files that still have to be searched.
    waiting: Vec<(&'a Path, MentionSource)>,
    /// The candidates that [`follow`](Self::follow) has not queued yet.
    unread: HashSet<&'a Path>,
    /// The candidates and all their ancestors.
    entries: HashSet<&'a Path>,
    /// The stems of the names in `entries`. Most words in a searched file match no stem, so one
    /// lookup is enough to reject them.
    stems: HashSet<&'a str>,
    /// The extensions of the names in `entries`, for checking a word such as `*.json`.
    extensions: HashSet<&'a str>,
    /// The mentions, as paths relative to the directories above the file that contains them.
    as_paths: TemplateIndex,
    /// The mentions, as keys that may be looked up in any search directory.
    as_keys: Trie,
    /// The first file that could not be searched because it is a Git LFS pointer.
    pub lfs_pointer: Option<Incomplete>,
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
            lfs_pointer: None,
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

    /// Queues `path` to be searched by the current call of `read_all`, if it is a candidate. This
    /// is an optimization: if `a` mentions `b`, `b` mentions `c`, and so on, each file would
    /// otherwise need a new scanner and another pass over all the candidates.
    fn follow(&mut self, path: &Path) {
        let candidate = self.unread.take(&*paths::normalize(path));
        self.waiting.extend(candidate.map(|file| (file, MentionSource::Data)));
    }

    fn read(&mut self, file: &Path, source: MentionSource) -> Result<()> {
        let contents = match read_start(file) {
            // It is safe to skip this file, because a test could not read it either.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            contents => contents.with_context(|| format!("failed to read {}", file.display()))?,
        };
        if self.lfs_pointer.is_none() && contents.starts_with(incomplete::POINTER_START) {
            self.lfs_pointer = Incomplete::check_contents(file);
        }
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
            // `import pkg.util` needs `pkg/util.py`, and possibly other files in `pkg`.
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
            // `cases/*` may name a candidate, but `*` or `$name` alone would match every file.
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

    /// Adds a word without a dot or a slash, as in `import util`. It mentions a sibling of `file`
    /// that has this name, either exactly or with the extension of `file`.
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
        // Only a script can name a whole search directory, and only with at least two components,
        // as in `cp -R tests/data out`. Any other word that ends in `**` is ignored, because a glob
        // such as `paths: tests/**` in a CI workflow does not mean that the files are read.
        let scope = match template.count_names_with_text() {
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
        // As a key, a glob such as `*.txt` would match files in every search directory.
        if !word.contains('*') {
            self.as_keys.add(&template, MatchScope::OrdinaryDir, reason);
        }
    }

    /// Returns an index of the mentions that were found.
    pub fn into_index(mut self, layout: &DataLayout) -> TemplateIndex {
        let key_dirs = layout.key_dirs.iter().flatten();
        let with_candidates = key_dirs.filter(|dir| self.entries.contains(dir.as_path()));
        self.as_paths.share(self.as_keys, with_candidates);
        self.as_paths
    }
}

/// Decodes a URL such as `a%20b.png?v=2` to `a b.png`. Returns `None` if `word` has no escape and
/// no query.
fn from_url(word: &str) -> Option<Cow<'_, str>> {
    if !word.contains(['?', '%']) {
        return None;
    }
    let path = word.split('?').next()?;
    Some(percent_decode_str(path).decode_utf8_lossy())
}

/// Reads the start of a file as text. Binary files are read too, because they can contain file
/// names.
fn read_start(file: &Path) -> io::Result<String> {
    // Reserve enough space to read a small file with one system call.
    let mut bytes = Vec::with_capacity(8192);
    File::open(file)?.take(MAX_READ_LENGTH).read_to_end(&mut bytes)?;
    Ok(match text::decode(&bytes) {
        Ok((contents, _)) => contents,
        Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
    })
}
