//! One invocation of a test: what its fixtures share, and how it ends.

mod copies;
mod folder;
mod invocation;
mod judge;
mod ledger;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use invocation::catch_unwind_async;
pub use invocation::{Expect, Invocation};
pub use judge::Judge;

use copies::Copies;
use folder::Folder;
pub(crate) use folder::InTheWay;

use crate::copy::{Existing, Found, Job, NameRules};
use crate::disk::paths;
use crate::error::Result;
use crate::run::Run;
use crate::search::{Place, Search};
use crate::settings::Settings;
use crate::site::{Package, Site, Source};

/// The running test, as a [`Fixture`](crate::Fixture) sees it.
///
/// Pass it to other fixtures' `setup` to build on them.
///
/// ```
/// use datadir_runtime::{Fixture, TestContext};
///
/// struct Schema(String);
///
/// impl Fixture for Schema {
///     fn setup(test: &TestContext) -> Self {
///         Schema(format!("schema_for_{}", test.name()))
///     }
/// }
/// ```
pub struct TestContext {
    pub(crate) test: Arc<Test>,
}

impl TestContext {
    /// The test function's name. Under `each` it is the same for every case.
    ///
    /// ```
    /// fn log_file(test: &datadir_runtime::TestContext) -> String {
    ///     format!("{}.log", test.name())
    /// }
    /// ```
    #[must_use]
    pub fn name(&self) -> &str {
        self.test.function
    }

    pub(crate) fn new(
        site: &'static Site,
        function: &'static str,
        case: Option<CaseFile>,
    ) -> Result<Self> {
        let settings = Settings::get()?;
        let package = Package::of(site, settings)?;
        let (search, folder, copies) = Default::default();
        Ok(Self {
            test: Arc::new(Test {
                site,
                function,
                case,
                settings,
                package,
                search,
                folder,
                copies,
            }),
        })
    }
}

impl fmt::Debug for TestContext {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("TestContext").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// One match of `each`.
#[derive(Clone, Debug)]
pub(crate) struct CaseFile {
    pub path: PathBuf,
    pub is_folder: bool,
    pub name: String,
}

/// Nothing here touches the disk until it is asked to.
pub(crate) struct Test {
    pub site: &'static Site,
    pub function: &'static str,
    pub case: Option<CaseFile>,
    pub settings: &'static Settings,
    pub package: &'static Package,
    search: OnceLock<Search>,
    folder: Folder,
    copies: Copies,
}

impl Test {
    /// With its crate, its modules and its case.
    pub fn full_name(&self) -> String {
        let name = format!("{}::{}", self.site.module_path, self.function);
        match &self.case {
            Some(case) => format!("{name}, case {:?}", case.name),
            None => name,
        }
    }

    pub fn search(&self) -> &Search {
        self.search.get_or_init(|| {
            let own_root =
                Some(PathBuf::from(self.site.root)).filter(|_| !self.site.root.is_empty());
            let case = self.case.as_ref().and_then(|case| {
                if case.is_folder { Some(&*case.path) } else { case.path.parent() }
            });
            let place = Place {
                package: self.package.dir.clone(),
                source: Source::of(self.site),
                function: self.function,
                root: own_root.or_else(|| self.settings.root.clone()),
                case: case.map(Path::to_owned),
            };
            Search::new(place, self.full_name())
        })
    }

    pub fn run(&self) -> Result<&'static Run> {
        Run::get(&self.package.workspace, self.settings)
    }

    /// Copies so that no link in the copy leads into the workspace or the test's data.
    pub fn copy(&self, source: &Path, dest: &Path, existing: Existing) -> Result<Found> {
        let protected = || {
            let data = self.search().order.dirs.iter();
            data.chain([&self.package.workspace, &self.package.dir])
                .map(|dir| paths::resolve(dir))
                .collect()
        };
        Job { source, dest, names: &NameRules::default(), protected: &protected, existing }.run()
    }
}
