//! Lists what a copy will hold. This step only reads.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, FileType, Permissions};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{SPECIAL_FILE, message, paths, platform};

use super::symlinks::{self, SymlinkCopy, Tree, Walk};
use super::tree_copy::TreeCopy;

/// The most levels of folders that are copied.
const MAX_DEPTH: usize = 256;

pub(super) struct PlannedEntry {
    pub from: PathBuf,
    pub to: PathBuf,
    pub kind: EntryKind,
}

pub(super) enum EntryKind {
    /// The next `contents` entries lie inside it.
    Dir {
        permissions: Permissions,
        contents: usize,
    },
    File,
    Link {
        text: PathBuf,
    },
}

impl PlannedEntry {
    /// How many of the entries that follow it lie inside it.
    pub fn count_inside(&self) -> usize {
        match self.kind {
            EntryKind::Dir { contents, .. } => contents,
            EntryKind::File | EntryKind::Link { .. } => 0,
        }
    }
}

pub(super) struct TreeLister<'a> {
    copy: &'a TreeCopy<'a>,
    entries: Vec<PlannedEntry>,
    walk: Walk,
    /// Where the walk is, as `skip` sees it: from the top, by the names in the source.
    way: PathBuf,
    /// What is copied from below the destination.
    sources_in_dest: BTreeSet<PathBuf>,
}

impl<'a> TreeLister<'a> {
    pub fn new(copy: &'a TreeCopy) -> Self {
        Self {
            copy,
            entries: Vec::new(),
            walk: Walk::default(),
            way: PathBuf::new(),
            sources_in_dest: BTreeSet::new(),
        }
    }

    /// Every entry, each folder before its contents.
    pub fn list(mut self) -> Result<Vec<PlannedEntry>> {
        let TreeCopy { source, dest, .. } = *self.copy;
        let metadata = fs::metadata(source).context("copy", source)?;
        if metadata.is_dir() {
            self.add_tree(source, dest.to_owned())?;
        } else if paths::resolve(source) == dest || paths::resolve_parent(source) == dest {
            return Err(Error::invalid_input(message!("cannot copy {source} onto itself", source)));
        } else {
            self.add(source.to_owned(), dest.to_owned(), metadata.file_type())?;
        }
        self.require_no_source_overwritten()?;
        Ok(self.entries)
    }

    /// The same for a source that is a link inside `folder`, whose copy is at `copy`.
    pub fn list_link_in(mut self, dir: &Path, copy: PathBuf) -> Result<Vec<PlannedEntry>> {
        let link = paths::resolve_parent(self.copy.source);
        self.walk.trees.push(Tree { real: paths::resolve(dir), copy });
        self.walk.open.extend(link.parent().map(Path::to_owned));
        self.add_link(link, self.copy.dest.to_owned())?;
        Ok(self.entries)
    }

    /// Merged into one of its own parents, a source could overwrite itself.
    fn require_no_source_overwritten(&self) -> Result<()> {
        for entry in &self.entries {
            if self.sources_in_dest.contains(&entry.to) {
                let PlannedEntry { from, to, .. } = entry;
                return Err(Error::invalid_input(message!(
                    "cannot copy {from}: it would overwrite {to}, which is also being copied",
                    from,
                    to
                )));
            }
        }
        Ok(())
    }

    fn note_source(&mut self, real: PathBuf) {
        if real.starts_with(self.copy.dest) {
            self.sources_in_dest.insert(real);
        }
    }

    fn add_tree(&mut self, source: &Path, to: PathBuf) -> Result<()> {
        let real = platform::canonicalize(source).context("copy", source)?;
        let dest = self.copy.dest;
        if dest.starts_with(&real) {
            return Err(Error::invalid_input(message!(
                "cannot copy {source} to {dest}: the destination is inside the source",
                source,
                dest
            )));
        }
        let top = self.entries.len();
        self.walk.trees.push(Tree { real: real.clone(), copy: to.clone() });
        self.add_dir(real.clone(), to)?;
        self.walk.trees.pop();
        // As it was named, which may be by a link.
        self.entries[top].from = source.to_owned();
        self.note_source(real);
        Ok(())
    }

    fn add(&mut self, from: PathBuf, to: PathBuf, kind: FileType) -> Result<()> {
        if kind.is_file() {
            self.entries.push(PlannedEntry { from, to, kind: EntryKind::File });
            Ok(())
        } else if kind.is_dir() {
            self.add_dir(from, to)
        } else if kind.is_symlink() {
            self.add_link(from, to)
        } else {
            Err(Error::invalid_input(message!("cannot copy {from}: it is {SPECIAL_FILE}", from)))
        }
    }

    fn add_dir(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        if self.walk.open.len() > MAX_DEPTH {
            return Err(Error::invalid_input(message!(
                "cannot copy {source}: its directories are nested more than {MAX_DEPTH} levels \
                 deep",
                source = self.copy.source
            )));
        }
        let permissions = platform::writable(&fs::metadata(&from).context("copy", &from)?);
        let children = self.children_to_copy(&from)?;
        self.require_distinct_names(&from, &children)?;

        let index = self.entries.len();
        let kind = EntryKind::Dir { permissions, contents: 0 };
        self.entries.push(PlannedEntry { from: from.clone(), to: to.clone(), kind });
        self.walk.open.push(from.clone());
        for Child { name, kind } in children {
            let child_from = from.join(&name);
            let child_to = to.join(self.copy.names.new_name(&name));
            if kind.is_file() {
                self.add(child_from, child_to, kind)?;
            } else {
                self.way.push(name);
                self.add(child_from, child_to, kind)?;
                self.way.pop();
            }
        }
        self.walk.open.pop();

        let added = self.entries.len() - index - 1;
        if let EntryKind::Dir { contents, .. } = &mut self.entries[index].kind {
            *contents = added;
        }
        Ok(())
    }

    fn children_to_copy(&self, dir: &Path) -> Result<Vec<Child>> {
        let skips = &self.copy.names.skips;
        let mut children = Vec::new();
        for entry in fs::read_dir(dir).context("read the directory", dir)? {
            let entry = entry.context("read the directory", dir)?;
            let name = entry.file_name();
            let kind = entry.file_type().context("read the directory", dir)?;
            if skips.is_empty() || !skips.matches(&self.way.join(&name), kind.is_dir()) {
                children.push(Child { name, kind });
            }
        }
        Ok(children)
    }

    fn require_distinct_names(&self, dir: &Path, children: &[Child]) -> Result<()> {
        let names = self.copy.names;
        for (_, new_name) in &names.renames {
            let mut same_name =
                children.iter().filter(|child| names.new_name(&child.name) == new_name);
            if let (Some(one), Some(other)) = (same_name.next(), same_name.next()) {
                return Err(Error::invalid_input(message!(
                    "cannot copy {dir}: both {one} and {other} would be named {new_name}\n\
                     hint: leave one of them out with `skip`",
                    dir,
                    one = format!("{:?}", one.name),
                    other = format!("{:?}", other.name),
                    new_name = format!("{new_name:?}")
                )));
            }
        }
        Ok(())
    }

    fn add_link(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        match symlinks::decide(&self.walk, self.copy.names, self.copy.checked_in, &from, &to)? {
            SymlinkCopy::AsLink(text) => {
                self.entries.push(PlannedEntry { from, to, kind: EntryKind::Link { text } });
                Ok(())
            }
            SymlinkCopy::AsTarget => {
                let target = fs::metadata(&from).context("follow the symlink", &from)?;
                if target.is_dir() {
                    return self.add_tree(&from, to);
                }
                self.note_source(paths::resolve(&from));
                self.add(from, to, target.file_type())
            }
        }
    }
}

/// An entry of a folder in the source.
struct Child {
    name: OsString,
    kind: FileType,
}
