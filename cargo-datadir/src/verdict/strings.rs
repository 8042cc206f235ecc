//! The table's fourth row: what the strings in the source name.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use super::calls::Calls;
use super::inventory::Inventory;
use super::layout::Layout;
use super::names::{Names, Reach, Tree};
use super::pattern::{self, Pattern};
use super::test::Test;
use crate::source::{Function, Literal, Role, Source};
use crate::workspace::Workspace;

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
    for test in tests.iter().filter(|test| test.reads_data()) {
        let (mut in_cases, asked) = (Tree::default(), Asked::by(test));
        let folders: Vec<_> =
            test.search_folders().filter(|it| inventory.folders.contains(*it)).collect();
        for function in &test.functions {
            let literals = function.literals.iter().filter(|literal| !asked.has(&literal.text));
            for reading in literals.flat_map(|literal| readings(workspace, function, literal)) {
                let Reading { pattern, reason, .. } = &reading;
                for folder in &folders {
                    names.add(folder, pattern, reading.reach_as(Role::Key), reason);
                }
                in_cases.add(pattern, reading.reach_as(Role::Key), reason);
                add_as_path(&mut names, &reading, function, workspace, test.package);
            }
        }
        names.share(in_cases, &test.case_folders());
    }
    for (index, package) in workspace.packages.iter().enumerate() {
        let mut as_keys = Tree::default();
        let own = [(&sources[index], true)];
        let helpers = package.helpers.iter().map(|&helper| (&sources[helper], false));
        for (source, is_own) in own.into_iter().chain(helpers) {
            // A test that gets its `DataDir` from a helper searches the helper's folders.
            let is_loose = |function: &&Function| {
                let is_tied =
                    function.reads_data && !calls[index].data_dir.has_through_helper(function);
                !function.is_test || (is_own && !is_tied)
            };
            for function in source.functions.iter().filter(is_loose).chain(&source.templates) {
                for reading in
                    function.literals.iter().flat_map(|it| readings(workspace, function, it))
                {
                    as_keys.add(&reading.pattern, reading.reach_as(Role::Key), &reading.reason);
                    add_as_path(&mut names, &reading, function, workspace, index);
                }
            }
        }
        names.share(as_keys, &layout.key_folders[index]);
    }
    names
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
    names.add(&workspace.packages[package].folder, pattern, reach, reason);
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
    let read = |(text, role): (&str, Role)| {
        let pattern = Pattern::new(text);
        let is_a_path = !text.contains('\n') && (role == Role::Key || pattern.known_names() > 0);
        is_a_path.then(|| {
            let file = workspace.show(&function.file);
            Reading {
                pattern,
                role,
                reason: format!("{text:?} at {file}:{line} may name it").into(),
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

    /// A hole that took anything but the case's name, such as the system's, may take more elsewhere.
    fn has(&self, text: &str) -> bool {
        let around_hole = || {
            let (before, rest) = text.split_once('{')?;
            Some([before, rest.split_once('}')?.1])
        };
        self.keys.contains(Path::new(text))
            || around_hole().is_some_and(|it| self.by_case.contains(&it))
    }
}
