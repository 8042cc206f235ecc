//! One test, as the source and the journals show it together.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use datadir_common::journal::Ending;
use datadir_runtime::__tool::Folders;

use super::suite::{Case, CaseSuite};
use crate::journal::{Invocation, Use};
use crate::source::Function;

/// A function that may own data: a test, with or without datadir, or any function that has `data_dir!` in it.
pub struct Test<'a> {
    /// With its modules.
    pub name: String,
    pub package: usize,
    pub dirs: Folders,
    /// The folder of the option `golden`.
    pub golden: Option<PathBuf>,
    /// Like `functions`, more than one only for namesakes.
    pub suites: Vec<Rc<CaseSuite>>,
    /// Empty if only a journal knows of it.
    pub functions: Vec<&'a Function>,
    pub invocations: Vec<&'a Invocation>,
    /// Why it is unfinished, if it is. It follows the test's name in a sentence.
    pub unfinished_reason: Option<&'static str>,
}

impl Test<'_> {
    /// Whether its folders are data folders.
    pub fn reads_data(&self) -> bool {
        !self.suites.is_empty()
            || self.functions.iter().any(|function| function.reads_data)
            || self.uses().next().is_some()
    }

    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        self.invocations.iter().flat_map(|invocation| &invocation.uses)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Use> {
        self.invocations.iter().flat_map(|invocation| invocation.inputs())
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.suites.iter().flat_map(|suite| &suite.cases).filter(|case| !case.is_excluded)
    }

    /// Where its keys are looked for, whatever the case.
    pub fn search_dirs(&self) -> impl Iterator<Item = &Path> {
        self.dirs.search.iter().chain(&self.dirs.golden).map(PathBuf::as_path)
    }

    /// Where its keys are looked for in some case.
    pub fn case_dirs(&self) -> HashSet<PathBuf> {
        let mut dirs = HashSet::new();
        for case in self.cases() {
            dirs.insert(case.dir().to_owned());
            if let Some(golden) = &self.golden {
                dirs.insert(case.golden_dir(golden));
            }
        }
        dirs
    }

    /// The value for `doubt`.
    pub fn find_unfinished_reason(&self) -> Option<&'static str> {
        if self.invocations.is_empty() {
            let uses_datadir = self.functions.iter().any(|function| !function.options.is_empty());
            Some(if uses_datadir { "did not run" } else { "does not use datadir" })
        } else if self.has_ended(Ending::Failed) {
            Some("failed")
        } else if self.has_ended(Ending::FailedAsExpected) {
            Some("has an expected failure")
        } else if let Some(unfinished_reason) = self.unfinished_reason_in_source() {
            Some(unfinished_reason)
        } else if self.has_ended(Ending::Unknown) {
            Some("was not seen to pass")
        } else if !self.ran_every_case() {
            Some("did not run every case")
        } else {
            None
        }
    }

    fn has_ended(&self, ending: Ending) -> bool {
        self.invocations.iter().any(|invocation| invocation.ending == ending)
    }

    fn unfinished_reason_in_source(&self) -> Option<&'static str> {
        match self.functions[..] {
            [] => Some("was not found in the source"),
            [function] if function.options.len() > 1 => {
                function.unfinished_reason.or(Some("has options under `cfg`"))
            }
            [function] => function.unfinished_reason,
            _ => Some("has a namesake"),
        }
    }

    fn ran_every_case(&self) -> bool {
        let ran: HashSet<&Path> =
            self.invocations.iter().filter_map(|invocation| invocation.case.as_deref()).collect();
        self.cases().all(|case| ran.contains(case.path.as_path()))
    }
}
