//! Lists the entries that a copy will contain. This step writes nothing.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, FileType, Permissions};
use std::path::{Path, PathBuf};

use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{SPECIAL_FILE, message, paths, platform};

use super::symlinks::{self, SymlinkCopy, Tree, Walk};
use super::tree_copy::TreeCopy;

/// The maximum depth of a directory tree that can be copied.
const MAX_DEPTH: usize = 256;

/// A file, directory or symlink that is to be copied.
pub(super) struct PlannedEntry {
    pub from: PathBuf,
    pub to: PathBuf,
    pub kind: EntryKind,
}

pub(super) enum EntryKind {
    /// A directory. The next `contents` entries in the list are inside it.
    Dir {
        permissions: Permissions,
        contents: usize,
    },
    File,
    Symlink {
        target: PathBuf,
    },
}

impl PlannedEntry {
    /// Returns how many of the following entries in the list are inside this one.
    pub fn count_inside(&self) -> usize {
        match self.kind {
            EntryKind::Dir { contents, .. } => contents,
            EntryKind::File | EntryKind::Symlink { .. } => 0,
        }
    }
}

/// The state of the walk over the source of one copy.
pub(super) struct TreeLister<'a> {
    copy: &'a TreeCopy<'a>,
    entries: Vec<PlannedEntry>,
    walk: Walk,
    /// The current directory, relative to the source and before any renames. `skip` patterns are
    /// matched against it.
    relative: PathBuf,
    /// The canonical paths of the source and of the followed symlinks' targets, if they are inside
    /// the destination and so could be overwritten.
    sources_in_dest: BTreeSet<PathBuf>,
}

impl<'a> TreeLister<'a> {
    pub fn new(copy: &'a TreeCopy) -> Self {
        Self {
            copy,
            entries: Vec::new(),
            walk: Walk::default(),
            relative: PathBuf::new(),
            sources_in_dest: BTreeSet::new(),
        }
    }

    /// Lists every entry. Each directory comes before its contents.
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

    /// Like [`list`](Self::list), for a source that is a symlink inside `dir`. The copy of `dir` is
    /// at `dir_dest`.
    pub fn list_symlink_in(mut self, dir: &Path, dir_dest: PathBuf) -> Result<Vec<PlannedEntry>> {
        let symlink = paths::resolve_parent(self.copy.source);
        self.walk.trees.push(Tree { canonical: paths::resolve(dir), copy: dir_dest });
        self.walk.open.extend(symlink.parent().map(Path::to_owned));
        self.add_symlink(symlink, self.copy.dest.to_owned())?;
        Ok(self.entries)
    }

    /// Checks that the copy does not overwrite its own source, which can happen when a directory is
    /// merged into one of its parents.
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

    fn note_source(&mut self, canonical: PathBuf) {
        if canonical.starts_with(self.copy.dest) {
            self.sources_in_dest.insert(canonical);
        }
    }

    fn add_tree(&mut self, source: &Path, to: PathBuf) -> Result<()> {
        let canonical = platform::canonicalize(source).context("copy", source)?;
        let dest = self.copy.dest;
        if dest.starts_with(&canonical) {
            return Err(Error::invalid_input(message!(
                "cannot copy {source} to {dest}: the destination is inside the source",
                source,
                dest
            )));
        }
        let root_index = self.entries.len();
        self.walk.trees.push(Tree { canonical: canonical.clone(), copy: to.clone() });
        self.add_dir(canonical.clone(), to)?;
        self.walk.trees.pop();
        // Keep the path as the caller wrote it, even if it is a symlink.
        self.entries[root_index].from = source.to_owned();
        self.note_source(canonical);
        Ok(())
    }

    fn add(&mut self, from: PathBuf, to: PathBuf, kind: FileType) -> Result<()> {
        if kind.is_file() {
            self.entries.push(PlannedEntry { from, to, kind: EntryKind::File });
            Ok(())
        } else if kind.is_dir() {
            self.add_dir(from, to)
        } else if kind.is_symlink() {
            self.add_symlink(from, to)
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
                self.relative.push(name);
                self.add(child_from, child_to, kind)?;
                self.relative.pop();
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
            if skips.is_empty() || !skips.matches(&self.relative.join(&name), kind.is_dir()) {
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

    fn add_symlink(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        match symlinks::decide(&self.walk, self.copy.names, self.copy.checked_in, &from, &to)? {
            SymlinkCopy::AsSymlink(target) => {
                self.entries.push(PlannedEntry { from, to, kind: EntryKind::Symlink { target } });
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

/// An entry of a directory in the source.
struct Child {
    name: OsString,
    kind: FileType,
}
