//! Files that a string in the source may name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::calls::Calls;
use super::index::{Reach, TemplateIndex, Trie};
use super::inventory::Inventory;
use super::layout::Layout;
use super::template::{self, PathTemplate};
use super::test::Test;
use crate::source::{Function, Literal, Role, Source};
use crate::workspace::{Package, Workspace};

/// One path that a string may be.
struct Reading {
    template: PathTemplate,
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
) -> TemplateIndex {
    let mut index = TemplateIndex::default();
    // For each package, the folders from which a key of its shared code may start.
    let mut starts = layout.key_folders.clone();
    for test in tests.iter().filter(|test| test.reads_data()) {
        let keys = add_strings_of_test(&mut index, test, workspace, inventory);
        let near_its_files = folders_near(test, layout);
        index.share(keys, &near_its_files);
        starts[test.package].extend(near_its_files);
    }
    for (package_index, package) in workspace.packages.iter().enumerate() {
        let mut keys = Trie::default();
        for function in shared_code(package_index, package, sources, &calls[package_index]) {
            for literal in &function.literals {
                for reading in readings(workspace, function, literal) {
                    keys.add(&reading.template, reading.reach_as(Role::Key), &reading.reason);
                    if reading.role == Role::Key
                        && let Some(folder) = reading.template.folder()
                    {
                        keys.add(&folder, Reach::OrdinaryFolder, &reading.reason);
                    }
                    add_as_path(&mut index, &reading, function, workspace, package);
                }
            }
        }
        // A helper's `data_dir!` searches the helper's package.
        let searched_packages = package.helpers.iter().chain([&package_index]);
        index.share(keys, searched_packages.flat_map(|&searched| &starts[searched]));
    }
    index
}

/// As paths, and as keys in its search folders. Returns the keys, for the other folders that it knows.
fn add_strings_of_test(
    index: &mut TemplateIndex,
    test: &Test,
    workspace: &Workspace,
    inventory: &Inventory,
) -> Trie {
    let package = &workspace.packages[test.package];
    let asked = Asked::by(test);
    let search_folders: Vec<_> =
        test.search_folders().filter(|folder| inventory.has_folder(folder)).collect();
    let mut keys = Trie::default();
    let mut add_key = |index: &mut TemplateIndex, key: &PathTemplate, reach, reason: &Rc<str>| {
        for folder in &search_folders {
            index.add(folder, key, reach, reason);
        }
        keys.add(key, reach, reason);
    };
    for function in &test.functions {
        for literal in function.literals.iter().filter(|literal| !asked.has(&literal.text)) {
            for reading in readings(workspace, function, literal) {
                add_key(index, &reading.template, reading.reach_as(Role::Key), &reading.reason);
                // Had the test asked for it, all in its folder would be unknown. See `neighbours`.
                if reading.role != Role::Prose
                    && let Some(folder) = reading.template.folder()
                {
                    add_key(index, &folder, Reach::OrdinaryFolder, &reading.reason);
                }
                add_as_path(index, &reading, function, workspace, package);
            }
        }
    }
    keys
}

/// The code whose strings may be keys for any test of a package.
fn shared_code<'s>(
    package_index: usize,
    package: &Package,
    sources: &'s [Source],
    calls: &Calls,
) -> Vec<&'s Function> {
    let mut code = Vec::new();
    let own = &sources[package_index];
    for function in &own.functions {
        // A test that gets a `DataDir` from a helper searches the helper's folders too.
        let keeps_to_its_folders =
            function.is_test && function.reads_data && !calls.data_dir.has_through_helper(function);
        if !keeps_to_its_folders {
            code.push(function);
        }
    }
    code.extend(&own.templates);
    for &helper in &package.helpers {
        code.extend(sources[helper].all_code().filter(|function| !function.is_test));
    }
    code
}

/// Where a name may be joined on, as in `input.with_file_name("b.txt")`: the folders of the test's
/// cases and inputs, and those above them as far as their data folder.
fn folders_near(test: &Test, layout: &Layout) -> HashSet<PathBuf> {
    let mut folders = test.case_folders();
    let inputs = test.inputs().map(|input| &input.path);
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
    index: &mut TemplateIndex,
    reading: &Reading,
    function: &Function,
    workspace: &Workspace,
    package: &Package,
) {
    let Reading { template, reason, .. } = reading;
    if template.known_names() == 0 {
        return;
    }
    let reach = reading.reach_as(Role::Path);
    index.add(&workspace.folder, template, reach, reason);
    // The code may have taken a `parent()` of the package's folder.
    for folder in package.folder.ancestors() {
        index.add(folder, template, reach, reason);
    }
    // In `tests/a.rs`, the one word "data" leads to `tests/data` only by way of `file!()`.
    let is_from_file = template.parts.len() > 1 || function.words.contains("file");
    let reach = if is_from_file { reach } else { Reach::OrdinaryFolder };
    index.add(&function.file.with_file_name(""), template, reach, reason);
}

/// The whole string, and those of its words that look like paths, as in a command line.
fn readings(workspace: &Workspace, function: &Function, literal: &Literal) -> Vec<Reading> {
    let role_of_words = if literal.role == Role::Prose { Role::Prose } else { Role::Unclear };
    let mut candidates = vec![(literal.text.as_str(), literal.role)];
    for word in template::words(&literal.text) {
        if word != literal.text && word.contains(['.', '/']) {
            candidates.push((word, role_of_words));
        }
    }
    // Elsewhere, `json["$id"]` would be a key that fits every name.
    let has_a_data_dir = function.reads_data || function.has_any_word(&["DataDir", "glob"]);

    let mut readings = Vec::new();
    for (text, role) in candidates {
        let template = PathTemplate::new(text);
        let is_a_key = role == Role::Key && has_a_data_dir;
        let is_a_format = template.known_names() == 0 || template.is_a_quantity();
        if text.contains('\n') || (is_a_format && !is_a_key) {
            continue;
        }
        let file = workspace.show(&function.file);
        let reason = match literal.line {
            Some(line) => format!("{text:?} at {file}:{line} may name it"),
            None => format!("{text:?} at {file} may name it"),
        };
        readings.push(Reading { template, role, reason: reason.into() });
    }
    readings
}

impl Reading {
    /// A word such as "data" or a test's name is everywhere, and must not protect a whole search
    /// folder. So that takes a string that the code uses in this role, or one of several names.
    fn reach_as(&self, role: Role) -> Reach {
        let is_long = self.template.parts.len() > 1 && self.role != Role::Prose;
        if self.role == role || is_long { Reach::SearchedFolder } else { Reach::OrdinaryFolder }
    }
}

/// The keys that a finished test asked for. The journal says all there is to say of those.
#[derive(Default)]
struct Asked<'a> {
    keys: HashSet<&'a Path>,
    /// What stands before and after the case's name in them: the pieces of `{}.out`.
    around_case: HashSet<[&'a str; 2]>,
}

impl<'a> Asked<'a> {
    fn by(test: &'a Test) -> Self {
        let mut asked = Self::default();
        if test.doubt.is_some() {
            return asked;
        }
        for invocation in &test.invocations {
            for used in &invocation.uses {
                asked.keys.insert(&used.key);
                if let (Some(key), Some(case)) = (used.key.to_str(), &invocation.case) {
                    asked.add_around_case(key, case);
                }
            }
        }
        asked
    }

    fn add_around_case(&mut self, key: &'a str, case: &Path) {
        for name in [case.file_stem(), case.file_name()] {
            let Some(name) = name.and_then(|name| name.to_str()) else { continue };
            for (start, _) in key.match_indices(name) {
                self.around_case.insert([&key[..start], &key[start + name.len()..]]);
            }
        }
    }

    /// `"{}.out"` counts as asked for only if `{}` was the case's name. If it was `linux`, say, then
    /// another run may ask for `windows.out`.
    fn has(&self, text: &str) -> bool {
        if self.keys.contains(Path::new(text)) {
            return true;
        }
        let Some((before, rest)) = text.split_once('{') else { return false };
        let Some((_, after)) = rest.split_once('}') else { return false };
        self.around_case.contains(&[before, after])
    }
}
