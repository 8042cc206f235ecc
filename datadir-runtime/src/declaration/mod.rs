//! Where a test is written, and with which options.

mod package;
mod source_file;

use std::path::{Path, PathBuf};

pub(crate) use package::Package;
pub(crate) use source_file::{SourceFile, enclosing_function, split_last};

use crate::disk::paths;
use crate::error::Result;
use crate::settings::Settings;
use crate::state::process;
use crate::sync;

/// What the tests of one module share, if their options are the same.
#[derive(Debug)]
pub(crate) struct Declaration {
    /// Different for each declaration in the process.
    pub number: usize,
    pub module_path: &'static str,
    /// The source file; relative to the package if it is in the same workspace.
    pub file: PathBuf,
    pub source: SourceFile,
    pub package: Package,
    pub settings: &'static Settings,
    pub copy: CopyMode,
    /// The option `scoped` of the macros.
    pub is_scoped: bool,
    pub root_option: Option<&'static Path>,
    pub golden_option: Option<&'static Path>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CopyMode {
    /// Hand out the checked-in files.
    Never,
    /// Every request restores the copy.
    Fresh,
    /// Only the first request copies.
    Once,
}

/// What `datadir-macros` writes in `compilation.rs`. One string is the least work for the compiler,
/// which would evaluate a struct anew for every test.
pub(crate) type Encoded = &'static str;

impl Declaration {
    /// Worked out once per process, so that a later change of directory has no effect.
    pub fn of(encoded: Encoded) -> Result<&'static Self> {
        let mut known = sync::lock(&process::DECLARATIONS);
        // From the end, as the harness runs a module's tests together.
        for (other, declaration) in known.iter().rev() {
            if *other == encoded {
                return Ok(declaration);
            }
        }
        let declaration = Box::leak(Box::new(Self::decode(encoded, known.len())?));
        known.push((encoded, declaration));
        Ok(declaration)
    }

    fn decode(encoded: Encoded, number: usize) -> Result<Self> {
        let fields: Vec<&str> = encoded.split('\0').collect();
        let [file, module_path, flags, root, golden, name, built_in, work_dir, ref remaps @ ..] =
            fields[..]
        else {
            unreachable!("the macros have this crate's version");
        };
        let (built_in, work_dir) = (Path::new(built_in), Path::new(work_dir));
        let option = |text: &'static str| (!text.is_empty()).then(|| Path::new(text));
        let file = file_in_package(&unmapped(file, remaps), built_in, work_dir);
        let settings = Settings::get()?;
        Ok(Self {
            number,
            module_path,
            source: SourceFile::new(&file, module_path),
            file,
            package: Package::find(name, built_in, work_dir, settings)?,
            settings,
            copy: match flags.as_bytes() {
                [b'f', ..] => CopyMode::Fresh,
                [b'o', ..] => CopyMode::Once,
                _ => CopyMode::Never,
            },
            is_scoped: flags.ends_with('s'),
            root_option: option(root),
            golden_option: option(golden),
        })
    }

    /// The option, or else `DATADIR_ROOT`.
    pub fn root(&self) -> Option<&'static Path> {
        self.root_option.or(self.settings.root.as_deref())
    }
}

/// Undoes `--remap-path-prefix`. In `remaps`, each shown prefix is followed by the real one.
fn unmapped(file: &str, remaps: &[&str]) -> PathBuf {
    let file = Path::new(file);
    let undo = |pair: &[&str]| paths::moved(file, pair[0].as_ref(), pair[1].as_ref());
    remaps.chunks_exact(2).find_map(undo).unwrap_or_else(|| file.to_owned())
}

/// A file in the same workspace is given relative to the package, so that it moves with it.
fn file_in_package(file: &Path, package: &Path, work_dir: &Path) -> PathBuf {
    let (file, package) = (paths::normalize(&work_dir.join(file)), paths::normalize(package));
    if file.starts_with(&package) || (package.starts_with(work_dir) && file.starts_with(work_dir)) {
        paths::relative(&package, &file)
    } else {
        file
    }
}
