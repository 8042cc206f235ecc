//! What the journals show to be used.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_common::paths;

use super::inventory::Inventory;
use super::test::Test;
use crate::workspace::Workspace;

pub struct Used<'a> {
    /// Each stands for itself and for all that is below it.
    entries: HashSet<Cow<'a, Path>>,
    /// In lower case, those that are not on disk as they are spelt. A test on Windows or macOS finds
    /// `input.txt` by the key `Input.txt`.
    misspelt: HashSet<PathBuf>,
}

impl<'a> Used<'a> {
    pub fn new(workspace: &Workspace, tests: &'a [Test], inventory: &'a Inventory) -> Self {
        let uses = tests.iter().flat_map(|test| &test.invocations).flat_map(|it| &it.uses);
        let lists = tests.iter().flat_map(|test| &test.suites).flat_map(|suite| &suite.lists);
        let mut entries: HashSet<Cow<Path>> =
            uses.map(|used| &used.path).chain(lists).map(Cow::from).collect();
        let files: HashSet<&Path> = inventory.files.iter().map(PathBuf::as_path).collect();
        let exists = |path: &Path| files.contains(path) || inventory.folders.contains(path);
        let absent: Vec<PathBuf> =
            entries.iter().filter(|path| !exists(path)).map(|path| path.to_path_buf()).collect();

        // A link to a folder is needed by whatever goes through it.
        let searched = tests.iter().flat_map(|test| test.search_folders());
        let cases = tests.iter().flat_map(Test::cases).map(|case| case.folder());
        if !inventory.links.is_empty() {
            let ways = absent.iter().map(PathBuf::as_path).chain(searched).chain(cases);
            let links = ways.flat_map(Path::ancestors).filter_map(|it| inventory.links.get(it));
            entries.extend(links.map(Cow::from));
        }
        entries.extend(link_targets(workspace, inventory).map(Cow::from));
        Self { entries, misspelt: absent.iter().map(|path| lower_case(path)).collect() }
    }

    pub fn covers(&self, file: &Path) -> bool {
        file.ancestors().any(|entry| self.entries.contains(entry))
            || (!self.misspelt.is_empty()
                && lower_case(file).ancestors().any(|entry| self.misspelt.contains(entry)))
    }
}

/// Where each link points, and where it leads in the end.
fn link_targets(workspace: &Workspace, inventory: &Inventory) -> impl Iterator<Item = PathBuf> {
    let real_top = fs::canonicalize(&workspace.folder).unwrap_or_default();
    inventory.links.iter().flat_map(move |link| {
        let next = fs::read_link(link).map(|target| link.with_file_name("").join(target));
        let last = fs::canonicalize(link);
        let last = last.map(|real| workspace.folder.join(paths::relative(&real_top, &real)));
        let targets: Vec<_> =
            next.into_iter().chain(last).map(|it| paths::normalize(&it)).collect();
        // The links on the way are needed too: `v2` in `current -> v2/app.toml`.
        let on_the_way = targets.iter().flat_map(|target| target.ancestors());
        let links: Vec<_> = on_the_way.filter_map(|it| inventory.links.get(it)).cloned().collect();
        targets.into_iter().chain(links)
    })
}

fn lower_case(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}
