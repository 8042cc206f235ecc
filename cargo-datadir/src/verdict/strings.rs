//! Files that a string in the source may name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::calls::Calls;
use super::inventory::Inventory;
use super::layout::Layout;
use super::names::{Names, Reach, Tree};
use super::pattern::{self, Pattern};
use super::test::Test;
use crate::journal::Purpose;
use crate::source::{Function, Literal, Role, Source};
use crate::workspace::{Package, Workspace};

/// One path that a string may be.
struct Reading {
    pattern: Pattern,
    role: Role,
    reason: Rc<str>,
}

pub fn named_in_source(
    workspace: &Workspace,
    sources: &[Source],
    calls: &[Calls],
    tests: &[Test],
    layout: &Layout,
    inventory: &Inventory,
) -> Names {
    let mut names = Names::default();
    let mut starts = layout.key_folders.clone();
    for test in tests.iter().filter(|test| test.reads_data()) {
        let (mut nearby, asked) = (Tree::default(), Asked::by(test));
        let folders: Vec<_> =
            test.search_folders().filter(|it| inventory.folders.contains(*it)).collect();
        for function in &test.functions {
            let literals = function.literals.iter().filter(|literal| !asked.has(&literal.text));
            for reading in literals.flat_map(|literal| readings(workspace, function, literal)) {
                let Reading { pattern, reason, .. } = &reading;
                for folder in &folders {
                    names.add(folder, pattern, reading.reach_as(Role::Key), reason);
                }
                nearby.add(pattern, reading.reach_as(Role::Key), reason);
                add_as_path(&mut names, &reading, function, workspace, test.package);
            }
        }
        let near_its_files = folders_near(test, layout);
        names.share(nearby, &near_its_files);
        starts[test.package].extend(near_its_files);
    }
    for (index, package) in workspace.packages.iter().enumerate() {
        let mut as_keys = Tree::default();
        for function in shared_code(index, package, sources, &calls[index]) {
            for reading in function.literals.iter().flat_map(|it| readings(workspace, function, it))
            {
                as_keys.add(&reading.pattern, reading.reach_as(Role::Key), &reading.reason);
                add_as_path(&mut names, &reading, function, workspace, index);
            }
        }
        // A helper's `data_dir!` searches the helper's package.
        names.share(as_keys, package.helpers.iter().chain([&index]).flat_map(|&it| &starts[it]));
    }
    names
}

/// The code whose strings may be keys for any test of a package.
fn shared_code<'s>(
    index: usize,
    package: &Package,
    sources: &'s [Source],
    calls: &Calls,
) -> Vec<&'s Function> {
    let all_of = |index: usize| sources[index].functions.iter().chain(&sources[index].templates);
    let helpers = package.helpers.iter().flat_map(|&index| all_of(index));
    // A test that gets a `DataDir` from a helper searches the helper's folders too.
    let keeps_to_its_folders =
        |it: &Function| it.is_test && it.reads_data && !calls.data_dir.has_through_helper(it);
    let own = sources[index].functions.iter().filter(|function| !keeps_to_its_folders(function));
    own.chain(&sources[index].templates)
        .chain(helpers.filter(|function| !function.is_test))
        .collect()
}

/// Where a name may be joined on, as in `input.with_file_name("b.txt")`: the folders of the test's
/// cases and inputs, and those above them as far as their data folder.
fn folders_near(test: &Test, layout: &Layout) -> HashSet<PathBuf> {
    let mut folders = test.case_folders();
    let uses = test.invocations.iter().flat_map(|invocation| &invocation.uses);
    let inputs = uses.filter(|used| used.purpose == Purpose::Input).map(|used| &used.path);
    let mut seen = HashSet::new();
    for entry in inputs.chain(test.cases().map(|case| &case.path)) {
        for (inner, folder) in entry.ancestors().zip(entry.ancestors().skip(1)) {
            if !seen.insert(folder) || layout.data_folder_of(inner).is_none() {
                break;
            }
            folders.insert(folder.to_owned());
        }
    }
    folders
}

fn add_as_path(
    names: &mut Names,
    reading: &Reading,
    function: &Function,
    workspace: &Workspace,
    package: usize,
) {
    let Reading { pattern, reason, .. } = reading;
    if pattern.known_names() == 0 {
        return;
    }
    let reach = reading.reach_as(Role::Path);
    names.add(&workspace.folder, pattern, reach, reason);
    // The code may have taken a `parent()` of the package's folder.
    for folder in workspace.packages[package].folder.ancestors() {
        names.add(folder, pattern, reach, reason);
    }
    // In `tests/a.rs`, the one word "data" leads to `tests/data` only by way of `file!()`.
    let is_from_file = pattern.parts.len() > 1 || function.words.contains("file");
    let reach = if is_from_file { reach } else { Reach::OrdinaryFolder };
    names.add(&function.file.with_file_name(""), pattern, reach, reason);
}

/// The whole string, and those of its words that look like paths, as in a command line.
fn readings(workspace: &Workspace, function: &Function, literal: &Literal) -> Vec<Reading> {
    let Literal { text, line, role } = literal;
    let words = pattern::words(text).filter(|word| word != text && word.contains(['.', '/']));
    let role_of_words = if *role == Role::Prose { Role::Prose } else { Role::Unclear };
    // Elsewhere, `json["$id"]` would be a key that fits every name.
    let has_a_data_dir =
        function.reads_data || ["DataDir", "glob"].iter().any(|&it| function.words.contains(it));
    let read = |(text, role): (&str, Role)| {
        let pattern = Pattern::new(text);
        let is_a_key = role == Role::Key && has_a_data_dir;
        let is_a_format = pattern.known_names() == 0 || pattern.is_a_quantity();
        (!text.contains('\n') && (is_a_key || !is_a_format)).then(|| {
            let file = workspace.show(&function.file);
            let line = if *line == 0 { String::new() } else { format!(":{line}") };
            Reading {
                pattern,
                role,
                reason: format!("{text:?} at {file}{line} may name it").into(),
            }
        })
    };
    [(&**text, *role)]
        .into_iter()
        .chain(words.map(|word| (word, role_of_words)))
        .filter_map(read)
        .collect()
}

impl Reading {
    /// A word such as "data" or a test's name is everywhere, and must not protect a whole search
    /// folder. So that takes a string that the code uses in this role, or one of several names.
    fn reach_as(&self, role: Role) -> Reach {
        let is_long = self.pattern.parts.len() > 1 && self.role != Role::Prose;
        if self.role == role || is_long { Reach::SearchedFolder } else { Reach::OrdinaryFolder }
    }
}

/// The keys that a finished test asked for. The journal says all there is to say of those.
#[derive(Default)]
struct Asked<'a> {
    keys: HashSet<&'a Path>,
    /// The same with a hole for the case's name: the pieces of `{}.out`.
    by_case: HashSet<[&'a str; 2]>,
}

impl<'a> Asked<'a> {
    fn by(test: &'a Test) -> Self {
        let mut asked = Self::default();
        for invocation in test.invocations.iter().filter(|_| test.doubt.is_none()) {
            let case = invocation.case.as_deref();
            let names = [case.and_then(Path::file_stem), case.and_then(Path::file_name)];
            for key in invocation.uses.iter().map(|used| &used.key) {
                asked.keys.insert(key);
                let key = key.to_str().unwrap_or_default();
                for name in names.iter().flatten().filter_map(|name| name.to_str()) {
                    let around = |(at, _)| [&key[..at], &key[at + name.len()..]];
                    asked.by_case.extend(key.match_indices(name).map(around));
                }
            }
        }
        asked
    }

    /// `"{}.out"` counts as asked for only if `{}` was the case's name. If it was `linux`, say, then
    /// another run may ask for `windows.out`.
    fn has(&self, text: &str) -> bool {
        let around_hole = || {
            let (before, rest) = text.split_once('{')?;
            Some([before, rest.split_once('}')?.1])
        };
        self.keys.contains(Path::new(text))
            || around_hole().is_some_and(|it| self.by_case.contains(&it))
    }
}
