//! Finds the functions that call certain methods, directly or through helpers.
//!
//! Functions are matched by name alone, so the result may include functions that make no such call.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::source::{DIR_CALL, Function, PARENT_CALL, PackageSource};
use crate::workspace::Package;

/// The callers of each method or macro that can lead a test to more files, in one package and its
/// [helper packages](Package::helpers).
pub struct CallGraph<'a> {
    pub dir: Callers<'a>,
    pub shared_dir: Callers<'a>,
    pub search_dirs: Callers<'a>,
    pub data_dir: Callers<'a>,
    /// The callers of `Path::parent` and similar methods. Most libraries call such a method
    /// somewhere, so helpers in the package's `src` count only if they are in a module such as
    /// `tests`.
    pub parent: Callers<'a>,
}

/// The helper functions that call one method, directly or indirectly. A helper is any function that
/// is not a test.
pub struct Callers<'a> {
    call: &'static str,
    helpers: HashSet<&'a str>,
}

/// Maps each identifier to the names of the helper functions that contain it.
type HelpersByWord<'a> = HashMap<&'a str, Vec<&'a str>>;

impl<'a> CallGraph<'a> {
    /// Builds the call graph of each package, and returns them in the same order.
    pub fn of_packages(packages: &[Package], sources: &'a [PackageSource]) -> Vec<Self> {
        let mut all = Vec::new();
        for (package, own) in packages.iter().zip(sources) {
            let of_helpers = package.helpers.iter().map(|&index| &sources[index]);
            all.push(Self::new(of_helpers.chain([own]), &package.dir.join("src")));
        }
        all
    }

    fn new(sources: impl Iterator<Item = &'a PackageSource>, src: &Path) -> Self {
        let mut by_word = HelpersByWord::new();
        let mut in_test_code = HelpersByWord::new();
        for helper in sources.flat_map(PackageSource::all_code).filter(|function| !function.is_test)
        {
            let is_test_code = !helper.file.starts_with(src)
                || helper.module_path.split("::").skip(1).any(|name| name.contains("test"));
            for word in &helper.words {
                by_word.entry(word).or_default().push(&helper.name);
                if is_test_code {
                    in_test_code.entry(word).or_default().push(&helper.name);
                }
            }
        }
        Self {
            dir: Callers::new(DIR_CALL, &by_word),
            shared_dir: Callers::new("shared_dir", &by_word),
            search_dirs: Callers::new("search_dirs", &by_word),
            data_dir: Callers::new("data_dir", &by_word),
            parent: Callers::new(PARENT_CALL, &in_test_code),
        }
    }
}

impl<'a> Callers<'a> {
    fn new(call: &'static str, by_word: &HelpersByWord<'a>) -> Self {
        let mut helpers = HashSet::new();
        let mut waiting = vec![call];
        while let Some(name) = waiting.pop() {
            for &caller in by_word.get(name).into_iter().flatten() {
                if helpers.insert(caller) {
                    waiting.push(caller);
                }
            }
        }
        Self { call, helpers }
    }

    /// Returns `true` if `function` itself contains the call.
    pub fn is_called_directly_by(&self, function: &Function) -> bool {
        function.words.contains(self.call)
    }

    /// Returns `true` if `function` names a helper that leads to the call.
    pub fn is_called_through_helper_by(&self, function: &Function) -> bool {
        function.words.iter().any(|word| self.helpers.contains(word.as_str()))
    }

    pub fn is_called_by(&self, function: &Function) -> bool {
        self.is_called_directly_by(function) || self.is_called_through_helper_by(function)
    }
}
