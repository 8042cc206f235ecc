//! A whole small suite: a program that rewrites a folder, tested per case.
//!
//! Each folder in `tests/rewriter/` holds an `input` tree and an `expected` one. To add a case, make
//! a folder with its `input`, and run the tests with `DATADIR_UPDATE=1`.

use std::path::Path;
use std::{fs, io};

use datadir_runtime::{DataDir, datadir};

/// The program: turns each `*.tmpl` into a file, with `{{name}}` filled in, in its name and its text.
fn fill_in(folder: &Path, name: &str) -> io::Result<()> {
    for entry in fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()? {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            fill_in(&path, name)?;
        } else if let Some(stem) = entry.file_name().to_string_lossy().strip_suffix(".tmpl") {
            let text = fs::read_to_string(&path)?.replace("{{name}}", name);
            fs::write(folder.join(stem.replace("{{name}}", name)), text)?;
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

#[datadir(each = "tests/rewriter/*", copy)]
#[test]
fn rewrites(datadir: DataDir) -> io::Result<()> {
    let project = datadir.path("input");
    fill_in(&project, "demo")?;
    datadir.golden("expected").assert_tree(project);
    Ok(())
}
