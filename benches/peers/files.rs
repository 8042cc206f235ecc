//! Copying, looking up, and temporary folders.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use datadir_runtime::{DataDir, TmpPath, data_dir, datadir, tmp_path};

use crate::crates::write;
use crate::package;
use crate::timing::{Cost, Figure, Rounds, compare, show, time};

/// The path of a key in the shared folder, which is searched last.
pub fn shared(key: impl AsRef<Path>) -> PathBuf {
    package().join("tests/data").join(key)
}

/// Fifty files to a folder, and ten of those to a parent: 5,000 files make 110 folders.
pub fn make_tree(key: &str, files: usize, size: usize) {
    for number in 0..files {
        let mut folder = shared(key);
        if files >= 50 {
            folder.push(format!("{}/{}", number / 500, number / 50));
        }
        write(folder.join(format!("{number}.txt")), vec![b'x'; size]);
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
    let folders = datadir.search_dirs();
    let by_hand = || {
        for folder in folders {
            let path = folder.join(KEY);
            if path.exists() {
                return path;
            }
        }
        unreachable!("the last folder has it")
    };
    assert_eq!(ours(), shared(KEY));
    compare(501, || mean_of_batch(&ours), || mean_of_batch(by_hand)).by_cpu()
}

/// For work that is too quick to time alone.
fn mean_of_batch<T>(work: impl Fn() -> T) -> Cost {
    const COUNT: u32 = 100;
    let (total, ()) = time(|| {
        for _ in 0..COUNT {
            black_box(work());
        }
    });
    Cost { cpu: total.cpu / f64::from(COUNT), wall: total.wall / f64::from(COUNT) }
}

pub fn empty_folder() -> Figure {
    let ours = || {
        let (cost, tmp) = time(|| tmp_path!());
        fs::remove_dir(tmp).unwrap();
        cost
    };
    let peer = || time(|| tempfile::tempdir().unwrap()).0;
    compare(5001, ours, peer).by_cpu()
}

// rstest's `fixture` stands in for `#[test]`, and leaves a function that can be called.
#[datadir]
#[rstest::fixture]
pub fn passing_test(tmp: TmpPath) {
    black_box(tmp);
}

pub fn folder_of_a_passing_test() -> Figure {
    let ours = || time(passing_test).0;
    let peer = || time(|| drop(tempfile::tempdir().unwrap())).0;
    compare(5001, ours, peer).by_cpu()
}

/// A process joins its run before its first temporary folder.
pub fn join_run() -> Figure {
    let (cost, _tmp) = time(|| tmp_path!());
    Figure { value: cost.cpu, text: format!("CPU {}", show(cost.cpu)) }
}
