//! Cargo's target folder, which no variable names while tests run.

use std::env;
use std::path::{Path, PathBuf};

use crate::settings::Settings;

/// How far a test's program may lie below the target folder.
const MAX_LEVELS: usize = 7;

pub(super) fn find(workspace: &Path, settings: &Settings) -> PathBuf {
    let candidates = dirs_within_it(settings);
    match by_rustc_info(&candidates).or_else(|| by_layout(&candidates)) {
        Some(dir) => dir.to_owned(),
        None => workspace.join("target"),
    }
}

fn dirs_within_it(settings: &Settings) -> Vec<PathBuf> {
    let mut dirs = Vec::new();
    if let Ok(program) = env::current_exe() {
        dirs.extend(program.parent().map(Path::to_owned));
    }
    // A doctest's program lies elsewhere, but Cargo puts the `deps` folder on its library path.
    if settings.running_package.is_some() {
        dirs.extend(env::split_paths(&settings.library_path));
    }
    dirs
}

/// Cargo keeps this file at the top, whatever the layout below: with `--target`, with
/// `build.build-dir`, or with a folder for each unit.
fn by_rustc_info(candidates: &[PathBuf]) -> Option<&Path> {
    let mut around = candidates.iter().flat_map(|dir| dir.ancestors().take(MAX_LEVELS));
    around.find(|dir| dir.join(".rustc_info.json").is_file())
}

/// A nextest archive lacks that file, but keeps `<target>/<profile>/deps`.
fn by_layout(candidates: &[PathBuf]) -> Option<&Path> {
    let mut deps_dirs = candidates.iter().filter(|dir| dir.ends_with("deps"));
    deps_dirs.find_map(|deps| deps.parent()?.parent())
}
