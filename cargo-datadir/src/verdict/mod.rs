//! Sorts the files of the data folders into used, unused and unknown.
//!
//! The journals say what was used, and the source says what else might be. To call a needed file
//! unused is the worst fault, so every doubt makes a file unknown. `docs/cargo-datadir.md` has the
//! table of verdicts, and each of its rows has a module here.

mod calls;
mod causes;
mod gather;
mod inventory;
mod layout;
mod mentions;
mod names;
mod pattern;
mod projects;
mod scripts;
mod stems;
mod strings;
mod suite;
mod test;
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
use projects::Projects;
use stems::Stems;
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
    let layout = Layout::new(workspace, &tests);
    let inventory = Inventory::take(workspace, layout.data_folders());
    let unlisted = Unlisted::new(workspace, &layout, &sources, &inventory);

    // Each row takes its files out of the suspects. What is left at the end is unused.
    let Sorted { used, kept, mut suspects, others } =
        sort(&inventory, &layout, &Used::new(workspace, &tests, &inventory), &unlisted);
    let mut unknown = Findings::new();

    let packages = workspace.packages.iter().enumerate();
    let calls: Vec<_> = packages.map(|(index, it)| Calls::new(index, it, &sources)).collect();
    let unfinished = Unfinished::new(&tests, &workspace.packages, &sources, &calls);
    let mut spared = spare(&mut suspects, &mut unknown, |file| unfinished.reason(file));

    let strings =
        strings::named_in_source(workspace, &sources, &calls, &tests, &layout, &inventory);
    let named = spare(&mut suspects, &mut unknown, |file| strings.reason(file, &layout));

    let stems = Stems::new(&tests, &named, &inventory);
    spared.extend(named);
    spared.extend(spare(&mut suspects, &mut unknown, |file| {
        Some(format!("it has the stem of {}", workspace.show(stems.namesake_of(file, &layout)?)))
    }));

    let projects =
        Projects::among(used.iter().chain(&spared).copied().filter(|file| !unlisted.is_code(file)));
    spared.extend(spare(&mut suspects, &mut unknown, |file| {
        Some(format!("it is in the project of {}", workspace.show(projects.manifest_of(file)?)))
    }));

    let in_use = folders_of(&used);
    let cases = layout.suites().flat_map(|suite| &suite.cases).map(|case| case.path.as_path());
    let idle_cases: HashSet<&Path> = cases.filter(|case| !in_use.contains(case)).collect();
    let extensions = layout.asked_extensions(&used);
    spared.extend(spare(&mut suspects, &mut unknown, |file| {
        let is_in_idle_case = file.ancestors().any(|entry| idle_cases.contains(entry));
        let vanishing = is_in_idle_case
            .then_some("its folder is a case, which would vanish with its last file");
        layout.unclear(file, &extensions).or(vanishing).map(str::to_owned)
    }));

    let mut to_read = scripts::among(&others, &suspects, workspace, &inventory, &unlisted);
    to_read.extend(used.iter().chain(&kept).chain(&spared).map(|&file| (file, Mentioner::Data)));
    // A file that is mentioned may mention others in turn.
    while !suspects.is_empty() && !to_read.is_empty() {
        let mut mentions = Mentions::of(&suspects, workspace, &inventory);
        mentions.read_all(to_read)?;
        let mentioned = mentions.into_names(&layout);
        let spared = spare(&mut suspects, &mut unknown, |file| mentioned.reason(file, &layout));
        to_read = spared.into_iter().map(|file| (file, Mentioner::Data)).collect();
    }

    let causes = Causes::new(&suspects, workspace, &layout, &tests, &in_use);
    let unused = suspects.iter().map(|&file| (file.to_owned(), causes.of(file))).collect();
    Ok(Verdicts { used: used.len(), unused, unknown, files: inventory.files })
}

/// The files, before any doubt is looked at.
#[derive(Default)]
struct Sorted<'a> {
    used: Vec<&'a Path>,
    kept: Vec<&'a Path>,
    suspects: Vec<&'a Path>,
    /// Those that are no test data.
    others: Vec<&'a Path>,
}

fn sort<'a>(
    inventory: &'a Inventory,
    layout: &Layout,
    used: &Used,
    unlisted: &Unlisted,
) -> Sorted<'a> {
    let mut sorted = Sorted::default();
    for file in &inventory.files {
        let list = match layout.data_folder_of(file).and_then(|it| file.strip_prefix(it).ok()) {
            None => &mut sorted.others,
            Some(_) if used.covers(file) => &mut sorted.used,
            Some(_) if unlisted.is_kept(file) => &mut sorted.kept,
            Some(below) if unlisted.is_foreign(file, below) => &mut sorted.others,
            Some(_) => &mut sorted.suspects,
        };
        list.push(file);
    }
    sorted
}

/// Makes the suspects that have a reason unknown, and returns them.
fn spare<'a>(
    suspects: &mut Vec<&'a Path>,
    unknown: &mut Findings,
    reason: impl Fn(&Path) -> Option<String>,
) -> Vec<&'a Path> {
    let is_spared =
        |file: &mut &Path| reason(file).map(|it| unknown.insert(file.to_owned(), it)).is_some();
    suspects.extract_if(.., is_spared).collect()
}

fn folders_of<'a>(files: &[&'a Path]) -> HashSet<&'a Path> {
    let mut folders = HashSet::new();
    for file in files {
        // The parents of a folder that is known are known too.
        file.ancestors().skip(1).all(|folder| folders.insert(folder));
    }
    folders
}
