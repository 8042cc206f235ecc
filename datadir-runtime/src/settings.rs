//! Reads the environment variables, once per process.
//!
//! To add a variable, add a field to [`Settings`], a line to [`Settings::read`], and a row to the
//! tables in `docs/variables.md` and `lib.rs`.

use std::env;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{self, PathBuf};
use std::sync::OnceLock;

use datadir_common::hash;
use datadir_common::journal::Attempt;
use datadir_fs::error::{Error, Result};
use datadir_fs::platform;
use datadir_fs::warning::{Warning, WarningPolicy};

/// The value of `DATADIR_KEEP`: the tests whose temporary directories are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Keep {
    Failed,
    All,
    None,
}

/// The value of `DATADIR_UPDATE`: what happens to output that differs from its golden file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Update {
    Never,
    /// The output is stored immediately.
    Now,
    /// The output is saved for `cargo datadir` to review.
    AfterReview,
}

/// The values of the environment variables. `docs/variables.md` describes them.
#[derive(Debug)]
pub(crate) struct Settings {
    pub root: Option<PathBuf>,
    pub package_dir: Option<PathBuf>,
    pub keep: Keep,
    pub keep_runs: NonZeroUsize,
    pub basetemp: Option<PathBuf>,
    pub run_id: Option<OsString>,
    pub cache_dir: Option<PathBuf>,
    pub cache_clear: bool,
    pub journal: Option<PathBuf>,
    pub update: Update,
    #[cfg(feature = "golden")]
    pub in_ci: bool,
    #[cfg(feature = "golden")]
    pub no_color: bool,
    pub warnings: WarningPolicy,
    pub running_package: Option<RunningPackage>,
    pub nextest_run_id: Option<OsString>,
    pub nextest_attempt: Option<Attempt>,
    /// The number of times that nextest will try the test, or 0 if that is unknown.
    #[cfg(feature = "golden")]
    pub nextest_total_attempts: u32,
    /// The search path for dynamic libraries, to which Cargo adds its output directories.
    pub library_path: OsString,
    pub temp_dir: PathBuf,
}

/// The package whose tests Cargo or nextest is running.
#[derive(Debug)]
pub(crate) struct RunningPackage {
    pub name: OsString,
    pub dir: PathBuf,
}

impl Settings {
    /// Returns the settings of this process.
    pub fn get() -> Result<&'static Self> {
        static SETTINGS: OnceLock<Result<Settings>> = OnceLock::new();
        let read = || Self::read(&|name| env::var_os(name)).map_err(Error::usage);
        SETTINGS.get_or_init(read).as_ref().map_err(Error::clone)
    }

    /// Parses the settings, using `lookup` to get each environment variable.
    pub fn read(lookup: &dyn Fn(&str) -> Option<OsString>) -> Result<Self, String> {
        const KEEP_RUNS: NonZeroUsize = NonZeroUsize::new(3).unwrap();
        let variables = Environment(lookup);
        let keep = variables.parse("DATADIR_KEEP", "failed, all or none", parse_keep)?;
        let keep_runs =
            variables.parse("DATADIR_KEEP_RUNS", "a whole number, 1 or more", |word| {
                word.parse().ok()
            })?;
        Ok(Self {
            root: variables.path("DATADIR_ROOT"),
            package_dir: variables.absolute_path("DATADIR_PACKAGE_DIR"),
            keep: keep.unwrap_or(Keep::Failed),
            keep_runs: keep_runs.unwrap_or(KEEP_RUNS),
            basetemp: variables.path("DATADIR_BASETEMP"),
            run_id: variables.raw("DATADIR_RUN_ID"),
            cache_dir: variables.path("DATADIR_CACHE_DIR"),
            cache_clear: variables.boolean("DATADIR_CACHE_CLEAR")?,
            journal: variables.path("DATADIR_JOURNAL"),
            update: variables.update()?,
            #[cfg(feature = "golden")]
            in_ci: variables.is_in_ci(),
            #[cfg(feature = "golden")]
            no_color: variables.raw("NO_COLOR").is_some(),
            warnings: WarningPolicy {
                is_strict: variables.boolean("DATADIR_STRICT")?,
                allowed: variables.allowed_warnings()?,
            },
            running_package: variables.running_package(),
            nextest_run_id: variables.raw("NEXTEST_RUN_ID"),
            nextest_attempt: variables.nextest_attempt(),
            #[cfg(feature = "golden")]
            nextest_total_attempts: variables.number("NEXTEST_TOTAL_ATTEMPTS").unwrap_or(0),
            library_path: variables.raw(platform::LIBRARY_PATH_VARIABLE).unwrap_or_default(),
            temp_dir: platform::temp_dir(),
        })
    }
}

/// A source of environment variables, in which an empty value counts as unset.
struct Environment<'a>(&'a dyn Fn(&str) -> Option<OsString>);

impl Environment<'_> {
    fn raw(&self, name: &str) -> Option<OsString> {
        self.0(name).filter(|value| !value.is_empty())
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        self.raw(name).map(PathBuf::from)
    }

    /// Returns a path that is made absolute now, before a test can change the working directory.
    fn absolute_path(&self, name: &str) -> Option<PathBuf> {
        let given = self.path(name)?;
        Some(path::absolute(&given).unwrap_or(given))
    }

    /// Returns the value in lowercase, without surrounding whitespace.
    fn word(&self, name: &str) -> Option<String> {
        let word = self.raw(name)?.to_string_lossy().trim().to_lowercase();
        (!word.is_empty()).then_some(word)
    }

    fn number(&self, name: &str) -> Option<u32> {
        self.word(name)?.parse().ok()
    }

    fn parse<T>(
        &self,
        name: &str,
        valid: &str,
        convert: fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let Some(word) = self.word(name) else { return Ok(None) };
        match convert(&word) {
            Some(value) => Ok(Some(value)),
            None => {
                let given = self.raw(name).unwrap_or_default();
                Err(format!("{name}={given:?} is not valid\nhint: use {valid}"))
            }
        }
    }

    fn boolean(&self, name: &str) -> Result<bool, String> {
        let value = self.parse(name, "1, true, yes, 0, false or no", parse_boolean)?;
        Ok(value.unwrap_or(false))
    }

    fn update(&self) -> Result<Update, String> {
        let valid = "1, true, yes, 0, false, no or review";
        let update = self.parse("DATADIR_UPDATE", valid, parse_update)?.unwrap_or(Update::Never);
        if update == Update::AfterReview && self.raw("DATADIR_JOURNAL").is_none() {
            let message = "DATADIR_UPDATE=review needs DATADIR_JOURNAL, the directory in which it saves the \
                 changes\n\
                 hint: run `cargo datadir review`, which sets both";
            return Err(message.into());
        }
        Ok(update)
    }

    fn allowed_warnings(&self) -> Result<Vec<Warning>, String> {
        let list = self.word("DATADIR_ALLOW").unwrap_or_default();
        let mut allowed = Vec::new();
        for name in list.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let Some(warning) = Warning::ALL.into_iter().find(|known| known.name() == name) else {
                let known = Warning::ALL.map(Warning::name).join(", ");
                return Err(format!(
                    "DATADIR_ALLOW contains {name:?}, which is not the name of a warning\n\
                     hint: use a comma-separated list of these names: {known}"
                ));
            };
            allowed.push(warning);
        }
        Ok(allowed)
    }

    /// Returns whether the tests are running in CI.
    ///
    /// Azure Pipelines, TeamCity and older versions of Jenkins do not set `CI`. The first variable
    /// that is set decides, so `CI=false` works everywhere. Other tools own these variables, so any
    /// value is valid.
    #[cfg(feature = "golden")]
    fn is_in_ci(&self) -> bool {
        let names = ["CI", "TF_BUILD", "TEAMCITY_VERSION", "JENKINS_URL"];
        let first = names.iter().find_map(|name| self.word(name));
        first.is_some_and(|word| parse_boolean(&word) != Some(false))
    }

    fn running_package(&self) -> Option<RunningPackage> {
        let name = self.raw("CARGO_PKG_NAME")?;
        Some(RunningPackage { name, dir: self.absolute_path("CARGO_MANIFEST_DIR")? })
    }

    fn nextest_attempt(&self) -> Option<Attempt> {
        let run = self.raw("NEXTEST_RUN_ID")?;
        let binary = self.raw("NEXTEST_BINARY_ID")?;
        let test = self.raw("NEXTEST_TEST_NAME")?;
        let parts = [&run, &binary, &test].map(|part| part.as_encoded_bytes());
        let number = self.number("NEXTEST_ATTEMPT")?;
        Some(Attempt { test: hash::of_parts(&parts), number })
    }
}

fn parse_boolean(word: &str) -> Option<bool> {
    match word {
        "1" | "true" | "yes" => Some(true),
        "0" | "false" | "no" => Some(false),
        _ => None,
    }
}

fn parse_keep(word: &str) -> Option<Keep> {
    match word {
        "failed" => Some(Keep::Failed),
        "all" => Some(Keep::All),
        "none" => Some(Keep::None),
        _ => None,
    }
}

fn parse_update(word: &str) -> Option<Update> {
    match parse_boolean(word) {
        Some(true) => Some(Update::Now),
        Some(false) => Some(Update::Never),
        None => (word == "review").then_some(Update::AfterReview),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(name: &str, value: &str) -> Result<Settings, String> {
        Settings::read(&|asked| (asked == name).then(|| value.into()))
    }

    #[test]
    fn keywords_ignore_case_and_whitespace() {
        assert_eq!(with("DATADIR_KEEP", " ALL\t").unwrap().keep, Keep::All);
        assert_eq!(with("DATADIR_KEEP_RUNS", " 7 ").unwrap().keep_runs.get(), 7);
        for (value, on) in [
            ("1", true),
            ("True", true),
            (" YES", true),
            ("0", false),
            ("FALSE", false),
            ("no ", false),
        ] {
            assert_eq!(with("DATADIR_CACHE_CLEAR", value).unwrap().cache_clear, on);
            assert_eq!(with("DATADIR_UPDATE", value).unwrap().update == Update::Now, on);
        }
    }

    #[test]
    fn paths_and_ids_are_not_trimmed() {
        assert_eq!(with("DATADIR_ROOT", " My Data").unwrap().root.unwrap().as_os_str(), " My Data");
        assert_eq!(with("DATADIR_RUN_ID", "TreeCopy 1 ").unwrap().run_id.unwrap(), "TreeCopy 1 ");
    }

    #[test]
    fn empty_is_unset() {
        assert_eq!(with("DATADIR_KEEP", " ").unwrap().keep, Keep::Failed);
        assert_eq!(with("DATADIR_KEEP_RUNS", "").unwrap().keep_runs.get(), 3);
        assert_eq!(with("DATADIR_BASETEMP", "").unwrap().basetemp, None);
    }

    #[test]
    fn an_invalid_value_lists_the_valid_ones() {
        for (name, value, valid) in [
            ("DATADIR_KEEP", "Some", "failed, all or none"),
            ("DATADIR_KEEP_RUNS", "0", "a whole number, 1 or more"),
            ("DATADIR_KEEP_RUNS", "-1", "a whole number, 1 or more"),
            ("DATADIR_UPDATE", "on", "1, true, yes, 0, false, no or review"),
            ("DATADIR_STRICT", "on", "1, true, yes, 0, false or no"),
            ("DATADIR_CACHE_CLEAR", "2", "1, true, yes, 0, false or no"),
        ] {
            let expected = format!("{name}=\"{value}\" is not valid\nhint: use {valid}");
            assert_eq!(with(name, value).unwrap_err(), expected);
        }
    }

    #[test]
    fn warnings_are_allowed_by_name() {
        let allowed = with("DATADIR_ALLOW", " Lost-Edit, update-in-ci,").unwrap().warnings.allowed;
        assert_eq!(allowed, [Warning::LostEdit, Warning::UpdateInCi]);
        let error = with("DATADIR_ALLOW", "lost-edit,lost_edit").unwrap_err();
        assert!(
            error.contains("\"lost_edit\", which is not the name of a warning")
                && error.contains("panic-on-miss")
        );
    }

    #[test]
    fn review_needs_the_journal() {
        assert!(with("DATADIR_UPDATE", "review").unwrap_err().contains("DATADIR_JOURNAL"));
    }

    #[test]
    #[cfg(feature = "golden")]
    fn services_that_do_not_set_ci_are_detected() {
        for (name, value) in
            [("TF_BUILD", "True"), ("TEAMCITY_VERSION", "2026.1"), ("JENKINS_URL", "http://ci/")]
        {
            assert!(with(name, value).unwrap().in_ci, "{name}");
        }
    }

    #[test]
    #[cfg(feature = "golden")]
    fn any_value_of_ci_except_false_means_ci() {
        for (value, on) in
            [("true", true), ("woodpecker", true), ("false", false), ("0", false), ("", false)]
        {
            assert_eq!(with("CI", value).unwrap().in_ci, on, "{value}");
        }
    }
}
