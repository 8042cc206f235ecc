//! Classifies the files in the data directories as used, unused or unknown.
//!
//! The journals show which files were used, and the source code shows which others might be.
//! Reporting a needed file as unused is the worst possible error, so any doubt makes a file
//! unknown.
//!
//! [`decide`] applies these rules in order, and the first that matches a file decides. Each module
//! documents its rule in detail.
//!
//! | The file | Module | Verdict |
//! |---|---|---|
//! | is ignored by Git | [`inventory`] | not listed |
//! | was used according to a journal | [`used_files`] | used |
//! | is not test data, or matches `keep` or `exclude` | [`exempt_files`] | not listed |
//! | may be used in a way that no journal recorded | [`unrecorded_uses`] | unknown |
//! | may be named by a string in the source code | [`string_literals`] | unknown |
//! | has the same stem as an input, a case, or a file that a string may name | [`stem_index`] | unknown |
//! | is in the directory of an input or a manifest | [`input_dirs`] | unknown |
//! | may be something other than test data | [`maybe_not_data`] | unknown |
//! | is mentioned by a script, a configuration file, or a used, kept or unknown file | [`mentions`] | unknown |
//! | matches none of the above | [`unused_reasons`] | unused |
//!
//! These modules use the following terms. `docs/lookup.md` explains the search directories.
//!
//! - A *key* is the relative path that a test requests, such as `a.txt` in `datadir.read("a.txt")`.
//! - An *input* is a file or directory that datadir returned to a test.
//! - A *kept* file is one that matches the `keep` setting or an `exclude` option.
//! - A *suite* is the set of cases that one `each` option matches.
//! - A *shared root* is a search directory such as `tests/data`, which is not named after a test or
//!   a module.
//! - An *entry* is a path that can be either a file or a directory.

mod call_graph;
mod collect_tests;
mod exempt_files;
mod input_dirs;
mod inventory;
mod layout;
mod maybe_not_data;
mod mentions;
mod scripts;
mod stem_index;
mod string_literals;
mod suite;
mod template;
mod template_index;
mod test;
mod unrecorded_uses;
mod unused_reasons;
mod used_files;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use call_graph::CallGraph;
use datadir_fs::incomplete::Incomplete;
use exempt_files::ExemptFiles;
use input_dirs::InputDirs;
use inventory::Inventory;
use layout::DataLayout;
use maybe_not_data::MaybeNotData;
use mentions::{MentionScanner, MentionSource};
use stem_index::StemIndex;
use unrecorded_uses::UnrecordedUses;
use unused_reasons::UnusedReasons;
use used_files::UsedFiles;

use crate::journal::Invocation;
use crate::source::PackageSource;
use crate::workspace::Workspace;

/// Maps each file to the reason for its verdict.
pub type FileReasons = BTreeMap<PathBuf, String>;

pub struct Verdicts {
    /// The number of used files.
    pub used: usize,
    pub unused: FileReasons,
    pub unknown: FileReasons,
    /// Every file that was examined, including those that are not test data.
    pub files: Vec<PathBuf>,
    /// A needed file that is only a Git LFS pointer. Its real contents may mention any of the
    /// `unused` files.
    pub lfs_pointer: Option<Incomplete>,
}

/// Decides the verdict of every file in the workspace's data directories.
pub fn decide(workspace: &Workspace, invocations: &[Invocation]) -> Result<Verdicts> {
    let sources = PackageSource::read_all(&workspace.packages)?;
    let tests = collect_tests::collect(workspace, &sources, invocations)?;
    let calls = CallGraph::of_packages(&workspace.packages, &sources);
    let layout = DataLayout::new(workspace, &tests);
    let inventory = Inventory::scan(workspace, layout.data_dirs());
    let used = UsedFiles::new(workspace, &tests, &inventory);
    let exempt = ExemptFiles::new(workspace, &layout, &sources, &inventory);

    // Each rule below removes files from the candidates. Those that remain at the end are unused.
    let mut files = Classification::new(&inventory, &layout, &used, &exempt);

    let unrecorded = UnrecordedUses::new(&tests, &workspace.packages, &sources, &calls);
    files.mark_unknown(|file| unrecorded.reason(file));

    let strings =
        string_literals::index_literals(workspace, &sources, &calls, &tests, &layout, &inventory);
    let named = files.mark_unknown(|file| strings.reason(file, &layout));

    let stems = StemIndex::new(&tests, &named, &inventory);
    files.mark_unknown(|file| {
        let original = stems.file_with_same_stem(file, &layout)?;
        Some(format!("it has the same file stem as {}", workspace.show(original)))
    });

    let needed = files.used.iter().chain(&files.unknown).copied();
    let input_dirs = InputDirs::new(&tests, needed, &layout, &exempt);
    files.mark_unknown(|file| input_dirs.reason(file, workspace));

    let dirs_in_use = dirs_of(&files.used);
    let maybe_not_data = MaybeNotData::new(workspace, &layout, &files.used, &dirs_in_use);
    files.mark_unknown(|file| maybe_not_data.reason(file).map(str::to_owned));

    let mut to_scan =
        scripts::find(&files.others, &files.candidates, workspace, &inventory, &exempt);
    let needed = files.used.iter().chain(&files.kept).chain(&files.unknown);
    to_scan.extend(needed.map(|&file| (file, MentionSource::Data)));
    to_scan.extend(used.not_in_inventory.iter().map(|file| (file.as_path(), MentionSource::Data)));
    let mut lfs_pointer = None;
    // A mentioned file can mention others in turn, so repeat until no more are found.
    while !files.candidates.is_empty() && !to_scan.is_empty() {
        let mut mentions = MentionScanner::new(&files.candidates, workspace, &inventory);
        mentions.read_all(to_scan)?;
        lfs_pointer = lfs_pointer.or(mentions.lfs_pointer.take());
        let mentions = mentions.into_index(&layout);
        let mentioned = files.mark_unknown(|file| mentions.reason(file, &layout));
        to_scan = mentioned.into_iter().map(|file| (file, MentionSource::Data)).collect();
    }

    let unused_reasons =
        UnusedReasons::new(&files.candidates, workspace, &layout, &tests, &dirs_in_use);
    Ok(Verdicts {
        used: files.used.len(),
        unused: files
            .candidates
            .iter()
            .map(|&file| (file.to_owned(), unused_reasons.reason(file)))
            .collect(),
        unknown: files.reasons,
        lfs_pointer: lfs_pointer.filter(|_| !files.candidates.is_empty()),
        files: inventory.files,
    })
}

/// The state of the classification. Every file in the inventory is in exactly one of the lists.
#[derive(Default)]
struct Classification<'a> {
    used: Vec<&'a Path>,
    /// The files that match the `keep` setting or an `exclude` option.
    kept: Vec<&'a Path>,
    /// The files that are outside the data directories, or are not test data.
    others: Vec<&'a Path>,
    /// The files that will be reported as unused, unless a later rule matches them.
    candidates: Vec<&'a Path>,
    /// The former candidates that a rule has matched.
    unknown: Vec<&'a Path>,
    /// The reason for each file in `unknown`.
    reasons: FileReasons,
}

impl<'a> Classification<'a> {
    fn new(
        inventory: &'a Inventory,
        layout: &DataLayout,
        used: &UsedFiles,
        exempt: &ExemptFiles,
    ) -> Self {
        let mut files = Self::default();
        for file in &inventory.files {
            let list = match layout.data_dir_of(file) {
                None => &mut files.others,
                Some(_) if used.covers(file) => &mut files.used,
                Some(_) if exempt.is_kept(file) => &mut files.kept,
                Some(dir) if exempt.is_not_test_data(file, dir) => &mut files.others,
                Some(_) => &mut files.candidates,
            };
            list.push(file);
        }
        files
    }

    /// Marks each candidate for which `reason_for` returns a reason as unknown, and returns those
    /// files.
    fn mark_unknown(&mut self, reason_for: impl Fn(&Path) -> Option<String>) -> Vec<&'a Path> {
        let mut unknown = Vec::new();
        self.candidates.retain(|&file| {
            let Some(reason) = reason_for(file) else { return true };
            self.reasons.insert(file.to_owned(), reason);
            unknown.push(file);
            false
        });
        self.unknown.extend(&unknown);
        unknown
    }
}

/// Returns every directory that contains one of `files`, at any depth.
fn dirs_of<'a>(files: &[&'a Path]) -> HashSet<&'a Path> {
    let mut dirs = HashSet::new();
    for file in files {
        for dir in file.ancestors().skip(1) {
            // If a directory is already in the set, so are its ancestors.
            if !dirs.insert(dir) {
                break;
            }
        }
    }
    dirs
}
