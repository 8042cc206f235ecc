//! One test, as the source and the journals show it together.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use datadir_runtime::__private::tool::Folders;

use super::suite::{Case, Suite};
use crate::journal::{Invocation, Outcome};
use crate::source::Function;

/// A function that may own data: a test, with or without datadir, or any function that has `data_dir!` in it.
pub struct Test<'a> {
    /// With its modules.
    pub name: String,
    pub package: usize,
    pub folders: Folders,
    /// The folder of the option `golden`.
    pub golden: Option<PathBuf>,
    /// Like `functions`, more than one only for namesakes.
    pub suites: Vec<Rc<Suite>>,
    /// Empty if only a journal knows of it.
    pub functions: Vec<&'a Function>,
    pub invocations: Vec<&'a Invocation>,
    /// Why it is unfinished, if it is. It follows the test's name in a sentence.
    pub doubt: Option<&'static str>,
}

impl Test<'_> {
    /// Whether its folders are data folders.
    pub fn reads_data(&self) -> bool {
        !self.suites.is_empty()
            || self.functions.iter().any(|function| function.reads_data)
            || self.invocations.iter().any(|invocation| !invocation.uses.is_empty())
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.suites.iter().flat_map(|suite| &suite.cases).filter(|case| !case.is_excluded)
    }

    /// Where its keys are looked for, whatever the case.
    pub fn search_folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.search.iter().chain(&self.folders.golden).map(PathBuf::as_path)
    }

    /// Where its keys are looked for in some case.
    pub fn case_folders(&self) -> HashSet<PathBuf> {
        let (mut folders, mut last) = (HashSet::new(), None);
        for case in self.cases() {
            if last.replace(case.folder()) != Some(case.folder()) {
                folders.insert(case.folder().to_owned());
                folders.extend(self.golden.as_ref().map(|golden| case.golden_folder(golden)));
            }
        }
        folders
    }

    /// The value for `doubt`.
    pub fn find_doubt(&self) -> Option<&'static str> {
        let ended = |outcome| self.invocations.iter().any(|it| it.outcome == outcome);
        let ran: HashSet<&Path> =
            self.invocations.iter().flat_map(|it| it.case.as_deref()).collect();
        let in_source = match self.functions[..] {
            [] => Some("was not found in the source"),
            [function] if function.options.len() > 1 => {
                function.doubt.or(Some("has options under `cfg`"))
            }
            [function] => function.doubt,
            _ => Some("has a namesake"),
        };
        let is_plain = self.functions.iter().all(|function| function.options.is_empty());
        let doubts = [
            (self.invocations.is_empty() && is_plain).then_some("does not use datadir"),
            self.invocations.is_empty().then_some("did not run"),
            ended(Outcome::Failed).then_some("failed"),
            ended(Outcome::Panicked).then_some("has an expected failure"),
            in_source,
            ended(Outcome::Unknown).then_some("was not seen to pass"),
            self.cases().any(|case| !ran.contains(&*case.path)).then_some("did not run every case"),
        ];
        doubts.into_iter().flatten().next()
    }
}
