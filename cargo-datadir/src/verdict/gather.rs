//! Matches the tests in the source with those in the journals.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use datadir_common::{cases, paths};
use datadir_runtime::__private::tool;

use super::suite::Suite;
use super::test::Test;
use crate::config;
use crate::journal::Invocation;
use crate::source::{COMPUTED_NAME, Function, Options, Source};
use crate::workspace::Workspace;

/// The package, file, module path and name of a function.
type Location<'a> = (usize, &'a Path, &'a str, &'a str);

/// A function counts as one test for each `root` and `golden` that it can run with.
type Identity<'a> = (Location<'a>, Option<PathBuf>, Option<PathBuf>);

/// The suites so far, by package and options, as many tests may share one.
type Listed<'a> = HashMap<(usize, [(&'static str, &'a [String]); 4]), Option<Rc<Suite>>>;

#[derive(Default)]
struct Evidence<'a> {
    functions: Vec<&'a Function>,
    suites: Vec<&'a cases::Options>,
    invocations: Vec<&'a Invocation>,
}

pub fn tests<'a>(
    workspace: &Workspace,
    sources: &'a [Source],
    invocations: &'a [Invocation],
) -> Result<Vec<Test<'a>>> {
    let default_roots = default_roots(workspace, sources, invocations)?;
    let mut evidence: BTreeMap<Identity, Evidence> = BTreeMap::new();
    for (location, function) in located(sources) {
        let without_datadir = (function.is_test && function.options.is_empty()).then_some(None);
        let package = &workspace.packages[location.0].folder;
        for options in function.options.iter().map(Some).chain(without_datadir) {
            let roots = match options.and_then(|options| as_journaled(&options.root, package)) {
                Some(root) => &BTreeSet::from([Some(root)]),
                None => &default_roots[location.0],
            };
            for root in roots {
                let golden = options.and_then(|options| as_journaled(&options.golden, package));
                let known = evidence.entry((location, root.clone(), golden)).or_default();
                if !known.functions.last().is_some_and(|&last| std::ptr::eq(last, function)) {
                    known.functions.push(function);
                }
                known.suites.extend(options.map(|options| &options.cases));
            }
        }
    }
    for invocation in invocations {
        let site = &invocation.site;
        let identity = (location_of(invocation), site.root.clone(), site.golden.clone());
        let known = evidence.entry(identity).or_default();
        known.invocations.push(invocation);
        if known.suites.iter().all(|suite| suite.each.is_empty()) {
            known.suites.extend(invocation.suite.as_deref());
        }
    }
    let mut listed = HashMap::new();
    evidence.into_iter().map(|(id, known)| assemble(workspace, id, known, &mut listed)).collect()
}

fn assemble<'a>(
    workspace: &Workspace,
    ((package, file, module_path, name), root, golden): Identity<'a>,
    Evidence { functions, suites: options, invocations }: Evidence<'a>,
    listed: &mut Listed<'a>,
) -> Result<Test<'a>> {
    let folder = &workspace.packages[package].folder;
    let mut suites = Vec::new();
    for options in options {
        let key = (package, options.by_name());
        if let Entry::Vacant(entry) = listed.entry(key) {
            entry.insert(Suite::list(folder, options)?.map(Rc::new));
        }
        suites.extend(listed[&key].clone());
    }
    let (file, golden) = (paths::relative(folder, file), golden.as_deref());
    let mut folders = tool::folders(folder, &file, module_path, name, root.as_deref(), golden);
    if name == COMPUTED_NAME {
        for own in folders.own.iter_mut().chain(folders.golden.first_mut()) {
            own.pop();
        }
    }
    let golden = golden.map(|golden| paths::normalize(&folder.join(golden)));
    let name = format!("{module_path}::{name}");
    let test = Test { name, package, folders, golden, suites, functions, invocations, doubt: None };
    Ok(Test { doubt: test.find_doubt(), ..test })
}

/// A journal gives an absolute folder from the package, so that it holds in another checkout.
fn as_journaled(option: &Option<PathBuf>, package: &Path) -> Option<PathBuf> {
    let folder = option.as_ref()?;
    Some(if folder.has_root() {
        Path::new(".").join(paths::relative(package, folder))
    } else {
        folder.clone()
    })
}

fn located(sources: &[Source]) -> impl Iterator<Item = (Location<'_>, &Function)> {
    sources.iter().enumerate().flat_map(|(package, source)| {
        source
            .functions
            .iter()
            .map(move |it| ((package, &*it.file, &*it.module_path, &*it.name), it))
    })
}

fn location_of(invocation: &Invocation) -> Location<'_> {
    let site = &invocation.site;
    (site.package, &site.file, &site.module_path, &invocation.function)
}

/// For each package, every value that `DATADIR_ROOT` had in a run or would have in one now.
fn default_roots(
    workspace: &Workspace,
    sources: &[Source],
    invocations: &[Invocation],
) -> Result<Vec<BTreeSet<Option<PathBuf>>>> {
    let mut written: HashMap<Location, Vec<&Options>> = HashMap::new();
    for (location, function) in located(sources) {
        written.entry(location).or_default().extend(&function.options);
    }
    let mut roots = vec![BTreeSet::new(); sources.len()];
    for invocation in invocations {
        let (options, root) = (written.get(&location_of(invocation)), &invocation.site.root);
        let package = &workspace.packages[invocation.site.package].folder;
        let mut written_roots =
            options.into_iter().flatten().map(|it| as_journaled(&it.root, package));
        // A journal does not say whether a root came from the variable or from the option.
        if written_roots.clone().any(|it| it.is_none())
            && (root.is_none() || written_roots.all(|it| it != *root))
        {
            roots[invocation.site.package].insert(root.clone());
        }
    }
    let anywhere: BTreeSet<_> = roots.iter().flatten().cloned().collect();
    let from_the_top = config::variable("DATADIR_ROOT", &workspace.folder)?;
    for (roots, package) in roots.iter_mut().zip(&workspace.packages) {
        if roots.is_empty() {
            roots.clone_from(&anywhere);
        }
        let configured = [from_the_top.clone(), config::variable("DATADIR_ROOT", &package.folder)?];
        roots
            .extend(configured.iter().filter_map(|it| as_journaled(it, &package.folder)).map(Some));
        if roots.is_empty() {
            roots.insert(None);
        }
    }
    Ok(roots)
}
