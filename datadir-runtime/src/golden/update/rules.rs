//! Every rule on whether a change may be written. `docs/golden.md` lists them for users.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_common::wildcard::Wildcard;

use super::change::{Change, Edit, Shape};
use super::sources::{self, Sources};
use super::{claims, origins};
use crate::context::Test;
use crate::disk::{self, paths, skips::Skips};
use crate::error::{Error, Result, Shown, named, quoted};
use crate::golden::stored::{self, Stored};
use crate::report;
use crate::settings::Update;

const USE_THE_OPTION: &str =
    "use another key, or keep expected output apart with the option `golden = \"tests/expected\"`";

/// A change, with what its comparison knows about it.
pub struct Proposal<'a> {
    pub stored: &'a Stored<'a>,
    pub change: &'a Change<'a>,
    /// The file or folder that was compared, if the output is on disk.
    pub output: Option<&'a Path>,
    /// Why the output would fail even against itself.
    pub self_mismatch: Option<String>,
}

/// Why a change is refused, and what to do about it.
type Objection = Option<String>;

/// A known failure's output is wrong, so it is compared as in a plain run.
pub fn is_updating(test: &Test) -> bool {
    let expectation = test.role.expectation;
    test.declaration.settings.golden.update != Update::Never
        && !expectation.is_known_failure
        && !expectation.may_be_known_failure
}

/// Under `#[should_panic]`, the stored file may be the right answer to a known bug. `failure` gives what
/// a plain run would panic with.
pub fn check_expected_panic(stored: &Stored, failure: &dyn Fn() -> Error) -> Result<()> {
    let Some(expected) = stored.test.role.expectation.panic else { return Ok(()) };
    let failure = failure();
    if !expected.is_empty() && !failure.says(expected) {
        return Ok(());
    }
    report::notice(&format!(
        "not updating {}: the mismatch is the panic that {} expects; to store its output, remove `#[should_panic]`",
        stored.path.display(),
        stored.test.full_name()
    ));
    Err(failure)
}

pub fn check_update(proposal: &Proposal) -> Result<()> {
    let rules: [fn(&Proposal) -> Result<Objection>; 12] = [
        |it| {
            Ok(it.self_mismatch.as_ref().map(|why| format!("the comparison rejects the output against itself ({why}), so no stored file could pass; mend the one or the other")))
        },
        overwrites_input,
        is_source_of_output,
        overwrites_case,
        |it| Ok(is_in_forest(it)),
        |it| Ok(goes_through_link(it.change, &it.stored.dir)),
        |it| Ok(overwrites_search_folder(it)),
        |it| Ok(overwrites_code(it)),
        |it| Ok(overwrites_other_tests_data(it)),
        |it| Ok(overlaps_output(it)),
        |it| removes_skipped(it.change),
        changes_next_run,
    ];
    for rule in rules {
        refuse("update", proposal.change, rule(proposal)?)?;
    }
    check_claims(proposal)
}

/// A recording only ever creates a file.
pub fn check_recording(proposal: &Proposal) -> Result<()> {
    if proposal.stored.test.declaration.settings.golden.in_ci {
        let advice = "CI is set, so none is made: run the test without CI, and commit the new file";
        return Err(proposal.stored.miss("recording").and(advice));
    }
    refuse("record", proposal.change, is_in_forest(proposal))?;
    refuse("record", proposal.change, changes_next_run(proposal)?)
}

/// The test's process has applied the other rules, but the checkout may have changed since. The
/// entry's path was real then.
pub fn check_accepted(change: &Change, is_stale: bool) -> Result<()> {
    refuse("update", change, goes_through_link(change, Path::new("")))?;
    refuse(
        "update",
        change,
        is_stale.then(|| "it has changed since the review; review again".into()),
    )?;
    refuse("update", change, removes_skipped(change)?)
}

fn refuse(action: &str, change: &Change, objection: Objection) -> Result<()> {
    objection.map_or(Ok(()), |why| {
        Err(Error::refusal(format!("cannot {action} {}: {why}", change.entry.shown())))
    })
}

fn overwrites_input(Proposal { stored, change, .. }: &Proposal) -> Result<Objection> {
    let real = paths::resolve_parent(&change.entry);
    let mut inputs = stored.test.inputs();
    Ok(inputs.within(&real).map(|input| {
        let input = stored.test.search().location.show(input);
        format!("that would overwrite the test's input {input}; {USE_THE_OPTION}")
    }))
}

/// The test may have copied a whole folder, and so never have asked for the entry itself.
fn is_source_of_output(Proposal { stored, change, output, .. }: &Proposal) -> Result<Objection> {
    let Some(output) = output.map(paths::resolve) else { return Ok(None) };
    let entry = paths::resolve_parent(&change.entry);
    for (copy, source) in origins::of(&output) {
        let (shown, real) = (stored.test.search().location.show(&source), paths::resolve(&source));
        if real.starts_with(&entry) || paths::resolve_parent(&source).starts_with(&entry) {
            return Ok(Some(format!(
                "the output is a copy of the test's input {shown}, which would be overwritten; {USE_THE_OPTION}"
            )));
        }
        // The output holds a copy of the stored tree, which each update would store one level deeper.
        if let Some(within) = paths::moved(&entry, &real, &copy)
            .and_then(|it| paths::moved(&it, &output, Path::new("")))
            && change.shape.skips().is_some_and(|skips| !skips.covers(&within, true))
            && (change.is_new
                || change.edits.iter().any(|edit| edit.writes() && edit.path.starts_with(&within)))
        {
            return Ok(Some(format!(
                "it lies inside the test's input {shown}, whose copy is the output; leave it out with `skip`, or {USE_THE_OPTION}"
            )));
        }
    }
    Ok(None)
}

/// Another case is no input of this invocation, but its own test needs it.
fn overwrites_case(Proposal { stored, change, .. }: &Proposal) -> Result<Objection> {
    for target in change.edits.iter().map(|edit| edit.target(&change.entry)) {
        for path in target.ancestors().take_while(|path| path.starts_with(&change.entry)) {
            if would_be_case(stored.test, path, path.is_dir())? && path.exists() {
                let case = stored.test.search().location.show(path);
                return Ok(Some(format!(
                    "that would overwrite {case}, a case of the test's own `each`; {USE_THE_OPTION}"
                )));
            }
        }
    }
    Ok(None)
}

fn is_in_forest(Proposal { stored, change, .. }: &Proposal) -> Objection {
    let forest = stored.test.declaration.package.forest();
    let first =
        change.edits.first().map_or(change.entry.clone(), |edit| edit.target(&change.entry));
    let has_stand_in =
        change.edits.iter().any(|edit| forest.stand_in(&edit.target(&change.entry)).is_some());
    (has_stand_in || (!first.exists() && forest.surrounds(&first))).then(|| {
        "the package is a forest of links to the real files, as under Bazel, so the change would be lost; \
         set DATADIR_PACKAGE_DIR to the real package".into()
    })
}

/// Links at or above `trusted` are the user's layout, and not part of the key.
fn goes_through_link(change: &Change, trusted: &Path) -> Objection {
    // A golden file that is a link is replaced by a file; a tree would be written through.
    let start = usize::from(change.shape.skips().is_none());
    let link = change
        .entry
        .ancestors()
        .skip(start)
        .take_while(|&dir| dir != trusted)
        .find(|dir| dir.is_symlink())?;
    let link = if link == change.entry { "it".into() } else { link.shown() };
    Some(format!(
        "{link} is a link, and an update writes through none; put a real folder there, or use another key"
    ))
}

fn overwrites_search_folder(Proposal { stored, change, .. }: &Proposal) -> Objection {
    change.shape.skips()?;
    let entry = paths::resolve(&change.entry);
    let mut dirs = stored.test.search().order.dirs.iter().chain(stored.other_dirs.iter().flatten());
    let dir = dirs.find(|dir| paths::resolve(dir).starts_with(&entry))?;
    Some(format!("that would overwrite the data folder {}; {USE_THE_OPTION}", dir.shown()))
}

fn overwrites_code(Proposal { stored, change, .. }: &Proposal) -> Objection {
    let sources = Sources::of(stored.test.declaration);
    // A macro can declare a module too, so in a folder of modules every `.rs` file is suspect.
    let is_suspect =
        |file: &Path| file.exists() && !stored.is_own() && sources.holds_modules(&stored.dir);
    let mut files = change
        .edits
        .iter()
        .map(|edit| edit.target(&change.entry))
        .filter(|file| sources::is_rust(file));
    let code = files.find(|file| is_suspect(file) || sources.is_code(file))?;
    Some(format!(
        "{} lies among the package's modules, and may be code; use a key such as {}, or the option `golden`",
        code.shown(),
        named(&quoted(&Path::new("expected").join(stored.key.path())))
    ))
}

/// A tree's update deletes, and a key such as "cli" may find the data of `cli.rs`, or of `fn cli`.
fn overwrites_other_tests_data(Proposal { stored, change, .. }: &Proposal) -> Objection {
    change.shape.skips().filter(|_| !change.is_new)?;
    let (sources, search) = (Sources::of(stored.test.declaration), stored.test.search());
    let mut roots: Vec<PathBuf> = search.order.roots.iter().map(|root| root.dir.clone()).collect();
    let is_shared = roots.contains(&stored.dir) || !stored.is_own();
    roots.extend(stored::golden_folder(stored.test));

    let mut folders = BTreeSet::new();
    for edit in &change.edits {
        folders.extend(
            edit.path.ancestors().skip(1).map(|within| paths::below(&change.entry, within)),
        );
    }
    let owner = folders.iter().find_map(|folder| {
        let below_root = || {
            roots.iter().filter(|_| is_shared).find_map(|root| sources.owner_below(root, folder))
        };
        sources.owner_beside(folder).or_else(below_root).map(|file| file.shown())
    });
    let owner = owner.or_else(|| {
        let name =
            stored.key.path().to_str().filter(|_| is_shared && !roots.contains(&stored.dir))?;
        sources.has_test_or_module(name).then(|| format!("the test or module `{}`", named(&name)))
    })?;
    Some(format!("that would overwrite the data folder of {owner}; use a key such as \"expected\""))
}

fn overlaps_output(Proposal { change, output, .. }: &Proposal) -> Objection {
    let (entry, output) = (paths::resolve_parent(&change.entry), paths::resolve((*output)?));
    (entry.starts_with(&output) || output.starts_with(&entry)).then(|| {
        format!(
            "it overlaps the folder that it is compared with, {}; write the output to a `TmpPath`",
            output.shown()
        )
    })
}

/// A file cannot take a folder's place without removing all that is in it.
fn removes_skipped(change: &Change) -> Result<Objection> {
    let Some(skips) = change.shape.skips().filter(|skips| !skips.is_empty()) else {
        return Ok(None);
    };
    let entry = paths::resolve(&change.entry);
    for Edit { path, .. } in change.edits.iter().filter(|edit| edit.writes()) {
        if let Some(skipped) = skipped_in_the_way(&entry, path, skips)? {
            return Ok(Some(format!(
                "the output's {} needs the place of stored entries, and that holds entries that `skip` leaves out, such as {}; remove them yourself",
                path.shown(),
                skipped.shown()
            )));
        }
    }
    Ok(None)
}

fn skipped_in_the_way(entry: &Path, file: &Path, skips: &Skips) -> Result<Option<PathBuf>> {
    let target = entry.join(file);
    // Below a stored link, which the change removes, nothing is in the way.
    let mut pending =
        if paths::resolve_parent(&target) == target { vec![target] } else { Vec::new() };
    while let Some(path) = pending.pop() {
        let Some(there) = disk::inspect(&path)? else { continue };
        if skips.names(path.strip_prefix(entry).unwrap_or(&path), there.is_dir()) {
            return Ok(Some(path));
        }
        if there.is_dir() {
            pending.extend(disk::list(&path)?);
        }
    }
    Ok(None)
}

/// New files and folders are found by later runs, and must not become the test's own inputs.
fn changes_next_run(Proposal { stored, change, .. }: &Proposal) -> Result<Objection> {
    let (mut seen, test) = (BTreeSet::new(), stored.test);
    for file in
        change.edits.iter().filter(|edit| edit.writes()).map(|edit| edit.target(&change.entry))
    {
        for path in file.ancestors() {
            if !seen.insert(path.to_owned()) || disk::inspect(path)?.is_some() {
                break;
            }
            let is_folder = path != file;
            let effect = if would_be_case(test, path, is_folder)? {
                Some("be a case of the test's own `each`".into())
            } else {
                changed_request(test, path, is_folder)
            };
            if let Some(effect) = effect {
                let fix = match change.shape {
                    Shape::Recording => "use another key, or make that file where you want it",
                    _ => USE_THE_OPTION,
                };
                return Ok(Some(format!(
                    "the new {} would {effect}; {fix}",
                    test.search().location.show(path)
                )));
            }
        }
    }
    Ok(None)
}

fn would_be_case(test: &Test, new: &Path, is_folder: bool) -> Result<bool> {
    let Some(cases) = test.role.cases else { return Ok(false) };
    let selection = cases.selection()?;
    let is_taken = |path: &Path, folder: &Path| {
        path.strip_prefix(folder).is_ok_and(|it| selection.would_take(it, is_folder))
    };
    Ok(is_taken(new, &cases.folder)
        || is_taken(&paths::resolve(new), &paths::resolve(&cases.folder)))
}

/// How an earlier request of the test would turn out differently, once `new` exists.
fn changed_request(test: &Test, new: &Path, is_folder: bool) -> Option<String> {
    let (search, inputs) = (test.search(), test.inputs());
    let (order, show) = (&search.order, |path: &Path| search.location.show(path));
    for (level, dir) in order.dirs.iter().enumerate() {
        let Ok(key) = new.strip_prefix(dir) else { continue };
        let later = &order.dirs[level + 1..];
        if key.as_os_str().is_empty() {
            // `dir()` takes the first folder that is no root, and `shared_dir()` the last root.
            let (call, old) = match order.is_root(dir) {
                false => ("dir", inputs.dir.as_ref().filter(|old| later.contains(old))),
                true => {
                    ("shared_dir", inputs.shared_dir.as_ref().filter(|old| !later.contains(old)))
                }
            };
            if let Some(old) = old {
                return Some(format!("change what `{call}()` returns, which is {} now", show(old)));
            }
        } else if let Some(hidden) =
            later.iter().map(|dir| dir.join(key)).find(|it| inputs.contains(it))
        {
            return Some(format!("hide the test's input {}", show(&hidden)));
        } else if let Some(glob) =
            inputs.globs.iter().flatten().map(|glob| glob.to_string_lossy()).find(|glob| {
                Wildcard::new(glob).is_ok_and(|wildcard| wildcard.matches(key, is_folder))
            })
        {
            return Some(format!("be an input, as the test's `glob({:?})` matches it", &*glob));
        }
    }
    None
}

/// If two tests could each store their own content in one file, one would fail in the next plain run.
fn check_claims(Proposal { stored, change, .. }: &Proposal) -> Result<()> {
    let (entry, this) = (paths::resolve_parent(&change.entry), claims::claimant(stored.test));
    for edit in &change.edits {
        let Some(earlier) = claims::holder(stored.test, &edit.target(&entry))? else { continue };
        let path = edit.target(&change.entry).shown();
        return Err(Error::refusal(if earlier == this {
            format!(
                "cannot update {path}: this test, earlier in the run, expected different content there; \
                 give each comparison its own file, or make the output the same each time"
            )
        } else {
            format!(
                "two tests expect different content in {path}:\n  {}\n  {}\n\
                 give each its own file, or make the output the same each time",
                named(&earlier),
                named(&this)
            )
        }));
    }
    Ok(())
}
