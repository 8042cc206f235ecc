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

    // `<target>/<profile>/deps`; failing that, the file that Cargo keeps at the top.
    let by_layout =
        clues.iter().filter(|dir| dir.ends_with("deps")).find_map(|dir| dir.ancestors().nth(2));
    let by_file = || {
        clues
            .iter()
            .flat_map(|dir| dir.ancestors())
            .find(|dir| dir.join(".rustc_info.json").is_file())
    };
    by_layout.or_else(by_file).map_or_else(|| workspace.join("target"), Path::to_owned)
}
