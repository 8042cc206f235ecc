//! Parses the journal of one test process.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use datadir_common::cases::CasePatterns;
use datadir_common::journal::{Ending, HEADER, Record, SuiteOption, UseKind, VERSION};
use datadir_common::paths;

use super::invocation::{Invocation, TestSite, Use};
use crate::workspace::Workspace;

const NOT_A_JOURNAL: &str = "it does not start with a journal header";
/// The line number of the first record, which follows the header.
const FIRST_RECORD_LINE: usize = 2;

/// Parses a journal. Tests of packages outside the workspace are omitted.
pub fn parse(bytes: &[u8], workspace: &Workspace) -> Result<Vec<Invocation>> {
    // A process that is killed can leave an incomplete last line.
    let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
    let (whole, partial_line) = bytes.split_at(end);
    let mut lines = str::from_utf8(whole).context("it is damaged")?.lines();
    let Some(header) = lines.next() else {
        ensure!(format!("{HEADER}{VERSION}").as_bytes().starts_with(partial_line), NOT_A_JOURNAL);
        return Ok(Vec::new());
    };
    check_version(header)?;

    let mut records = Vec::new();
    for (line, number) in lines.zip(FIRST_RECORD_LINE..) {
        records.push(Record::parse(line).with_context(|| damaged(number))?);
    }
    let mut collector = Collector {
        workspace,
        base: base_of(&records, workspace),
        sites: HashMap::new(),
        suites: HashMap::new(),
        tests: BTreeMap::new(),
    };
    for (record, number) in records.into_iter().zip(FIRST_RECORD_LINE..) {
        collector.add(record).with_context(|| damaged(number))?;
    }
    // If the incomplete line is a `use` record, the test used a file that the journal does not
    // name, so treat the test's outcome as unknown. This overrides any `end` record, which can come
    // before a `use` record if a thread outlives its test.
    if let Some(id) = Record::test_of_truncated_use(&String::from_utf8_lossy(partial_line))
        && let Ok(Some(invocation)) = collector.invocation(id)
    {
        invocation.ending = Ending::Unknown;
    }
    Ok(collector.finish())
}

fn damaged(line_number: usize) -> String {
    format!("line {line_number} is damaged")
}

fn check_version(header: &str) -> Result<()> {
    let version = header.strip_prefix(HEADER).context(NOT_A_JOURNAL)?;
    ensure!(
        version == VERSION.to_string(),
        "it has version {version}, but this cargo-datadir reads version {VERSION}\n\
         help: install the version of cargo-datadir that matches the tests' datadir-runtime"
    );
    Ok(())
}

/// Returns the directory that the journal's paths are relative to. This is normally the workspace
/// root, but for a member outside the root, an older runtime uses the member's directory. The
/// journal does not say which was used, so this tries each candidate, and picks the one that makes
/// the most `site` records match a package in the workspace.
fn base_of<'w>(records: &[Record], workspace: &'w Workspace) -> &'w Path {
    let unmatched_sites = |base: &&Path| {
        let is_outside_workspace = |record: &&Record| match record {
            Record::Site { package_name, package_dir, .. } => {
                find_package(workspace, package_name, &base.join(package_dir)).is_none()
            }
            _ => false,
        };
        records.iter().filter(is_outside_workspace).count()
    };
    workspace.top_level_dirs().min_by_key(unmatched_sites).unwrap_or(&workspace.dir)
}

fn find_package(workspace: &Workspace, name: &str, dir: &Path) -> Option<usize> {
    let dir = paths::normalize(dir);
    workspace.packages.iter().position(|package| package.name == name && package.dir == dir)
}

/// Groups records into invocations. A site or a test is stored as `None` if its package is not in
/// the workspace.
struct Collector<'a> {
    workspace: &'a Workspace,
    base: &'a Path,
    sites: HashMap<usize, Option<Rc<TestSite>>>,
    suites: HashMap<FunctionId, CasePatterns>,
    tests: BTreeMap<usize, Option<(FunctionId, Invocation)>>,
}

#[derive(PartialEq, Eq, Hash)]
struct FunctionId {
    site: usize,
    name: String,
}

impl Collector<'_> {
    fn add(&mut self, record: Record) -> Result<()> {
        match record {
            Record::Site { id, package_name, package_dir, file, module_path, root, golden } => {
                let dir = self.absolute(&package_dir);
                let site =
                    find_package(self.workspace, &package_name, &dir).map(|package| TestSite {
                        package,
                        file: self.absolute(&file),
                        module_path: module_path.replace("r#", ""),
                        root,
                        golden,
                        assumed_workspace: self.base.to_owned(),
                    });
                let earlier = self.sites.insert(id, site.map(Rc::new));
                ensure!(earlier.is_none(), "site {id} is defined twice");
            }
            Record::Suite { site, function, option, value } => {
                self.site(site)?;
                let patterns = self.suites.entry(FunctionId { site, name: function }).or_default();
                match option {
                    SuiteOption::Each => patterns.each.push(value),
                    SuiteOption::Exclude => patterns.exclude.push(value),
                    SuiteOption::Ignore => patterns.ignore.push(value),
                    SuiteOption::Xfail => patterns.xfail.push(value),
                }
            }
            Record::Test { id, site, origin: _, function, case } => {
                let function_id = FunctionId { site, name: function.clone() };
                let invocation = self.site(site)?.map(|site| Invocation {
                    site,
                    function,
                    suite: None,
                    case: case.map(|case| self.absolute(&case)),
                    uses: Vec::new(),
                    misses: Vec::new(),
                    called_search_dirs: false,
                    ending: Ending::Unknown,
                });
                let test = invocation.map(|invocation| (function_id, invocation));
                ensure!(self.tests.insert(id, test).is_none(), "test {id} is defined twice");
            }
            Record::Use { test, kind, key, path } => {
                let path = self.absolute(&path);
                let Some(invocation) = self.invocation(test)? else { return Ok(()) };
                match kind {
                    UseKind::SearchDirs => invocation.called_search_dirs = true,
                    UseKind::Miss => invocation.misses.push(key),
                    UseKind::Input | UseKind::Golden | UseKind::Contains => {
                        invocation.uses.push(Use { kind, key, path });
                    }
                }
            }
            Record::End { test, ending } => {
                if let Some(invocation) = self.invocation(test)? {
                    invocation.ending = ending;
                }
            }
        }
        Ok(())
    }

    fn site(&self, id: usize) -> Result<Option<Rc<TestSite>>> {
        self.sites.get(&id).cloned().with_context(|| format!("site {id} has not been defined"))
    }

    fn invocation(&mut self, id: usize) -> Result<Option<&mut Invocation>> {
        let test = self.tests.get_mut(&id);
        let test = test.with_context(|| format!("test {id} has not been defined"))?;
        Ok(test.as_mut().map(|(_, invocation)| invocation))
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        paths::normalize(&self.base.join(path))
    }

    fn finish(self) -> Vec<Invocation> {
        let mut suites = HashMap::new();
        for (function, patterns) in self.suites {
            suites.insert(function, Rc::new(patterns));
        }
        let mut invocations = Vec::new();
        for (function, mut invocation) in self.tests.into_values().flatten() {
            invocation.suite = suites.get(&function).cloned();
            invocations.push(invocation);
        }
        invocations
    }
}
