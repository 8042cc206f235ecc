//! Finds Cargo's target directory. No environment variable names it while tests run.

use std::env;
use std::path::{Path, PathBuf};

use crate::settings::Settings;

/// The maximum depth of a test binary within the target directory.
const MAX_LEVELS: usize = 7;

pub(super) fn find(workspace: &Path, settings: &Settings) -> PathBuf {
    let candidates = candidate_dirs(settings);
    match by_rustc_info(&candidates).or_else(|| by_layout(&candidates)) {
        Some(dir) => dir.to_owned(),
        None => workspace.join("target"),
    }
}

/// Returns some directories, of which at least one is likely to be inside the target directory.
fn candidate_dirs(settings: &Settings) -> Vec<PathBuf> {
    let mut dirs = Vec::new();
    if let Ok(program) = env::current_exe() {
        dirs.extend(program.parent().map(Path::to_owned));
    }
    // A doctest's binary is outside the target directory, but Cargo adds the `deps` directory to
    // the search path for dynamic libraries.
    if settings.running_package.is_some() {
        dirs.extend(env::split_paths(&settings.library_path));
    }
    dirs
}

/// Looks for `.rustc_info.json`, which Cargo keeps at the top level of the target directory. That
/// holds for every layout, including those of `--target` and `build.build-dir`.
fn by_rustc_info(candidates: &[PathBuf]) -> Option<&Path> {
    let has_rustc_info = |dir: &&Path| dir.join(".rustc_info.json").is_file();
    candidates.iter().find_map(|dir| dir.ancestors().take(MAX_LEVELS).find(has_rustc_info))
}

/// Looks for `<target>/<profile>/deps`, because a nextest archive has no `.rustc_info.json`.
fn by_layout(candidates: &[PathBuf]) -> Option<&Path> {
    let mut deps_dirs = candidates.iter().filter(|dir| dir.ends_with("deps"));
    deps_dirs.find_map(|deps| deps.parent()?.parent())
}
