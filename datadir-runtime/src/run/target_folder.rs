//! Cargo's target folder, which no variable names while tests run.

use std::env;
use std::path::{Path, PathBuf};

use crate::settings::Settings;

/// How far a test's program may lie below the target folder.
const MOST_LEVELS: usize = 7;

pub(super) fn find(workspace: &Path, settings: &Settings) -> PathBuf {
    let clues = folders_within_it(settings);
    match by_rustc_info(&clues).or_else(|| by_layout(&clues)) {
        Some(folder) => folder.to_owned(),
        None => workspace.join("target"),
    }
}

fn folders_within_it(settings: &Settings) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    if let Ok(program) = env::current_exe() {
        folders.extend(program.parent().map(Path::to_owned));
    }
    // A doctest's program lies elsewhere, but Cargo puts the `deps` folder on its library path.
    if settings.running_package.is_some() {
        folders.extend(env::split_paths(&settings.library_path));
    }
    folders
}

/// Cargo keeps this file at the top, whatever the layout below: with `--target`, with
/// `build.build-dir`, or with a folder for each unit.
fn by_rustc_info(clues: &[PathBuf]) -> Option<&Path> {
    let mut around = clues.iter().flat_map(|dir| dir.ancestors().take(MOST_LEVELS));
    around.find(|dir| dir.join(".rustc_info.json").is_file())
}

/// A nextest archive lacks that file, but keeps `<target>/<profile>/deps`.
fn by_layout(clues: &[PathBuf]) -> Option<&Path> {
    let mut deps_folders = clues.iter().filter(|dir| dir.ends_with("deps"));
    deps_folders.find_map(|deps| deps.parent()?.parent())
}
