//! A key can find more than was meant: code, or another test's data. An update leaves those alone.

use std::fs;
use std::path::{Path, PathBuf};

use super::store::Entry;
use crate::disk::paths;
use crate::error::Result;

/// For every update. `replaced` are the stored files that it would change or remove.
pub(super) fn require_data<'a>(
    entry: &Entry,
    mut replaced: impl Iterator<Item = &'a Path>,
) -> Result<()> {
    let home = entry.search_dir();
    let mut parents = entry.path.ancestors().skip(1).take_while(|&dir| dir != home);
    if let Some(link) = parents.find(|dir| dir.is_symlink()) {
        return entry
            .refuse(&format!("{} is a link, and an update writes through none", link.display()));
    }
    if !entry.is_own()
        && holds_modules(entry, home)
        && let Some(code) = replaced.find(|path| path.extension().is_some_and(|it| it == "rs"))
    {
        return entry.refuse(&format!(
            "{} lies among the package's modules, and may be code; use a key such as {:?}",
            code.display(),
            Path::new("expected").join(entry.key.path())
        ));
    }
    Ok(())
}

/// For a tree, whose update deletes.
pub(super) fn require_no_search_dir(entry: &Entry) -> Result<()> {
    let golden = paths::resolve(&entry.path);
    let dirs = &entry.test.search().order.dirs;
    let what = if let Some(dir) = dirs.iter().find(|dir| paths::resolve(dir).starts_with(&golden)) {
        format!("the data folder {}", dir.display())
    } else if let Some(file) = source_that_searches(entry) {
        format!("the data folder of {}", file.display())
    } else {
        return Ok(());
    };
    entry.refuse(&format!("that would overwrite {what}; use a key such as \"expected\""))
}

/// The folder named like a source file is also where that file's modules go, and `src/data` may be one.
fn holds_modules(entry: &Entry, dir: &Path) -> bool {
    let place = &entry.test.search().place;
    if dir.starts_with(place.package.join("src")) {
        module_files(dir).iter().any(|file| file.is_file())
    } else {
        // `tests/x.rs` is a crate's root, and so has its modules beside it and not in `tests/x`.
        dir == place.package.join(&place.source.file)
            && module_files(dir)[1..].iter().any(|file| file.is_file())
    }
}

/// A file with tests whose own data would lie at the entry, below a shared root.
fn source_that_searches(entry: &Entry) -> Option<PathBuf> {
    if !entry.exists || entry.is_own() {
        return None;
    }
    let search = entry.test.search();
    let uses_datadir = |file: &PathBuf| {
        fs::read_to_string(file)
            .is_ok_and(|code| code.contains("datadir") || code.contains("data_dir!"))
    };
    search.order.roots.iter().find_map(|root| {
        let scope = entry.path.strip_prefix(&root.dir).ok()?;
        let package = &search.place.package;
        let tops = [root.dir.parent()?.to_owned(), package.join("tests"), package.join("src")];
        tops.iter().flat_map(|top| module_files(&top.join(scope))).find(uses_datadir)
    })
}

/// The source files that count as `<stem>.rs`, that one first.
fn module_files(stem: &Path) -> [PathBuf; 3] {
    let mut beside = stem.as_os_str().to_owned();
    beside.push(".rs");
    [beside.into(), stem.join("mod.rs"), stem.join("main.rs")]
}
