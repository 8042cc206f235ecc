//! Finds the files that a string literal in the source code may refer to. Benchmarks, examples,
//! doctests and build scripts are included. The rules are:
//!
//! - A string is tried as a key, and as a path relative to the package, the workspace root and its
//!   source file. It matches with or without an extension, so `"a"` and `"a.in"` both match
//!   `a.out`. A key such as `"site/index.md"` also matches everything in `site`.
//! - A chain of `.join` calls or a `concat!` is read as one string. `{}` and `*` match any part of
//!   a name. A string with little else in it, such as `"{}/{}"` or `"{}ms"`, counts only if it is
//!   passed to a `DataDir`.
//! - A string in a test that reads data is tried as a key in that test's search directories and
//!   next to its inputs. A string anywhere else is tried as a key for every test in its package.
//!   Only the current search directories are tried, so the `in.txt` that a renamed test left behind
//!   is unused even if the code contains `"in.txt"`.
//! - A string is skipped if its test is [conclusive](super::test) and requested exactly that key,
//!   because the journal shows which file the key found. `"{}.out"` is skipped too if the test
//!   requested `a.out` for the case `a.in`.
//! - A string that names a whole search directory counts only if it is used as a path or a key, or
//!   if it has several components and is not part of a message. `read_dir("tests/data")` counts,
//!   but `assert_eq!(name, "data")` does not.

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

/// One interpretation of a string as a path.
struct PossiblePath {
    template: PathTemplate,
    usage: Usage,
    reason: Rc<str>,
}

/// Builds an index of every path that a string in the source code may refer to.
pub fn index_literals(
    workspace: &Workspace,
    sources: &[PackageSource],
    calls: &[CallGraph],
    tests: &[Test],
    layout: &DataLayout,
    inventory: &Inventory,
) -> TemplateIndex {
    let mut index = TemplateIndex::default();
    // For each package, the directories in which the strings of its `shared_code` are tried as
    // keys.
    let mut shared_key_dirs = layout.key_dirs.clone();
    for test in tests.iter().filter(|test| test.reads_data()) {
        let keys = add_strings_of_test(&mut index, test, workspace, inventory);
        let near_its_files = dirs_near(test, layout);
        index.share(keys, &near_its_files);
        shared_key_dirs[test.package].extend(near_its_files);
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
        // Try the keys in the helper packages too, because `data_dir!` in a helper searches the
        // helper's own package.
        let searched_packages = package.helpers.iter().chain([&package_index]);
        index.share(keys, searched_packages.flat_map(|&searched| &shared_key_dirs[searched]));
    }
    index
}

/// Indexes a test's strings as paths, and as keys in its search directories. Returns the keys, so
/// that the caller can apply them to other directories too.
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
                // Add the key's directory too. If the test had requested `site/index.md`, then
                // `input_dirs` would make everything in `site` unknown.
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

/// Returns the functions whose strings may be keys for any test in the package.
fn shared_code<'s>(
    package_index: usize,
    package: &Package,
    sources: &'s [PackageSource],
    calls: &CallGraph,
) -> Vec<&'s Function> {
    let mut code = Vec::new();
    let own = &sources[package_index];
    for function in &own.functions {
        // A test that gets a `DataDir` from a helper also searches the helper's directories, so its
        // strings must be tried beyond its own search directories.
        let has_known_search_dirs = function.is_test
            && function.reads_data
            && !calls.data_dir.is_called_through_helper_by(function);
        if !has_known_search_dirs {
            code.push(function);
        }
    }
    code.extend(&own.templates);
    for &helper in &package.helpers {
        code.extend(sources[helper].all_code().filter(|function| !function.is_test));
    }
    code
}

/// Returns the directories to which a test may join a name, as in `input.with_file_name("b.txt")`.
/// These are the ancestors of its cases and inputs, up to their data directory.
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
    if template.count_names_with_text() == 0 {
        return;
    }
    let scope = possible.scope_as(Usage::Path);
    index.add(&workspace.dir, template, scope, reason);
    // Try the package directory's ancestors too, because the code may call `parent()` on it.
    for dir in package.dir.ancestors() {
        index.add(dir, template, scope, reason);
    }
    // In `tests/a.rs`, the single word "data" refers to `tests/data` only if the code uses
    // `file!()`.
    let is_from_file = template.parts.len() > 1 || function.words.contains("file");
    let scope = if is_from_file { scope } else { MatchScope::OrdinaryDir };
    index.add(&function.file.with_file_name(""), template, scope, reason);
}

/// Returns the paths that a string may contain: the whole string, and any words in it that look
/// like paths, as in a command line.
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
    // Every string in an index expression has `Usage::Key`, so that usage is trusted only in a
    // function that may have a `DataDir`. Otherwise `json["$id"]` would match every name, because
    // `$id` is a wildcard.
    let has_a_data_dir = function.reads_data || function.has_any_word(&["DataDir", "glob"]);

    let mut possible_paths = Vec::new();
    for (text, usage) in candidates {
        let template = PathTemplate::new(text);
        let is_a_key = usage == Usage::Key && has_a_data_dir;
        let is_too_vague = template.count_names_with_text() == 0 || template.is_a_quantity();
        if text.contains('\n') || (is_too_vague && !is_a_key) {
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
    /// Returns what this path can match when it is tried as a key or as a path, as `usage` says.
    ///
    /// A word such as "data" or a test's name is common in strings, so it must not make a whole
    /// search directory unknown. A string can do that only if the code really uses it with that
    /// `usage`, or if it has several components, like `"tests/data"`, and is not a message.
    fn scope_as(&self, usage: Usage) -> MatchScope {
        let is_long = self.template.parts.len() > 1 && self.usage != Usage::Message;
        if self.usage == usage || is_long {
            MatchScope::SearchedDir
        } else {
            MatchScope::OrdinaryDir
        }
    }
}

/// The keys that a conclusive test requested. The journal already shows which files they refer to.
#[derive(Default)]
struct RequestedKeys<'a> {
    keys: HashSet<&'a Path>,
    /// The text before and after the case's name in those keys. For the case `a.in` and the key
    /// `a.out`, this is `["", ".out"]`.
    around_case: HashSet<[&'a str; 2]>,
}

impl<'a> RequestedKeys<'a> {
    fn new(test: &'a Test) -> Self {
        let mut requested = Self::default();
        if test.inconclusive_reason.is_some() {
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

    /// Returns `true` if the test requested `text`. `"{}.out"` counts only if `{}` was the name of
    /// the case. If it was `linux`, for example, another run may request `windows.out`.
    fn has(&self, text: &str) -> bool {
        if self.keys.contains(Path::new(text)) {
            return true;
        }
        let Some((before, rest)) = text.split_once('{') else { return false };
        let Some((_, after)) = rest.split_once('}') else { return false };
        self.around_case.contains(&[before, after])
    }
}
