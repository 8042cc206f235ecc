//! Describes a test to `datadir-golden`, and implements that crate's `Runtime` trait.

use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard};

use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::key::Key;
use datadir_fs::message::{Message, quoted};
use datadir_fs::skips::Skips;
use datadir_fs::warning::Warning;
use datadir_fs::{message, paths};
use datadir_golden::Inputs;
use datadir_golden::test_info::{
    self as golden, CopyOrigin, ExpectedFailure, Mode, TempPath, Usage,
};

use crate::copy::{NameRules, OnDuplicate, OnExisting, TreeCopy, origins};
use crate::lifecycle::{Test, Xfail};
use crate::observers::Event;
use crate::search::{self, Missing, Root};
use crate::settings::{Settings, Update};

/// Returns everything that a comparison or a recording needs to know about `test`.
pub(crate) fn describe(test: &Arc<Test>) -> golden::TestInfo {
    let config = test.config;
    let order = &test.search().order;
    let root = |root: &Root| golden::Root { dir: root.dir.clone(), own: root.own.clone() };
    golden::TestInfo {
        full_name: test.full_name(),
        function: test.function,
        module_path: config.module_path,
        source_file: paths::normalize(&config.package.dir.join(&config.file)),
        package_dir: &config.package.dir,
        workspace: &config.package.workspace,
        case: test.case.as_ref().map(|case| golden::Case {
            path: case.path.clone(),
            relative: case.relative.clone(),
            is_dir: case.is_dir,
            search_dir: case.search_dir().to_owned(),
        }),
        search: golden::SearchOrder {
            dirs: order.dirs.clone(),
            own_dirs: order.own_dirs().cloned().collect(),
            roots: order.roots.iter().map(root).collect(),
            default_root: root(order.usual_root()),
        },
        root_option: config.root_option,
        golden_dir: golden_dir(test).map(|dir| golden::GoldenDir {
            levels: test.search().location.levels_below(&dir),
            is_flat: config.is_flat,
            dir,
        }),
        settings: settings(config.settings),
        runtime: Box::new(Bridge(Arc::clone(test))),
    }
}

fn golden_dir(test: &Test) -> Option<PathBuf> {
    Some(paths::normalize(&test.config.package.dir.join(test.config.golden_option?)))
}

fn settings(settings: &'static Settings) -> golden::Settings {
    golden::Settings {
        mode: match (settings.update, &settings.journal) {
            (Update::Now, _) => Mode::Update,
            (Update::AfterReview, Some(journal)) => Mode::Review { journal },
            // `Settings` rejects a review that has no journal.
            (Update::Never, _) | (Update::AfterReview, None) => Mode::Compare,
        },
        in_ci: settings.in_ci,
        no_color: settings.no_color,
        attempt: settings.nextest_attempt,
        warnings: &settings.warnings,
    }
}

struct Bridge(Arc<Test>);

impl golden::Runtime for Bridge {
    fn name_as_run(&self) -> String {
        self.0.name_as_run()
    }

    fn expected_failure(&self) -> ExpectedFailure {
        let Some(running) = self.0.running() else { return ExpectedFailure::default() };
        ExpectedFailure {
            panic: running.expectation.panic,
            is_known_failure: running.expectation.is_known_failure(),
            may_be_known_failure: running.expectation.xfail == Xfail::Unknown,
        }
    }

    fn has_failed(&self) -> bool {
        self.0.running().is_some_and(|running| running.must_fail())
    }

    fn would_be_case(&self, path: &Path, is_dir: bool) -> Result<bool> {
        let Some(cases) = self.0.running().and_then(|running| running.cases) else {
            return Ok(false);
        };
        let selection = cases.selection()?;
        let is_selected = |path: &Path, dir: &Path| {
            path.strip_prefix(dir).is_ok_and(|relative| selection.is_case(relative, is_dir))
        };
        Ok(is_selected(path, &cases.dir)
            || is_selected(&paths::resolve(path), &paths::resolve(&cases.dir)))
    }

    fn inputs(&self) -> MutexGuard<'_, Inputs> {
        self.0.observers.protected_inputs.lock()
    }

    fn copy_origins(&self, path: &Path) -> Vec<CopyOrigin> {
        origins::of(path)
    }

    fn incomplete_checkout(&self) -> Option<Incomplete> {
        self.0.incomplete_checkout()
    }

    fn describe_missing(&self, what: Message, key: &Key, dirs: &[PathBuf]) -> Message {
        let search = self.0.search();
        if dirs == search.order.dirs {
            return search.not_found(what, Missing::Output(key)).message().clone();
        }
        let mut message = search.not_found_in(dirs, what, Missing::Output(key)).message().clone();
        if let Some(similar) = golden_dir(&self.0).and_then(|dir| search::similar_dir(&dir)) {
            let similar = quoted(&paths::relative(&self.0.config.package.dir, &similar));
            message.push_line(message!("hint: did you mean `golden = {similar}`?", similar));
        }
        message
    }

    fn report_use(&self, usage: Usage, key: &Path, path: &Path) -> Result<()> {
        self.0.report(match usage {
            Usage::Golden => Event::Golden { key, path },
            Usage::Recording => Event::Input { key, path, is_exposed: false },
        })
    }

    fn temp_path(&self, which: TempPath) -> Result<PathBuf> {
        match which {
            TempPath::RunDir => Ok(self.0.run()?.path().to_owned()),
            TempPath::TestDir => Ok(self.0.dir.path()?.to_owned()),
            TempPath::NewDir(name) => self.0.run()?.new_dir(name),
            TempPath::StateDir => Ok(self.0.run()?.state_dir()),
        }
    }

    fn existing_test_dir(&self) -> Option<&Path> {
        self.0.dir.path_if_created()
    }

    fn copy(&self, source: &Path, dest: &Path, skips: Skips) -> Result<()> {
        let names = NameRules { skips, renames: Vec::new() };
        let existing = OnExisting::Merge(OnDuplicate::Error);
        TreeCopy { source, dest, names: &names, checked_in: None, existing }.run().map(drop)
    }

    fn warn(&self, warning: Warning, text: Message) -> Result<()> {
        self.0.try_warn(warning, text)
    }

    fn panic_with(&self, error: &Error) -> ! {
        self.0.panic_with(error)
    }
}
