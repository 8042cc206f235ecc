//! Lists what a copy will hold. This step only reads.

use std::fs::{self, FileType, Metadata, Permissions};
use std::path::{Path, PathBuf};

use super::Job;
use super::link::{self, Fate, Tree};
use crate::disk::{SPECIAL_FILE, paths};
use crate::error::{Context, Error, Result};
use crate::platform;

const DEEPEST: usize = 256;

pub(super) struct Entry {
    pub from: PathBuf,
    pub to: PathBuf,
    pub kind: Kind,
}

pub(super) enum Kind {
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

/// Every entry, each folder before its contents.
pub(super) fn list(job: &Job) -> Result<Vec<Entry>> {
    let metadata = fs::metadata(job.source).context("copy", job.source)?;
    let mut planner = Planner {
        job,
        entries: Vec::new(),
        trees: Vec::new(),
        open: Vec::new(),
        sources_in_dest: Vec::new(),
    };
    if metadata.is_dir() {
        planner.add_tree(job.source, job.dest.to_owned(), &metadata)?;
    } else {
        // Only something that exists can be the source, and most destinations do not.
        let is_source = |path: PathBuf| path == job.dest;
        if job.dest.exists()
            && (is_source(paths::resolve(job.source)) || is_source(paths::locate(job.source)))
        {
            return Err(Error::refusal(format!(
                "cannot copy {} onto itself",
                job.source.display()
            )));
        }
        planner.add(job.source.to_owned(), job.dest.to_owned(), metadata.file_type())?;
    }
    // Merged into one of its own parents, a source could overwrite itself.
    for source in &planner.sources_in_dest {
        if let Some(entry) = planner.entries.iter().find(|entry| entry.to == *source) {
            let (from, source) = (entry.from.display(), source.display());
            return Err(Error::refusal(format!(
                "cannot copy {from}: it would land on {source}, which is being copied"
            )));
        }
    }
    Ok(planner.entries)
}

struct Planner<'a> {
    job: &'a Job<'a>,
    entries: Vec<Entry>,
    /// The source, then each folder outside it that the walk has entered through a link.
    trees: Vec<Tree>,
    /// The real folders that the walk is inside.
    open: Vec<PathBuf>,
    /// What is copied from below the destination.
    sources_in_dest: Vec<PathBuf>,
}

impl Planner<'_> {
    fn add_tree(&mut self, source: &Path, to: PathBuf, metadata: &Metadata) -> Result<()> {
        let real = platform::canonicalize(source).context("copy", source)?;
        let dest = self.job.dest;
        if dest.starts_with(&real) {
            let (source, dest) = (source.display(), dest.display());
            return Err(Error::refusal(format!(
                "cannot copy {source} to {dest}: the destination is inside the source"
            )));
        }
        self.trees.push(Tree { real: real.clone(), copy: to.clone() });
        let top = self.entries.len();
        self.add_folder(real.clone(), to, metadata)?;
        // As it was named, which may be by a link.
        source.clone_into(&mut self.entries[top].from);
        self.trees.pop();
        if real.starts_with(dest) {
            self.sources_in_dest.push(real);
        }
        Ok(())
    }

    fn add(&mut self, from: PathBuf, to: PathBuf, kind: FileType) -> Result<()> {
        if kind.is_file() {
            self.entries.push(Entry { from, to, kind: Kind::File });
            Ok(())
        } else if kind.is_dir() {
            let metadata = fs::metadata(&from).context("copy", &from)?;
            self.add_folder(from, to, &metadata)
        } else if kind.is_symlink() {
            self.add_link(from, to)
        } else {
            Err(Error::refusal(format!("cannot copy {}: it is {SPECIAL_FILE}", from.display())))
        }
    }

    fn add_folder(&mut self, from: PathBuf, to: PathBuf, metadata: &Metadata) -> Result<()> {
        if self.open.len() > DEEPEST {
            let source = self.job.source.display();
            return Err(Error::refusal(format!(
                "cannot copy {source}: its folders nest more than {DEEPEST} levels deep"
            )));
        }
        let permissions = platform::writable(metadata);
        let mut children = Vec::new();
        for child in fs::read_dir(&from).context("read the folder", &from)? {
            let child = child.context("read the folder", &from)?;
            let name = child.file_name();
            if !self.job.names.skips(&name) {
                children.push((name, child.file_type().context("read the folder", &from)?));
            }
        }
        for (_, target) in &self.job.names.renames {
            let mut sources =
                children.iter().filter(|(name, _)| self.job.names.new_name(name) == target);
            if let (Some((one, _)), Some((other, _))) = (sources.next(), sources.next()) {
                return Err(Error::refusal(format!(
                    "cannot copy {}: both {one:?} and {other:?} would be named {target:?}; skip one",
                    from.display()
                )));
            }
        }

        let index = self.entries.len();
        self.entries.push(Entry {
            from: from.clone(),
            to: to.clone(),
            kind: Kind::Folder { permissions, contents: 0 },
        });
        self.open.push(from.clone());
        for (name, kind) in children {
            self.add(from.join(&name), to.join(self.job.names.new_name(&name)), kind)?;
        }
        self.open.pop();
        let added = self.entries.len() - index - 1;
        if let Kind::Folder { contents, .. } = &mut self.entries[index].kind {
            *contents = added;
        }
        Ok(())
    }

    fn add_link(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        match link::fate(self.job, &self.trees, &self.open, &from, &to)? {
            Fate::Link(text) => {
                self.entries.push(Entry { from, to, kind: Kind::Link { text } });
                Ok(())
            }
            Fate::CopyTarget => {
                let target = fs::metadata(&from).context("follow the link", &from)?;
                if target.is_dir() {
                    return self.add_tree(&from, to, &target);
                }
                self.sources_in_dest.extend(
                    Some(paths::resolve(&from)).filter(|real| real.starts_with(self.job.dest)),
                );
                self.add(from, to, target.file_type())
            }
        }
    }
}
