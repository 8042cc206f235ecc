//! Copying, looking up, and temporary folders.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use datadir_runtime::{DataDir, TmpPath, data_dir, datadir, tmp_path};

use crate::package;
use crate::timing::{Cost, compare, time};

/// Fifty files to a folder, and ten of those to a parent: 5,000 files make 110 folders.
pub fn make_tree(key: &str, files: usize, size: usize) -> PathBuf {
    let top = package().join("tests/data").join(key);
    for number in 0..files {
        let folder = if files < 50 {
            top.clone()
        } else {
            top.join(format!("{}/{}", number / 500, number / 50))
        };
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{number}.txt")), vec![b'x'; size]).unwrap();
    }
    top
}

pub fn run() {
    // A process joins its run once, however many tests it has.
    println!(
        "{:<52} {}",
        "join a new run, once per process",
        crate::timing::show(time(|| tmp_path!()).0.cpu)
    );
    make_tree("lookup", 1, 0);
    lookups();
    empty_folders();
    copies("copy 10 files of 1 KiB", 1001, "small", &make_tree("small", 10, 1024));
    copies(
        "copy 5,000 files of 4 KiB in 110 folders",
        21,
        "large",
        &make_tree("large", 5000, 4096),
    );
}

fn copies(work: &str, rounds: usize, key: &str, source: &Path) {
    let ours = || {
        let (cost, copy) = time(|| data_dir!(copy).path(key));
        fs::remove_dir_all(copy.parent().unwrap()).unwrap();
        cost
    };
    let peer = || {
        let copy = || {
            let dir = tempfile::tempdir().unwrap();
            fs_extra::dir::copy(source, dir.path(), &fs_extra::dir::CopyOptions::new()).unwrap();
            dir
        };
        time(copy).0
    };
    compare(work, rounds, &ours, &peer);
}

/// The mean of a batch, for work that is too quick to time alone.
fn batch<T>(work: impl Fn() -> T) -> Cost {
    let Cost { cpu, wall } = time(|| (0..100).for_each(|_| drop(black_box(work())))).0;
    Cost { cpu: cpu / 100.0, wall: wall / 100.0 }
}

fn lookups() {
    fn fresh() -> DataDir {
        data_dir!()
    }
    let datadir = fresh();
    let dirs = datadir.search_dirs();
    let by_hand = || {
        for dir in dirs {
            let path = dir.join("lookup");
            if path.exists() {
                return path;
            }
        }
        unreachable!()
    };
    assert_eq!(datadir.path("lookup"), dirs[dirs.len() - 1].join("lookup"));
    compare("look up a key in the last folder", 501, &|| batch(|| datadir.path("lookup")), &|| {
        batch(by_hand)
    });
    compare(
        "  a test's first, which works out its order",
        501,
        &|| batch(|| fresh().path("lookup")),
        &|| batch(by_hand),
    );
}

// rstest's `fixture` stands in for `#[test]`, and leaves a function that can be called.
#[datadir]
#[rstest::fixture]
pub fn passing_test(tmp: TmpPath) {
    black_box(tmp);
}

fn empty_folders() {
    let ours = || {
        let (cost, tmp) = time(|| tmp_path!());
        fs::remove_dir(tmp).unwrap();
        cost
    };
    compare("get an empty temporary folder", 5001, &ours, &|| {
        time(|| tempfile::tempdir().unwrap()).0
    });
    compare("  and remove it, as a passing test does", 5001, &|| time(passing_test).0, &|| {
        time(|| drop(tempfile::tempdir().unwrap())).0
    });
}
