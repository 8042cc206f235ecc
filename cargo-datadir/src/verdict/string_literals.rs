//! Files that a string in the source may name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::call_graph::CallGraph;
use super::inventory::Inventory;
use super::layout::DataLayout;
use super::template::{self, PathTemplate};
use super::template_index::{MatchScope, TemplateIndex, Trie};
use super::test::Test;
use crate::source::{Function, Literal, PackageSource, Usage};
use crate::workspace::{Package, Workspace};

/// One path that a string may be.
struct PossiblePath {
    template: PathTemplate,
    usage: Usage,
    reason: Rc<str>,
}

pub fn index_literals(
    workspace: &Workspace,
    sources: &[PackageSource],
    calls: &[CallGraph],
    tests: &[Test],
    layout: &DataLayout,
    inventory: &Inventory,
) -> TemplateIndex {
    let mut index = TemplateIndex::default();
    // For each package, the folders from which a key of its shared code may start.
    let mut starts = layout.key_dirs.clone();
    for test in tests.iter().filter(|test| test.reads_data()) {
        let keys = add_strings_of_test(&mut index, test, workspace, inventory);
        let near_its_files = dirs_near(test, layout);
        index.share(keys, &near_its_files);
        starts[test.package].extend(near_its_files);
    }
    for (package_index, package) in workspace.packages.iter().enumerate() {
        let mut keys = Trie::default();
        for function in shared_code(package_index, package, sources, &calls[package_index]) {
            for literal in &function.literals {
                for possible in possible_paths(workspace, function, literal) {
                    keys.add(&possible.template, possible.scope_as(Usage::Key), &possible.reason);
                    if possible.usage == Usage::Key
                        && let Some(dir) = possible.template.dir()
                    {
                        keys.add(&dir, MatchScope::OrdinaryDir, &possible.reason);
                    }
                    add_as_path(&mut index, &possible, function, workspace, package);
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
    let requested = RequestedKeys::new(test);
    let search_dirs: Vec<_> = test.search_dirs().filter(|dir| inventory.has_dir(dir)).collect();
    let mut keys = Trie::default();
    let mut add_key = |index: &mut TemplateIndex, key: &PathTemplate, scope, reason: &Rc<str>| {
        for dir in &search_dirs {
            index.add(dir, key, scope, reason);
        }
        keys.add(key, scope, reason);
    };
    for function in &test.functions {
        for literal in function.literals.iter().filter(|literal| !requested.has(&literal.text)) {
            for possible in possible_paths(workspace, function, literal) {
                add_key(index, &possible.template, possible.scope_as(Usage::Key), &possible.reason);
                // Had the test asked for it, all in its folder would be unknown. See `neighbours`.
                if possible.usage != Usage::Message
                    && let Some(dir) = possible.template.dir()
                {
                    add_key(index, &dir, MatchScope::OrdinaryDir, &possible.reason);
                }
                add_as_path(index, &possible, function, workspace, package);
            }
        }
    }
    keys
}

/// The code whose strings may be keys for any test of a package.
fn shared_code<'s>(
    package_index: usize,
    package: &Package,
    sources: &'s [PackageSource],
    calls: &CallGraph,
) -> Vec<&'s Function> {
    let mut code = Vec::new();
    let own = &sources[package_index];
    for function in &own.functions {
        // A test that gets a `DataDir` from a helper searches the helper's folders too.
        let keeps_to_its_dirs =
            function.is_test && function.reads_data && !calls.data_dir.has_through_helper(function);
        if !keeps_to_its_dirs {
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
fn dirs_near(test: &Test, layout: &DataLayout) -> HashSet<PathBuf> {
    let mut dirs = test.case_dirs();
    let inputs = test.inputs().map(|input| &input.path);
    let mut seen = HashSet::new();
    for entry in inputs.chain(test.cases().map(|case| &case.path)) {
        for (inner, dir) in entry.ancestors().zip(entry.ancestors().skip(1)) {
            if !seen.insert(dir) || layout.data_dir_of(inner).is_none() {
                break;
            }
            dirs.insert(dir.to_owned());
        }
    }
    dirs
}

fn add_as_path(
    index: &mut TemplateIndex,
    possible: &PossiblePath,
    function: &Function,
    workspace: &Workspace,
    package: &Package,
) {
    let PossiblePath { template, reason, .. } = possible;
    if template.known_names() == 0 {
        return;
    }
    let scope = possible.scope_as(Usage::Path);
    index.add(&workspace.dir, template, scope, reason);
    // The code may have taken a `parent()` of the package's folder.
    for dir in package.dir.ancestors() {
        index.add(dir, template, scope, reason);
    }
    // In `tests/a.rs`, the one word "data" leads to `tests/data` only by way of `file!()`.
    let is_from_file = template.parts.len() > 1 || function.words.contains("file");
    let scope = if is_from_file { scope } else { MatchScope::OrdinaryDir };
    index.add(&function.file.with_file_name(""), template, scope, reason);
}

/// The whole string, and those of its words that look like paths, as in a command line.
fn possible_paths(
    workspace: &Workspace,
    function: &Function,
    literal: &Literal,
) -> Vec<PossiblePath> {
    let usage_of_words =
        if literal.usage == Usage::Message { Usage::Message } else { Usage::Unknown };
    let mut candidates = vec![(literal.text.as_str(), literal.usage)];
    for word in template::words(&literal.text) {
        if word != literal.text && word.contains(['.', '/']) {
            candidates.push((word, usage_of_words));
        }
    }
    // Elsewhere, `json["$id"]` would be a key that fits every name.
    let has_a_data_dir = function.reads_data || function.has_any_word(&["DataDir", "glob"]);

    let mut possible_paths = Vec::new();
    for (text, usage) in candidates {
        let template = PathTemplate::new(text);
        let is_a_key = usage == Usage::Key && has_a_data_dir;
        let is_a_format = template.known_names() == 0 || template.is_a_quantity();
        if text.contains('\n') || (is_a_format && !is_a_key) {
            continue;
        }
        let file = workspace.show(&function.file);
        let reason = match literal.line {
            Some(line) => format!("{text:?} at {file}:{line} may name it"),
            None => format!("{text:?} at {file} may name it"),
        };
        possible_paths.push(PossiblePath { template, usage, reason: reason.into() });
    }
    possible_paths
}

impl PossiblePath {
    /// A word such as "data" or a test's name is everywhere, and must not protect a whole search
    /// folder. So that takes a string that the code uses in this role, or one of several names.
    fn scope_as(&self, usage: Usage) -> MatchScope {
        let is_long = self.template.parts.len() > 1 && self.usage != Usage::Message;
        if self.usage == usage || is_long {
            MatchScope::SearchedDir
        } else {
            MatchScope::OrdinaryDir
        }
    }
}

/// The keys that a finished test asked for. The journal says all there is to say of those.
#[derive(Default)]
struct RequestedKeys<'a> {
    keys: HashSet<&'a Path>,
    /// What stands before and after the case's name in them: the pieces of `{}.out`.
    around_case: HashSet<[&'a str; 2]>,
}

impl<'a> RequestedKeys<'a> {
    fn new(test: &'a Test) -> Self {
        let mut requested = Self::default();
        if test.unfinished_reason.is_some() {
            return requested;
        }
        for invocation in &test.invocations {
            for used in &invocation.uses {
                requested.keys.insert(&used.key);
                if let (Some(key), Some(case)) = (used.key.to_str(), &invocation.case) {
                    requested.add_around_case(key, case);
                }
            }
        }
        requested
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
