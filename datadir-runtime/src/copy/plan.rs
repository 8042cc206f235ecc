//! Lists what a copy will hold. This step only reads.

use std::fs::{self, FileType, Metadata, Permissions};
use std::path::{Path, PathBuf};

use super::link::{self, LinkCopy, Surroundings, Tree, Walk};
use super::names::NameRules;
use crate::disk::size::DEEPEST;
use crate::disk::{SPECIAL_FILE, paths};
use crate::error::{Context, Error, Result, Shown};
use crate::platform;

pub(super) struct PlannedEntry {
    pub from: PathBuf,
    pub to: PathBuf,
    pub kind: EntryKind,
}

pub(super) enum EntryKind {
    /// The next `contents` entries lie inside it.
    Folder {
        permissions: Permissions,
        contents: usize,
    },
    File,
    Link {
        text: PathBuf,
    },
}

pub(super) struct Planner<'a> {
    source: &'a Path,
    dest: &'a Path,
    names: &'a NameRules,
    surroundings: Option<Surroundings<'a>>,
    entries: Vec<PlannedEntry>,
    walk: Walk,
    /// The walk's folder as `skip` sees it: from the top, by its names in the source.
    way: PathBuf,
    /// What is copied from below the destination.
    sources_in_dest: Vec<PathBuf>,
}

impl<'a> Planner<'a> {
    pub fn new(
        source: &'a Path,
        dest: &'a Path,
        names: &'a NameRules,
        surroundings: Option<Surroundings<'a>>,
    ) -> Self {
        let (entries, walk, way, sources_in_dest) = Default::default();
        Self { source, dest, names, surroundings, entries, walk, way, sources_in_dest }
    }

    /// Every entry, each folder before its contents.
    pub fn list(mut self) -> Result<Vec<PlannedEntry>> {
        let Self { source, dest, .. } = self;
        let metadata = fs::metadata(source).context("copy", source)?;
        if metadata.is_dir() {
            self.add_tree(source, dest.to_owned(), &metadata)?;
        } else {
            // Only something that exists can be the source, and most destinations do not.
            if dest.exists()
                && (paths::resolve(source) == dest || paths::resolve_parent(source) == dest)
            {
                return Err(Error::refusal(format!("cannot copy {} onto itself", source.shown())));
            }
            self.add(source.to_owned(), dest.to_owned(), metadata.file_type())?;
        }
        // Merged into one of its own parents, a source could overwrite itself.
        for source in &self.sources_in_dest {
            if let Some(entry) = self.entries.iter().find(|entry| entry.to == *source) {
                let (from, source) = (entry.from.shown(), source.shown());
                return Err(Error::refusal(format!(
                    "cannot copy {from}: it would land on {source}, which is being copied"
                )));
            }
        }
        Ok(self.entries)
    }

    /// The same for a source that is a link inside `folder`, whose copy is at `copy`.
    pub fn list_link_in(mut self, (folder, copy): (&Path, PathBuf)) -> Result<Vec<PlannedEntry>> {
        let link = paths::resolve_parent(self.source);
        self.walk.trees.push(Tree { real: paths::resolve(folder), copy });
        self.walk.open.extend(link.parent().map(Path::to_owned));
        self.add_link(link, self.dest.to_owned())?;
        Ok(self.entries)
    }

    fn add_tree(&mut self, source: &Path, to: PathBuf, metadata: &Metadata) -> Result<()> {
        let real = platform::canonicalize(source).context("copy", source)?;
        let dest = self.dest;
        if dest.starts_with(&real) {
            let (source, dest) = (source.shown(), dest.shown());
            return Err(Error::refusal(format!(
                "cannot copy {source} to {dest}: the destination is inside the source"
            )));
        }
        self.walk.trees.push(Tree { real: real.clone(), copy: to.clone() });
        let top = self.entries.len();
        self.add_folder(real.clone(), to, metadata)?;
        // As it was named, which may be by a link.
        source.clone_into(&mut self.entries[top].from);
        self.walk.trees.pop();
        if real.starts_with(dest) {
            self.sources_in_dest.push(real);
        }
        Ok(())
    }

    fn add(&mut self, from: PathBuf, to: PathBuf, kind: FileType) -> Result<()> {
        if kind.is_file() {
            self.entries.push(PlannedEntry { from, to, kind: EntryKind::File });
            Ok(())
        } else if kind.is_dir() {
            let metadata = fs::metadata(&from).context("copy", &from)?;
            self.add_folder(from, to, &metadata)
        } else if kind.is_symlink() {
            self.add_link(from, to)
        } else {
            Err(Error::refusal(format!("cannot copy {}: it is {SPECIAL_FILE}", from.shown())))
        }
    }

    fn add_folder(&mut self, from: PathBuf, to: PathBuf, metadata: &Metadata) -> Result<()> {
        if self.walk.open.len() > DEEPEST {
            let source = self.source.shown();
            return Err(Error::refusal(format!(
                "cannot copy {source}: its folders nest more than {DEEPEST} levels deep"
            )));
        }
        let permissions = platform::writable(metadata);
        let has_skips = !self.names.skips.is_empty();
        let mut children = Vec::new();
        for child in fs::read_dir(&from).context("read the folder", &from)? {
            let child = child.context("read the folder", &from)?;
            let name = child.file_name();
            let kind = child.file_type().context("read the folder", &from)?;
            if !has_skips || !self.names.skips.names(&self.way.join(&name), kind.is_dir()) {
                children.push((name, kind));
            }
        }
        for (_, target) in &self.names.renames {
            let mut sources =
                children.iter().filter(|(name, _)| self.names.new_name(name) == target);
            if let (Some((one, _)), Some((other, _))) = (sources.next(), sources.next()) {
                return Err(Error::refusal(format!(
                    "cannot copy {}: both {one:?} and {other:?} would be named {target:?}; skip one",
                    from.shown()
                )));
            }
        }

        let index = self.entries.len();
        self.entries.push(PlannedEntry {
            from: from.clone(),
            to: to.clone(),
            kind: EntryKind::Folder { permissions, contents: 0 },
        });
        self.walk.open.push(from.clone());
        for (name, kind) in children {
            let (from, to) = (from.join(&name), to.join(self.names.new_name(&name)));
            if kind.is_file() {
                self.add(from, to, kind)?;
            } else {
                self.way.push(name);
                self.add(from, to, kind)?;
                self.way.pop();
            }
        }
        self.walk.open.pop();
        let added = self.entries.len() - index - 1;
        if let EntryKind::Folder { contents, .. } = &mut self.entries[index].kind {
            *contents = added;
        }
        Ok(())
    }

    fn add_link(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        match link::decide(&self.walk, self.names, self.surroundings, &from, &to)? {
            LinkCopy::AsLink(text) => {
                self.entries.push(PlannedEntry { from, to, kind: EntryKind::Link { text } });
                Ok(())
            }
            LinkCopy::AsTarget => {
                let target = fs::metadata(&from).context("follow the link", &from)?;
                if target.is_dir() {
                    return self.add_tree(&from, to, &target);
                }
                self.sources_in_dest
                    .extend(Some(paths::resolve(&from)).filter(|real| real.starts_with(self.dest)));
                self.add(from, to, target.file_type())
            }
        }
    }
}
