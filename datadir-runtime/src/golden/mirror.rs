//! Updating a stored folder.

use std::fs;
use std::path::Path;

use super::guard;
use super::store::{self, Entry};
use super::tree::{Difference, Leaf, suits};
use crate::copy::NameRules;
use crate::disk::{self, compare, paths, text};
use crate::error::{Context, Result};
use crate::platform;

/// Mirroring deletes, so every reason to stop is looked for before the first change.
pub(super) fn require_safe(
    entry: &Entry,
    actual: &Path,
    names: &NameRules,
    differences: &[Difference],
) -> Result<()> {
    let (golden, actual) = (paths::resolve(&entry.path), paths::resolve(actual));
    if entry.path.is_symlink() {
        return entry
            .refuse("it is a link, and an update writes nothing outside the golden folder");
    }
    guard::require_no_search_dir(entry)?;
    guard::require_data(
        entry,
        differences.iter().filter_map(|it| Some(&*it.expected.as_ref()?.path)),
    )?;
    if golden.starts_with(&actual) || actual.starts_with(&golden) {
        return entry.refuse(&format!(
            "it overlaps the folder that it is compared with, {}",
            actual.display()
        ));
    }
    entry.require_unclaimed(&entry.path)?;
    for Difference { key, actual, .. } in differences {
        let path = golden.join(key);
        entry.require_unclaimed(&path)?;
        if actual.is_some()
            && paths::locate(&path) == path
            && !path.is_symlink()
            && path.is_dir()
            && holds_skipped(&path, names)?
        {
            return entry.refuse(&format!(
                "{} is now a file, but the stored folder holds entries that `skip` leaves out",
                key.display()
            ));
        }
    }
    Ok(())
}

fn holds_skipped(folder: &Path, names: &NameRules) -> Result<bool> {
    for path in disk::list(folder)? {
        if names.skips(path.file_name().unwrap_or_default())
            || (!path.is_symlink() && path.is_dir() && holds_skipped(&path, names)?)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn apply(golden: &Path, differences: &[Difference]) -> Result<()> {
    fs::create_dir_all(golden).context("make the folder", golden)?;
    // Removals first: no stored link is then left for a write to pass through.
    for Difference { key, .. } in
        differences.iter().filter(|difference| difference.actual.is_none())
    {
        let path = golden.join(key);
        platform::unlink(&path).context("remove", &path)?;
        let mut emptied = path.ancestors().skip(1).take_while(|&folder| folder != golden);
        let _ = emptied.try_for_each(fs::remove_dir);
    }
    for Difference { key, expected, actual } in differences {
        let Some(actual) = actual else { continue };
        let path = golden.join(key);
        if disk::inspect(&path)?.is_some_and(|there| there.is_dir()) {
            // Only empty folders can be left in it.
            disk::remove::all(&path).context("replace", &path)?;
        }
        match actual.link_text()? {
            Some(text) => store::replace_with_link(&path, &text, &actual.path)?,
            None => {
                store_file(&path, expected.as_ref().filter(|old| old.metadata.is_file()), actual)?
            }
        }
    }
    Ok(())
}

fn store_file(path: &Path, old: Option<&Leaf>, new: &Leaf) -> Result<()> {
    let permissions = match old {
        Some(old) => platform::with_executable(&old.metadata, new.is_executable()),
        None => platform::writable(&new.metadata),
    };
    let texts = match old.map(Leaf::text).transpose()?.flatten() {
        Some((_, old_form)) => {
            new.text()?.filter(|(_, form)| suits(old_form, *form)).map(|(text, _)| (text, old_form))
        }
        None => None,
    };
    match texts {
        Some((text, form)) => {
            store::replace(path, &mut text::encode(&text, form).as_slice(), Some(permissions))
        }
        None => store::replace(
            path,
            &mut compare::open(&new.path).context("read", &new.path)?,
            Some(permissions),
        ),
    }
}
