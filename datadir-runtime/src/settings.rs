//! The environment, read once per process.

use std::env;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{self, PathBuf};

use crate::error::{Error, Result};
use crate::platform;
use crate::state::process;

/// Which tests' folders stay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Keep {
    Failed,
    All,
    None,
}

/// What becomes of output that differs from its golden file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Update {
    Never,
    /// It is stored at once.
    Now,
    /// It is put aside for `cargo datadir`.
    AfterReview,
}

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
    pub golden: GoldenSettings,
    /// The package whose tests Cargo or nextest is running: its name and its folder.
    pub running_package: Option<(OsString, PathBuf)>,
    pub nextest_run_id: Option<OsString>,
    /// Where the system looks for libraries; Cargo adds its own output folders.
    pub library_path: OsString,
    pub temp_dir: PathBuf,
}

#[derive(Debug)]
pub(crate) struct GoldenSettings {
    pub update: Update,
    pub in_ci: bool,
    pub no_color: bool,
}

type Variables<'a> = &'a dyn Fn(&str) -> Option<OsString>;

impl Settings {
    pub fn get() -> Result<&'static Self> {
        let read = || Self::read(&|name| env::var_os(name)).map_err(Error::misuse);
        process::SETTINGS.get_or_init(read).as_ref().map_err(Error::duplicate)
    }

    pub fn read(variables: Variables) -> Result<Self, String> {
        let raw = |name: &str| variables(name).filter(|value| !value.is_empty());
        let path = |name: &str| raw(name).map(PathBuf::from);
        // Made absolute now, before a test can change the working directory.
        let absolute = |name: &str| path(name).map(|dir| path::absolute(&dir).unwrap_or(dir));
        let switch = |name: &str| {
            parse(variables, name, "1, true, yes, 0, false or no", parse_switch)
                .map(|value| value.unwrap_or(false))
        };
        let keep = parse(variables, "DATADIR_KEEP", "failed, all or none", |word| match word {
            "failed" => Some(Keep::Failed),
            "all" => Some(Keep::All),
            "none" => Some(Keep::None),
            _ => None,
        })?;
        let keep_runs =
            parse(variables, "DATADIR_KEEP_RUNS", "a whole number, 1 or more", |word| {
                word.parse().ok()
            })?;
        let journal = path("DATADIR_JOURNAL");
        let update =
            parse(variables, "DATADIR_UPDATE", "1, true, yes, 0, false, no or review", |word| {
                match parse_switch(word) {
                    Some(true) => Some(Update::Now),
                    Some(false) => Some(Update::Never),
                    None => (word == "review").then_some(Update::AfterReview),
                }
            })?;
        if update == Some(Update::AfterReview) && journal.is_none() {
            return Err(
                "DATADIR_UPDATE=review puts changes aside in the folder DATADIR_JOURNAL, which \
                        is not set: run `cargo datadir review`, which sets both"
                    .into(),
            );
        }
        Ok(Self {
            journal,
            root: path("DATADIR_ROOT"),
            package_dir: absolute("DATADIR_PACKAGE_DIR"),
            keep: keep.unwrap_or(Keep::Failed),
            keep_runs: keep_runs.unwrap_or(const { NonZeroUsize::new(3).unwrap() }),
            basetemp: path("DATADIR_BASETEMP"),
            run_id: raw("DATADIR_RUN_ID"),
            cache_dir: path("DATADIR_CACHE_DIR"),
            cache_clear: switch("DATADIR_CACHE_CLEAR")?,
            golden: GoldenSettings {
                update: update.unwrap_or(Update::Never),
                in_ci: is_in_ci(variables),
                no_color: raw("NO_COLOR").is_some(),
            },
            running_package: raw("CARGO_PKG_NAME").zip(absolute("CARGO_MANIFEST_DIR")),
            nextest_run_id: raw("NEXTEST_RUN_ID"),
            library_path: raw(platform::LIBRARY_PATH_VARIABLE).unwrap_or_default(),
            temp_dir: platform::temp_dir(),
        })
    }
}

/// Azure Pipelines, TeamCity and older Jenkins set no `CI`. The first variable that is set decides,
/// so `CI=false` works everywhere. They are not ours, so any value is valid.
fn is_in_ci(variables: Variables) -> bool {
    let names = ["CI", "TF_BUILD", "TEAMCITY_VERSION", "JENKINS_URL"];
    let first = names.iter().find_map(|name| word(variables, name));
    first.is_some_and(|word| parse_switch(&word) != Some(false))
}

fn word(variables: Variables, name: &str) -> Option<String> {
    let word = variables(name)?.to_string_lossy().trim().to_lowercase();
    (!word.is_empty()).then_some(word)
}

fn parse<T>(
    variables: Variables,
    name: &str,
    valid: &str,
    convert: fn(&str) -> Option<T>,
) -> Result<Option<T>, String> {
    let invalid = || {
        let value = variables(name).unwrap_or_default();
        format!("{name}={value:?} is not valid: use {valid}")
    };
    word(variables, name).map(|word| convert(&word).ok_or_else(invalid)).transpose()
}

fn parse_switch(word: &str) -> Option<bool> {
    match word {
        "1" | "true" | "yes" => Some(true),
        "0" | "false" | "no" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(name: &str, value: &str) -> Result<Settings, String> {
        Settings::read(&|asked| (asked == name).then(|| value.into()))
    }

    #[test]
    fn words_ignore_case_and_spaces() {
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
            assert_eq!(with("DATADIR_UPDATE", value).unwrap().golden.update == Update::Now, on);
        }
    }

    #[test]
    fn paths_and_ids_are_taken_as_they_are() {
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
    fn wrong_values_list_the_right_ones() {
        for (name, value, valid) in [
            ("DATADIR_KEEP", "Some", "failed, all or none"),
            ("DATADIR_KEEP_RUNS", "0", "a whole number, 1 or more"),
            ("DATADIR_KEEP_RUNS", "-1", "a whole number, 1 or more"),
            ("DATADIR_UPDATE", "on", "1, true, yes, 0, false, no or review"),
            ("DATADIR_CACHE_CLEAR", "2", "1, true, yes, 0, false or no"),
        ] {
            let expected = format!("{name}=\"{value}\" is not valid: use {valid}");
            assert_eq!(with(name, value).unwrap_err(), expected);
        }
    }

    #[test]
    fn review_needs_the_journal() {
        assert!(with("DATADIR_UPDATE", "review").unwrap_err().contains("DATADIR_JOURNAL"));
    }

    #[test]
    fn services_that_set_no_ci_count_too() {
        for (name, value) in
            [("TF_BUILD", "True"), ("TEAMCITY_VERSION", "2026.1"), ("JENKINS_URL", "http://ci/")]
        {
            assert!(with(name, value).unwrap().golden.in_ci, "{name}");
        }
    }

    #[test]
    fn ci_is_on_unless_it_says_no() {
        for (value, on) in
            [("true", true), ("woodpecker", true), ("false", false), ("0", false), ("", false)]
        {
            assert_eq!(with("CI", value).unwrap().golden.in_ci, on, "{value}");
        }
    }
}
