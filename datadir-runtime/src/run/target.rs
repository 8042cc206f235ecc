//! Cargo's target folder, which no variable names while tests run.

use std::env;
use std::path::{Path, PathBuf};

use crate::settings::Settings;

pub(super) fn folder(workspace: &Path, settings: &Settings) -> PathBuf {
    // A doctest's program lies elsewhere, but Cargo puts the `deps` folder on its library path.
    let program = env::current_exe().ok().and_then(|program| program.parent().map(Path::to_owned));
    let libraries =
        env::split_paths(&settings.library_path).filter(|_| settings.running_package.is_some());
    let clues: Vec<PathBuf> = program.into_iter().chain(libraries).collect();

    // Cargo keeps this file at the top, whatever the layout below: with `--target`, with
    // `build.build-dir`, or with a folder for each unit.
    let mut around = clues.iter().flat_map(|dir| dir.ancestors().take(7));
    let by_file = around.find(|dir| dir.join(".rustc_info.json").is_file());
    // A nextest archive lacks that file, but keeps `<target>/<profile>/deps`.
    let by_layout =
        || clues.iter().filter(|dir| dir.ends_with("deps")).find_map(|dir| dir.ancestors().nth(2));
    by_file.or_else(by_layout).map_or_else(|| workspace.join("target"), Path::to_owned)
}
