//! The pending changes, as `cargo datadir` shows, accepts and rejects them.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::disk::{self, fields, paths, skips::Skips};
use crate::error::{Context, Error, Result, Shown};
use crate::golden::checkout::PendingFolder;
use crate::golden::display::diff::{self, Style};
use crate::golden::display::files;
use crate::golden::options::Options;
use crate::golden::trees::{Difference, Leaf, LeafKind};
use crate::golden::update::change::{Action, Change, Edit, Shape};
use crate::golden::update::{apply, pending, rules};
use crate::platform;
use crate::run::Run;
use crate::settings::Settings;

/// What one review has put aside.
pub struct Pending {
    folder: PendingFolder,
    workspace: &'static Path,
    changes: Vec<PendingChange>,
}

/// One golden file, tree or recording.
#[derive(Clone)]
pub struct PendingChange {
    /// The file that describes it.
    description: PathBuf,
    entry: PathBuf,
    test: String,
    is_new: bool,
}

impl PendingChange {
    /// Its real path in the checkout.
    pub fn entry(&self) -> &Path {
        &self.entry
    }

    /// The test that made it.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// Whether nothing was stored there.
    pub fn is_new(&self) -> bool {
        self.is_new
    }
}

/// A description, read back.
struct Described {
    change: Change<'static>,
    test: String,
    fingerprint: u64,
}

#[allow(clippy::missing_errors_doc, reason = "each error names its cause")]
impl Pending {
    /// There are no changes if the journal's folder is absent.
    pub fn open(journal: &Path, workspace: &Path) -> Result<Self> {
        let folder = PendingFolder::new(journal, workspace);
        let descriptions =
            if folder.changes().exists() { disk::list(&folder.changes())? } else { Vec::new() };
        let mut pending =
            Self { folder, workspace: Box::leak(workspace.into()), changes: Vec::new() };
        // Drafts have an extension.
        for description in descriptions.into_iter().filter(|path| path.extension().is_none()) {
            let Described { change, test, .. } = pending.read(&description)?;
            pending.changes.push(PendingChange {
                description,
                entry: change.entry,
                test,
                is_new: change.is_new,
            });
        }
        pending.changes.sort_by(|a, b| (&a.entry, &a.test).cmp(&(&b.entry, &b.test)));
        Ok(pending)
    }

    /// Those that are still pending, by path.
    pub fn changes(&self) -> Vec<PendingChange> {
        self.changes.iter().filter(|change| change.description.exists()).cloned().collect()
    }

    /// How the change differs from the checkout as it is now.
    pub fn diff(&self, change: &PendingChange, color: bool) -> Result<String> {
        let (Change { entry, shape, edits, .. }, style) =
            (self.read(&change.description)?.change, Style { color });
        let options = Options { exact: true, ..Options::default() };
        let mut stored = apply::stored_leaves(&entry, &shape)?;
        let mut differences = Vec::new();
        for Edit { path, action } in edits {
            let actual = if let Action::Copy(leaf) = action { Some(leaf) } else { None };
            differences.push(Difference { expected: stored.remove(&path), path, actual });
        }
        let mut text = match (&shape, differences.as_slice()) {
            (Shape::Tree(_), _) => files::of_tree(&differences, &options, style)?,
            (_, [Difference { expected: Some(_), actual: Some(new), .. }]) => {
                files::of_file(&Leaf::follow(&entry)?, new, &options, style)?
            }
            _ => String::new(),
        };
        // A mismatch only names a new file, but a reviewer must see it.
        for Difference { path, expected, actual } in &differences {
            if let (None, Some(new)) = (expected, actual)
                && text.lines().count() < 2 * diff::MOST_LINES
            {
                if shape.skips().is_some() {
                    text += &format!("\n{}\n", path.display());
                }
                text += &match (new.text_beside(new)?, &new.kind) {
                    (Some([(contents, _), _]), _) if !contents.is_empty() => {
                        diff::of_texts("", &contents, style)
                    }
                    (_, LeafKind::File { length, .. }) => format!("a file of {length} bytes\n"),
                    (_, LeafKind::Link { text }) => format!("a link to {}\n", text.display()),
                };
            }
        }
        Ok(text.replace(crate::error::MARK, ""))
    }

    /// Whether the stored entry has changed since the review.
    pub fn is_stale(&self, change: &PendingChange) -> Result<bool> {
        self.read(&change.description)?.is_stale()
    }

    /// Stores the change, and returns the notice.
    pub fn accept(&self, accepted: &PendingChange) -> Result<String> {
        let described = self.read(&accepted.description)?;
        rules::check_accepted(&described.change, described.is_stale()?)?;
        // A file and a tree around it may both be pending. Storing the one must not make the other stale.
        let mut neighbours = Vec::new();
        for other in self.overlapping(accepted) {
            let other_described = self.read(&other.description)?;
            if !other_described.is_stale()? {
                neighbours.push((other, other_described));
            }
        }
        let notice = apply::store(
            &described.change,
            Run::get(self.workspace, Settings::get()?)?,
            "accepted",
        )?;
        self.reject(accepted)?;
        for (other, Described { mut change, test, .. }) in neighbours {
            change.is_new = disk::inspect(&change.entry)?.is_none();
            let fingerprint = pending::fingerprint(&change.entry, &change.shape)?;
            pending::save(
                &other.description,
                &pending::describe(&self.folder, &change, &test, fingerprint),
            )?;
        }
        Ok(notice)
    }

    /// Drops the change.
    pub fn reject(&self, change: &PendingChange) -> Result<()> {
        fs::remove_file(&change.description).context("remove", &change.description)
    }

    fn overlapping(&self, change: &PendingChange) -> Vec<&PendingChange> {
        let from = |path: &Path| {
            self.changes.partition_point(|other| other.entry.as_path() < path)..self.changes.len()
        };
        let mut indices = BTreeSet::new();
        for above in change.entry.ancestors() {
            indices.extend(from(above).take_while(|&index| self.changes[index].entry == above));
        }
        indices.extend(
            from(&change.entry)
                .take_while(|&index| self.changes[index].entry.starts_with(&change.entry)),
        );
        let others = indices.into_iter().map(|index| &self.changes[index]);
        others
            .filter(|other| other.description != change.description && other.description.exists())
            .collect()
    }

    fn read(&self, description: &Path) -> Result<Described> {
        let text = fs::read_to_string(description).context("read", description)?;
        self.parse(&text).ok_or_else(|| {
            let message = format!(
                "the pending change {} is damaged, or from another version; review again",
                description.shown()
            );
            Error::new(ErrorKind::InvalidData, message)
        })
    }

    fn parse(&self, text: &str) -> Option<Described> {
        let mut records =
            text.strip_prefix(pending::HEADING)?.strip_suffix('\n')?.split('\n').map(fields::split);
        let [_, shape, entry, age, fingerprint, test, remark] =
            <[Vec<u8>; 7]>::try_from(records.next()??).ok()?;
        let entry =
            paths::normalize(&self.folder.workspace.join(platform::path_from_bytes(&entry)));
        let string = |bytes: Vec<u8>| String::from_utf8(bytes).ok();
        let (mut skips, mut edits) = (Vec::new(), Vec::new());
        for record in records {
            let [kind, value] = <[Vec<u8>; 2]>::try_from(record?).ok()?;
            let path = platform::path_from_bytes(&value);
            match &kind[..] {
                b"skip" => skips.push(string(value)?),
                b"remove" => edits.push(Edit { path, action: Action::Remove }),
                b"write" => {
                    let leaf =
                        Leaf::at(&self.folder.written(&paths::below(&entry, &path))).ok()??;
                    edits.push(Edit { path, action: Action::Copy(leaf) });
                }
                _ => return None,
            }
        }
        let shape = match &shape[..] {
            b"file" => Shape::File,
            b"recording" => Shape::Recording,
            b"tree" => Shape::Tree(Skips::new(&skips).ok()?),
            _ => return None,
        };
        let change = Change { entry, shape, is_new: age == b"new", edits, remark: string(remark)? };
        Some(Described {
            change,
            test: string(test)?,
            fingerprint: string(fingerprint)?.parse().ok()?,
        })
    }
}

impl Described {
    fn is_stale(&self) -> Result<bool> {
        Ok(pending::fingerprint(&self.change.entry, &self.change.shape)? != self.fingerprint)
    }
}
