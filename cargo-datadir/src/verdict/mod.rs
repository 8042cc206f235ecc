//! Sorts the files of the data folders into used, unused and unknown.
//!
//! The journals say what was used, and the source says what else might be. To call a needed file
//! unused is the worst fault, so every doubt makes a file unknown. [`decide`] goes through the table of
//! verdicts in `docs/cargo-datadir.md`, row by row.

mod calls;
mod causes;
mod gather;
mod index;
mod inventory;
mod layout;
mod mentions;
mod neighbours;
mod scripts;
mod stems;
mod strings;
mod suite;
mod template;
mod test;
mod unclear;
mod unfinished;
mod unlisted;
mod used;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;

use calls::Calls;
use causes::Causes;
use inventory::Inventory;
use layout::Layout;
use mentions::{Mentioner, Mentions};
use neighbours::Neighbours;
use stems::Stems;
use unclear::Unclear;
use unfinished::Unfinished;
use unlisted::Unlisted;
use used::Used;

use crate::journal::Invocation;
use crate::source::Source;
use crate::workspace::Workspace;

/// Files, each with a reason.
pub type Findings = BTreeMap<PathBuf, String>;

pub struct Verdicts {
    pub used: usize,
    pub unused: Findings,
    pub unknown: Findings,
    /// Every file that was looked at, data or not.
    pub files: Vec<PathBuf>,
}

pub fn decide(workspace: &Workspace, invocations: &[Invocation]) -> Result<Verdicts> {
    let sources = Source::read_all(&workspace.packages)?;
    let tests = gather::tests(workspace, &sources, invocations)?;
    let calls = Calls::of_packages(&workspace.packages, &sources);
    let layout = Layout::new(workspace, &tests);
    let inventory = Inventory::take(workspace, layout.data_folders());
    let used = Used::new(workspace, &tests, &inventory);
    let unlisted = Unlisted::new(workspace, &layout, &sources, &inventory);

    // Each row takes its files out of the suspects. What is left at the end is unused.
    let mut files = Files::sort(&inventory, &layout, &used, &unlisted);

    let unfinished = Unfinished::new(&tests, &workspace.packages, &sources, &calls);
    files.spare(|file| unfinished.reason(file));

    let strings =
        strings::named_in_source(workspace, &sources, &calls, &tests, &layout, &inventory);
    let named = files.spare(|file| strings.reason(file, &layout));

    let stems = Stems::new(&tests, &named, &inventory);
    files.spare(|file| {
        let namesake = stems.namesake_of(file, &layout)?;
        Some(format!("it has the stem of {}", workspace.show(namesake)))
    });

    let needed = files.used.iter().chain(&files.spared).copied();
    let neighbours = Neighbours::new(&tests, needed, &layout, &unlisted);
    files.spare(|file| neighbours.reason(file, workspace));

    let folders_in_use = folders_of(&files.used);
    let unclear = Unclear::new(workspace, &layout, &files.used, &folders_in_use);
    files.spare(|file| unclear.reason(file).map(str::to_owned));

    let mut to_read =
        scripts::among(&files.others, &files.suspects, workspace, &inventory, &unlisted);
    let needed = files.used.iter().chain(&files.kept).chain(&files.spared);
    to_read.extend(needed.map(|&file| (file, Mentioner::Data)));
    to_read.extend(used.ignored_files.iter().map(|file| (file.as_path(), Mentioner::Data)));
    // A file that is mentioned may mention others in turn.
    while !files.suspects.is_empty() && !to_read.is_empty() {
        let mut mentions = Mentions::of(&files.suspects, workspace, &inventory);
        mentions.read_all(to_read)?;
        let mentions = mentions.into_index(&layout);
        let mentioned = files.spare(|file| mentions.reason(file, &layout));
        to_read = mentioned.into_iter().map(|file| (file, Mentioner::Data)).collect();
    }

    let causes = Causes::new(&files.suspects, workspace, &layout, &tests, &folders_in_use);
    Ok(Verdicts {
        used: files.used.len(),
        unused: files.suspects.iter().map(|&file| (file.to_owned(), causes.of(file))).collect(),
        unknown: files.reasons,
        files: inventory.files,
    })
}

/// Each file of the inventory is in one of the lists.
#[derive(Default)]
struct Files<'a> {
    used: Vec<&'a Path>,
    /// By `keep` or `exclude`.
    kept: Vec<&'a Path>,
    /// Those that are no test data.
    others: Vec<&'a Path>,
    /// Unused, unless a doubt is found.
    suspects: Vec<&'a Path>,
    /// The former suspects, which are unknown.
    spared: Vec<&'a Path>,
    /// For those.
    reasons: Findings,
}

impl<'a> Files<'a> {
    fn sort(inventory: &'a Inventory, layout: &Layout, used: &Used, unlisted: &Unlisted) -> Self {
        let mut files = Self::default();
        for file in &inventory.files {
            let list = match layout.data_folder_of(file) {
                None => &mut files.others,
                Some(_) if used.covers(file) => &mut files.used,
                Some(_) if unlisted.is_kept(file) => &mut files.kept,
                Some(folder) if unlisted.is_foreign(file, folder) => &mut files.others,
                Some(_) => &mut files.suspects,
            };
            list.push(file);
        }
        files
    }

    /// Makes the suspects that have a reason unknown, and returns them.
    fn spare(&mut self, reason_for: impl Fn(&Path) -> Option<String>) -> Vec<&'a Path> {
        let mut spared = Vec::new();
        self.suspects.retain(|&file| {
            let Some(reason) = reason_for(file) else { return true };
            self.reasons.insert(file.to_owned(), reason);
            spared.push(file);
            false
        });
        self.spared.extend(&spared);
        spared
    }
}

/// The folders that have one of the files somewhere below them.
fn folders_of<'a>(files: &[&'a Path]) -> HashSet<&'a Path> {
    let mut folders = HashSet::new();
    for file in files {
        for folder in file.ancestors().skip(1) {
            // The parents of a folder that is known are known too.
            if !folders.insert(folder) {
                break;
            }
        }
    }
    folders
}
