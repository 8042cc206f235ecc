//! A complete example suite for a program that rewrites a directory, with one test per case.
//!
//! Each directory in `tests/rewriter/` contains an `input` tree and an `expected` tree. To add a
//! case, create a directory with an `input` tree, and run the tests with `DATADIR_UPDATE=1`.

use std::path::Path;
use std::{fs, io};

use datadir_runtime::{DataDir, datadir};

/// The program under test. It renders each `*.tmpl` file by replacing `{{name}}` in the file's name
/// and contents.
fn fill_in(dir: &Path, name: &str) -> io::Result<()> {
    for entry in fs::read_dir(dir)?.collect::<io::Result<Vec<_>>>()? {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            fill_in(&path, name)?;
        } else if let Some(stem) = entry.file_name().to_string_lossy().strip_suffix(".tmpl") {
            let text = fs::read_to_string(&path)?.replace("{{name}}", name);
            fs::write(dir.join(stem.replace("{{name}}", name)), text)?;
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
