//! Tests the notes in a failing test's output, which list its kept directories and its inputs.

use datadir_runtime::{DataDir, TmpPath, datadir, tmp_path};

use crate::support::*;

#[datadir]
#[test]
fn with_an_overlay(datadir: DataDir, tmp: TmpPath) {
    tmp.write("out/large", [0; 2500]);
    assert!(datadir.overlay("project").join("file").is_file());
    let fails: bool = child_arg();
    assert!(!fails);
}

#[test]
fn a_failure_prints_the_path_and_size_of_each_kept_dir() {
    let sandbox = Sandbox::<bool>::with_arg_type();
    sandbox.put("tests/data/project/file", "12345");
    sandbox.tests("with_an_overlay").passes();
    assert_eq!(sandbox.kept().len(), 0);

    let output = sandbox.given(true).tests("with_an_overlay").fails();
    let [dir, overlay] = &sandbox.kept()[..] else { panic!("{:?}", sandbox.kept()) };
    let lines = format!(
        "datadir: kept {} (2.4 KiB)\ndatadir: kept {} (5 B)\n",
        dir.display(),
        overlay.display()
    );
    assert!(output.stdout.contains(&lines), "{}", output.stdout);
}

#[test]
fn a_panic_prints_the_path_of_a_dir_created_by_the_macro() {
    let sandbox = Sandbox::running_with_arg(|fails: bool| {
        let tmp = tmp_path!();
        tmp.write("out", "123");
        assert!(!fails);
    });
    sandbox.given(false).passes().never_says("kept");
    let output = sandbox.given(true).fails();
    output.says(format!("datadir: kept {} (3 B)\n", sandbox.kept()[0].display()));
}

#[derive(Default, Serialize, Deserialize)]
enum Reading {
    #[default]
    Nothing,
    ThenErr {
        files: usize,
    },
    ThenPanic {
        files: usize,
    },
}

#[datadir]
#[test]
fn reads_many(datadir: DataDir) -> Result<(), &'static str> {
    assert!(datadir.contains("input.txt"));
    // The first file is read twice, but must be listed only once.
    let read_files = |count: usize| {
        for number in (0..count).chain([0]) {
            datadir.read(number.to_string());
        }
    };
    match child_arg() {
        Reading::Nothing => Ok(()),
        Reading::ThenErr { files } => {
            read_files(files);
            Err("failed")
        }
        Reading::ThenPanic { files } => {
            read_files(files);
            panic!("on purpose")
        }
    }
}

#[test]
fn a_failure_lists_the_first_ten_inputs() {
    let sandbox = Sandbox::<Reading>::with_arg_type();
    sandbox.put("tests/data/input.txt", "");
    for number in 0..12 {
        sandbox.put(format!("tests/data/{number}"), "");
    }
    sandbox
        .put("tests/data/1", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n");
    let run = |reading: Reading| {
        sandbox.given(reading).tests("reads_many").arg("--nocapture").run_unchecked()
    };
    run(Reading::Nothing).expect_success(true).never_says("inputs");

    let list = "datadir: the test's inputs:\n  tests/data/0\n  tests/data/1  (a Git LFS pointer, not the file \
                itself: fetch it with `git lfs pull`)\n";
    run(Reading::ThenErr { files: 2 })
        .expect_success(false)
        .says(format!("{list}Error: \"failed\""));
    let output = run(Reading::ThenPanic { files: 12 })
        .expect_success(false)
        .says("  tests/data/9\n  and 2 more\n");
    assert!(output.stderr.find("on purpose") < output.stderr.find("the test's inputs"));
}
