//! Sorts the files of the data folders into used, unused and unknown.
//!
//! The journals say what was used, and the source says what else might be. To call a needed file
//! unused is the worst fault, so every doubt makes a file unknown. [`decide`] goes through the table of
//! verdicts in `docs/cargo-datadir.md`, row by row.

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

/// Files, each with a reason.
pub type FileReasons = BTreeMap<PathBuf, String>;

pub struct Verdicts {
    pub used: usize,
    pub unused: FileReasons,
    pub unknown: FileReasons,
    /// Every file that was looked at, data or not.
    pub files: Vec<PathBuf>,
}

pub fn decide(workspace: &Workspace, invocations: &[Invocation]) -> Result<Verdicts> {
    let sources = PackageSource::read_all(&workspace.packages)?;
    let tests = collect_tests::collect(workspace, &sources, invocations)?;
    let calls = CallGraph::of_packages(&workspace.packages, &sources);
    let layout = DataLayout::new(workspace, &tests);
    let inventory = Inventory::scan(workspace, layout.data_dirs());
    let used = UsedFiles::new(workspace, &tests, &inventory);
    let exempt = ExemptFiles::new(workspace, &layout, &sources, &inventory);

    // Each row takes its files out of the suspects. What is left at the end is unused.
    let mut files = Classification::new(&inventory, &layout, &used, &exempt);

    let unrecorded = UnrecordedUses::new(&tests, &workspace.packages, &sources, &calls);
    files.mark_unknown(|file| unrecorded.reason(file));

    let strings =
        string_literals::index_literals(workspace, &sources, &calls, &tests, &layout, &inventory);
    let named = files.mark_unknown(|file| strings.reason(file, &layout));

    let stems = StemIndex::new(&tests, &named, &inventory);
    files.mark_unknown(|file| {
        let original = stems.file_with_same_stem(file, &layout)?;
        Some(format!("it has the stem of {}", workspace.show(original)))
    });

    let needed = files.used.iter().chain(&files.unknown).copied();
    let input_dirs = InputDirs::new(&tests, needed, &layout, &exempt);
    files.mark_unknown(|file| input_dirs.reason(file, workspace));

    let dirs_in_use = dirs_of(&files.used);
    let maybe_not_data = MaybeNotData::new(workspace, &layout, &files.used, &dirs_in_use);
    files.mark_unknown(|file| maybe_not_data.reason(file).map(str::to_owned));

    let mut to_read =
        scripts::find(&files.others, &files.candidates, workspace, &inventory, &exempt);
    let needed = files.used.iter().chain(&files.kept).chain(&files.unknown);
    to_read.extend(needed.map(|&file| (file, MentionSource::Data)));
    to_read.extend(used.ignored_files.iter().map(|file| (file.as_path(), MentionSource::Data)));
    // A file that is mentioned may mention others in turn.
    while !files.candidates.is_empty() && !to_read.is_empty() {
        let mut mentions = MentionScanner::new(&files.candidates, workspace, &inventory);
        mentions.read_all(to_read)?;
        let mentions = mentions.into_index(&layout);
        let mentioned = files.mark_unknown(|file| mentions.reason(file, &layout));
        to_read = mentioned.into_iter().map(|file| (file, MentionSource::Data)).collect();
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
        files: inventory.files,
    })
}

/// Each file of the inventory is in one of the lists.
#[derive(Default)]
struct Classification<'a> {
    used: Vec<&'a Path>,
    /// By `keep` or `exclude`.
    kept: Vec<&'a Path>,
    /// Those that are no test data.
    others: Vec<&'a Path>,
    /// Unused, unless a doubt is found.
    candidates: Vec<&'a Path>,
    /// The former suspects, which are unknown.
    unknown: Vec<&'a Path>,
    /// For those.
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

    /// Makes the suspects that have a reason unknown, and returns them.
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

/// The folders that have one of the files somewhere below them.
fn dirs_of<'a>(files: &[&'a Path]) -> HashSet<&'a Path> {
    let mut dirs = HashSet::new();
    for file in files {
        for dir in file.ancestors().skip(1) {
            // The parents of a folder that is known are known too.
            if !dirs.insert(dir) {
                break;
            }
        }
    }
    dirs
}
