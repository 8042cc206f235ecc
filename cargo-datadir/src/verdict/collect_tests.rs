//! Matches the tests in the source code with the tests in the journals.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use datadir_common::cases::CasePatterns;
use datadir_common::{journal, paths};
use datadir_runtime::__tool as tool;

use super::suite::CaseSuite;
use super::test::Test;
use crate::cargo_config;
use crate::journal::Invocation;
use crate::source::{COMPUTED_NAME, DataOptions, Function, PackageSource};
use crate::workspace::Workspace;

/// Where a function is defined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct FunctionLocation<'a> {
    package: usize,
    file: &'a Path,
    module_path: &'a str,
    name: &'a str,
}

/// The identity of a test. A function counts as a separate test for each combination of `root` and
/// `golden` that it can run with.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TestId<'a> {
    location: FunctionLocation<'a>,
    root: Option<PathBuf>,
    golden: Option<PathBuf>,
}

/// What the source code and the journals contain for one test.
#[derive(Default)]
struct TestParts<'a> {
    functions: Vec<&'a Function>,
    suites: Vec<&'a CasePatterns>,
    invocations: Vec<&'a Invocation>,
}

/// A set of values of `DATADIR_ROOT`, in which `None` means unset.
type Roots = BTreeSet<Option<PathBuf>>;

pub fn collect<'a>(
    workspace: &Workspace,
    sources: &'a [PackageSource],
    invocations: &'a [Invocation],
) -> Result<Vec<Test<'a>>> {
    let default_roots = default_roots(workspace, sources, invocations)?;
    let without_datadir = [DataOptions::default()];
    let mut parts: BTreeMap<TestId, TestParts> = BTreeMap::new();
    for (location, function) in functions_with_locations(sources) {
        let package = &workspace.packages[location.package].dir;
        let is_plain_test = function.is_test && function.options.is_empty();
        let alternatives = if is_plain_test { &without_datadir[..] } else { &function.options };
        for (index, options) in alternatives.iter().enumerate() {
            let roots = match as_recorded(options.root.as_deref(), package) {
                Some(root) => Roots::from([Some(root)]),
                None => default_roots[location.package].clone(),
            };
            for root in roots {
                let golden = as_recorded(options.golden.as_deref(), package);
                let known = parts.entry(TestId { location, root, golden }).or_default();
                if !known.functions.last().is_some_and(|&last| std::ptr::eq(last, function)) {
                    known.functions.push(function);
                }
                known.suites.extend(function.options.get(index).map(|own| &own.cases));
            }
        }
    }
    for invocation in invocations {
        let id = TestId {
            location: location_of(invocation),
            root: invocation.site.root.clone(),
            golden: invocation.site.golden.clone(),
        };
        let known = parts.entry(id).or_default();
        known.invocations.push(invocation);
        // Use the journal's `each` patterns only if none have been found for this test yet.
        if known.suites.iter().all(|suite| suite.each.is_empty()) {
            known.suites.extend(invocation.suite.as_deref());
        }
    }
    let mut suites = SuiteCache::default();
    let mut tests = Vec::new();
    for (id, parts) in parts {
        tests.push(assemble(workspace, &id, parts, &mut suites)?);
    }
    Ok(tests)
}

/// A cache of listed cases, because many tests can have the same `each` patterns.
#[derive(Default)]
struct SuiteCache<'a>(HashMap<(PathBuf, &'a CasePatterns), Option<Rc<CaseSuite>>>);

impl<'a> SuiteCache<'a> {
    fn get(&mut self, package: &Path, patterns: &'a CasePatterns) -> Result<Option<Rc<CaseSuite>>> {
        let key = (package.to_owned(), patterns);
        if let Some(suite) = self.0.get(&key) {
            return Ok(suite.clone());
        }
        let suite = CaseSuite::list(package, patterns)?.map(Rc::new);
        self.0.insert(key, suite.clone());
        Ok(suite)
    }
}

fn assemble<'a>(
    workspace: &Workspace,
    id: &TestId,
    parts: TestParts<'a>,
    cache: &mut SuiteCache<'a>,
) -> Result<Test<'a>> {
    let FunctionLocation { package, file, module_path, name } = id.location;
    let package_dir = &workspace.packages[package].dir;
    let mut suites = Vec::new();
    for patterns in parts.suites {
        suites.extend(cache.get(package_dir, patterns)?);
    }
    let file = paths::relative(package_dir, file);
    let root = id.root.as_deref();
    let golden = id.golden.as_deref();
    let mut dirs = tool::search_dirs(package_dir, &file, module_path, name, root, golden);
    if name == COMPUTED_NAME {
        // The real name is unknown, so treat the whole parent directory as the test's own. For
        // example, `tests/cli/*` becomes `tests/cli`.
        for own in dirs.own.iter_mut().chain(dirs.golden.first_mut()) {
            own.pop();
        }
    }
    let mut test = Test {
        name: format!("{module_path}::{name}"),
        package,
        dirs,
        golden: golden.map(|golden| paths::normalize(&package_dir.join(golden))),
        suites,
        functions: parts.functions,
        invocations: parts.invocations,
        inconclusive_reason: None,
    };
    test.inconclusive_reason = test.find_inconclusive_reason();
    Ok(test)
}

/// Converts the value of a `root` or `golden` option to the form that journals use.
fn as_recorded(option: Option<&Path>, package: &Path) -> Option<PathBuf> {
    option.map(|dir| journal::recorded_option_dir(dir, package))
}

fn functions_with_locations(sources: &[PackageSource]) -> Vec<(FunctionLocation<'_>, &Function)> {
    let mut found = Vec::new();
    for (package, source) in sources.iter().enumerate() {
        for function in &source.functions {
            let Function { file, module_path, name, .. } = function;
            found.push((FunctionLocation { package, file, module_path, name }, function));
        }
    }
    found
}

fn location_of(invocation: &Invocation) -> FunctionLocation<'_> {
    let site = &invocation.site;
    FunctionLocation {
        package: site.package,
        file: &site.file,
        module_path: &site.module_path,
        name: &invocation.function,
    }
}

/// Returns, for each package, every value that `DATADIR_ROOT` had in a recorded run or would have
/// in a run now. A package with no recorded value gets those of the other packages.
fn default_roots(
    workspace: &Workspace,
    sources: &[PackageSource],
    invocations: &[Invocation],
) -> Result<Vec<Roots>> {
    let mut by_package = recorded_roots(workspace, sources, invocations);
    let in_any_package: Roots = by_package.iter().flatten().cloned().collect();
    let from_workspace = cargo_config::env_var("DATADIR_ROOT", &workspace.dir)?;
    for (roots, package) in by_package.iter_mut().zip(&workspace.packages) {
        if roots.is_empty() {
            roots.clone_from(&in_any_package);
        }
        let from_package = cargo_config::env_var("DATADIR_ROOT", &package.dir)?;
        for root in from_workspace.iter().chain(&from_package) {
            roots.insert(as_recorded(Some(Path::new(root)), &package.dir));
        }
        if roots.is_empty() {
            roots.insert(None);
        }
    }
    Ok(by_package)
}

/// Returns, for each package, the values that `DATADIR_ROOT` had in the recorded runs.
///
/// A journal does not say whether a root came from the environment variable or from the `root`
/// option, so the source code is used to tell them apart.
fn recorded_roots(
    workspace: &Workspace,
    sources: &[PackageSource],
    invocations: &[Invocation],
) -> Vec<Roots> {
    let mut in_source: HashMap<FunctionLocation, Roots> = HashMap::new();
    for (location, function) in functions_with_locations(sources) {
        let package = &workspace.packages[location.package].dir;
        for options in &function.options {
            let root = as_recorded(options.root.as_deref(), package);
            in_source.entry(location).or_default().insert(root);
        }
    }
    let mut by_package = vec![Roots::new(); sources.len()];
    for invocation in invocations {
        let Some(root_options) = in_source.get(&location_of(invocation)) else { continue };
        let root = &invocation.site.root;
        let may_lack_the_option = root_options.contains(&None);
        let may_be_the_option = root.is_some() && root_options.contains(root);
        if may_lack_the_option && !may_be_the_option {
            by_package[invocation.site.package].insert(root.clone());
        }
    }
    by_package
}
