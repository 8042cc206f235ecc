//! Measures copies, lookups and temporary directories.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use datadir_runtime::{DataDir, TmpPath, data_dir, datadir, tmp_path};

use crate::crates::write;
use crate::package;
use crate::timing::{Cost, Figure, Rounds, compare, show, time};

/// Returns the path of `key` in the shared data directory, which is searched last.
pub fn shared(key: impl AsRef<Path>) -> PathBuf {
    package().join("tests/data").join(key)
}

/// Creates `files` files of `size` bytes, with 50 files per directory and 10 directories per
/// parent. A tree of 5,000 files has 110 directories.
pub fn make_tree(key: &str, files: usize, size: usize) {
    for number in 0..files {
        let mut dir = shared(key);
        if files >= 50 {
            dir.push(format!("{}/{}", number / 500, number / 50));
        }
        write(dir.join(format!("{number}.txt")), vec![b'x'; size]);
    }
}

pub fn copy_large() -> Figure {
    make_tree("large", 5000, 4096);
    compare_copies(21, "large").by_wall()
}

pub fn copy_small() -> Figure {
    make_tree("small", 10, 1024);
    compare_copies(1001, "small").by_cpu()
}

fn compare_copies(rounds: usize, key: &str) -> Rounds {
    let ours = || {
        let (cost, copy) = time(|| data_dir!(copy).path(key));
        fs::remove_dir_all(copy.parent().unwrap()).unwrap();
        cost
    };
    let source = shared(key);
    let peer = || {
        let (cost, _copy) = time(|| {
            let dir = tempfile::tempdir().unwrap();
            fs_extra::dir::copy(&source, dir.path(), &fs_extra::dir::CopyOptions::new()).unwrap();
            dir
        });
        cost
    };
    compare(rounds, ours, peer)
}

const KEY: &str = "lookup";

fn new_datadir() -> DataDir {
    data_dir!()
}

pub fn lookup() -> Figure {
    let datadir = new_datadir();
    compare_lookups(|| datadir.path(KEY))
}

pub fn first_lookup() -> Figure {
    compare_lookups(|| new_datadir().path(KEY))
}

fn compare_lookups(ours: impl Fn() -> PathBuf) -> Figure {
    make_tree(KEY, 1, 0);
    let datadir = new_datadir();
    let dirs = datadir.search_dirs();
    let by_hand = || {
        for dir in dirs {
            let path = dir.join(KEY);
            if path.exists() {
                return path;
            }
        }
        unreachable!("the last directory contains the key")
    };
    assert_eq!(ours(), shared(KEY));
    compare(501, || mean_of_batch(&ours), || mean_of_batch(by_hand)).by_cpu()
}

/// Returns the mean cost of many calls, for work that is too fast to time once.
fn mean_of_batch<T>(work: impl Fn() -> T) -> Cost {
    const COUNT: u32 = 100;
    let (total, ()) = time(|| {
        for _ in 0..COUNT {
            black_box(work());
        }
    });
    Cost { cpu: total.cpu / f64::from(COUNT), wall: total.wall / f64::from(COUNT) }
}

pub fn empty_dir() -> Figure {
    let ours = || {
        let (cost, tmp) = time(|| tmp_path!());
        fs::remove_dir(tmp).unwrap();
        cost
    };
    let peer = || time(|| tempfile::tempdir().unwrap()).0;
    compare(5001, ours, peer).by_cpu()
}

// rstest's `fixture` replaces `#[test]` here, because it leaves a function that can be called.
#[datadir]
#[rstest::fixture]
pub fn passing_test(tmp: TmpPath) {
    black_box(tmp);
}

pub fn dir_of_a_passing_test() -> Figure {
    let ours = || time(passing_test).0;
    let peer = || time(|| drop(tempfile::tempdir().unwrap())).0;
    compare(5001, ours, peer).by_cpu()
}

/// Measures joining a run, which a process does once, before it creates its first temporary
/// directory.
pub fn join_run() -> Figure {
    let (cost, _tmp) = time(|| tmp_path!());
    Figure { value: cost.cpu, text: format!("CPU {}", show(cost.cpu)) }
}
