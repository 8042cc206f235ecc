//! Measures how time and memory grow with the amount of work.

use std::hint::black_box;
use std::io::Write;
use std::{fs, panic};

use datadir_runtime::{DataDir, data_dir, tmp_path};
use serde_json::{Value, json};

use crate::crates::write;
use crate::files::{make_tree, shared};
use crate::sample::{Usage, run_if_child, sample};
use crate::timing::{Figure, quantile, show};

const MIB: usize = 1 << 20;
const GIB: usize = 1 << 30;

fn data() -> DataDir {
    data_dir!(copy = "once")
}

pub fn copy() -> Figure {
    let prepare = |size| make_tree(&format!("tree{size}"), size, 4096);
    ten_times(5000, prepare, |size| Usage::of(|| data().path(format!("tree{size}"))))
}

pub fn dirs() -> Figure {
    let keep_dirs = |count| {
        for _ in 0..count {
            tmp_path!();
        }
    };
    ten_times(1000, |_| (), |size| Usage::of(|| keep_dirs(size)))
}

fn make_flat_dir(size: usize) {
    for number in 0..size {
        write(shared(format!("flat{size}/file{number}.txt")), "");
    }
}

pub fn misses() -> Figure {
    ten_times(100, make_flat_dir, |size| {
        let datadir = data();
        Usage::of(|| {
            for number in 0..size {
                datadir.try_path(format!("flat{size}/file{number}.tx")).unwrap_err();
            }
        })
    })
}

pub fn glob() -> Figure {
    ten_times(2000, make_flat_dir, |size| {
        let datadir = data();
        Usage::of(|| {
            datadir.glob(format!("flat{size}/*"));
            datadir.path(format!("flat{size}"));
        })
    })
}

pub fn requests() -> Figure {
    let prepare = |_| write(shared("one"), "");
    ten_times(100_000, prepare, |size| {
        let datadir = data();
        Usage::of(|| {
            for _ in 0..size {
                black_box(datadir.source("one"));
            }
        })
    })
}

pub fn unordered() -> Figure {
    let log = |size: usize, clock: &str| -> Vec<String> {
        (0..size).map(|number| format!("{clock} job {number} done\n")).collect()
    };
    let prepare = |size| write(shared(format!("lines{size}")), log(size, "[..]").concat());
    ten_times(2000, prepare, |size| {
        let mut lines = log(size, "12:00");
        fastrand::Rng::with_seed(1).shuffle(&mut lines);
        let golden = data().golden(format!("lines{size}")).unordered();
        Usage::of(|| golden.assert_matches(lines.concat()))
    })
}

fn records(megabytes: usize) -> Vec<Value> {
    const PER_MEGABYTE: usize = 14_300;
    let record = |id| json!({"id": id, "name": "a name of some length", "price": id as f64 / 7.0});
    (0..megabytes * PER_MEGABYTE).map(record).collect()
}

fn write_json(megabytes: usize) {
    let text = serde_json::to_vec(&records(megabytes)).unwrap();
    write(shared(format!("{megabytes}.json")), text);
}

fn compare_json(megabytes: usize) -> Usage {
    let records = records(megabytes);
    Usage::of(|| data().golden(format!("{megabytes}.json")).assert_json(&records))
}

pub fn json() -> Figure {
    ten_times(1, write_json, compare_json)
}

/// Returns the memory that comparing 10 MB of JSON takes, in MiB.
pub fn json_memory() -> Figure {
    run_if_child(compare_json);
    write_json(10);
    let usage = sample(10, &[]);
    let mib = usage.kib.unwrap_or(f64::NAN) / 1024.0;
    let text = format!("{mib:.0} MiB beyond what the caller holds; CPU {}", show(usage.cpu));
    Figure { value: mib, text }
}

pub fn huge_copy() -> Figure {
    with_huge_files(|| Usage::of(|| data().path("huge")))
}

pub fn huge_bytes() -> Figure {
    with_huge_files(|| {
        let bytes = fs::read(shared("huge")).unwrap();
        Usage::of(|| data().golden("huge").assert_bytes(&bytes))
    })
}

pub fn huge_file() -> Figure {
    with_huge_files(|| Usage::of(|| data().golden("huge").assert_file(shared("same"))))
}

pub fn huge_mismatch() -> Figure {
    let differs = || data().golden("huge").assert_file(shared("other"));
    with_huge_files(|| Usage::of(|| panic::catch_unwind(differs).unwrap_err()))
}

/// Creates three binary files of 1 GiB, and measures the memory that `work` uses. `same` equals
/// `huge`. `other` differs only in its last byte, so that a comparison must read all of it.
fn with_huge_files(work: impl Fn() -> Usage) -> Figure {
    run_if_child(|_| work());
    fs::create_dir_all(shared("")).unwrap();
    for (name, last) in [("huge", 0xff), ("same", 0xff), ("other", 0xfe)] {
        if shared(name).exists() {
            continue;
        }
        let mut file = fs::File::create(shared(name)).unwrap();
        let mut chunk = vec![1; MIB];
        for _ in 1..GIB / MIB {
            file.write_all(&chunk).unwrap();
        }
        chunk[MIB - 1] = last;
        file.write_all(&chunk).unwrap();
    }
    let usage = sample(GIB, &[]);
    let kib = usage.kib.unwrap_or(f64::NAN);
    let text = format!("{kib} KiB beyond what the caller holds; CPU {}", show(usage.cpu));
    Figure { value: kib, text }
}

/// Returns the CPU time of `work` at ten times `size`, divided by its time at `size`. `prepare`
/// creates the files for one size.
fn ten_times(size: usize, prepare: impl Fn(usize), work: impl Fn(usize) -> Usage) -> Figure {
    run_if_child(work);
    prepare(size);
    prepare(10 * size);
    let mut small = Vec::new();
    let mut large = Vec::new();
    for _ in 0..5 {
        small.push(sample(size, &[]));
        large.push(sample(10 * size, &[]));
    }

    let ratios = large.iter().zip(&small).map(|(large, small)| large.cpu / small.cpu);
    let ratio = quantile(ratios, 0.5);
    let describe = |samples: &[Usage]| {
        let cpu = quantile(samples.iter().map(|usage| usage.cpu), 0.5);
        let kib = quantile(samples.iter().map(|usage| usage.kib.unwrap_or(f64::NAN)), 0.5);
        format!("{} and {kib} KiB", show(cpu))
    };
    let text = format!(
        "CPU {ratio:.1}x that of a tenth of the work ({}, against {})",
        describe(&large),
        describe(&small)
    );
    Figure { value: ratio, text }
}
