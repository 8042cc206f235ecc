use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use datadir_runtime::{DataDir, TmpPath, datadir};

#[datadir]
#[test]
fn stops_at_a_missing_file(datadir: DataDir, tmp: TmpPath) {
    let files = [tmp.write("a.txt", "one\ntwo\n"), tmp.join("missing.txt")];
    let output = Command::new(env!("CARGO_BIN_EXE_lines")).args(files).output().unwrap();
    datadir.golden("output.txt").var("EXE", EXE_SUFFIX).slashes().assert_output(&output);
}
