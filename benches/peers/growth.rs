//! How time and memory grow with the work. Each sample is a process, and a run, of its own.

use std::hint::black_box;
use std::io::Write;
use std::process::{self, Command};
use std::{env, fs, panic};

use datadir_runtime::{DataDir, data_dir, tmp_path};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::crates::write;
use crate::files::{make_tree, shared};
use crate::timing::{Figure, quantile, show, time};

const MIB: usize = 1 << 20;
const GIB: usize = 1 << 30;

fn data() -> DataDir {
    data_dir!(copy = "once")
}

pub fn copy() -> Figure {
    let prepare = |size| make_tree(&format!("tree{size}"), size, 4096);
    ten_times(5000, prepare, |size| Usage::of(|| data().path(format!("tree{size}"))))
}

pub fn folders() -> Figure {
    let keep_folders = |count| {
        for _ in 0..count {
            tmp_path!();
        }
    };
    ten_times(1000, |_| (), |size| Usage::of(|| keep_folders(size)))
}

fn make_flat_folder(size: usize) {
    for number in 0..size {
        write(shared(format!("flat{size}/file{number}.txt")), "");
    }
}

pub fn misses() -> Figure {
    ten_times(100, make_flat_folder, |size| {
        let datadir = data();
        Usage::of(|| {
            for number in 0..size {
                datadir.try_path(format!("flat{size}/file{number}.tx")).unwrap_err();
            }
        })
    })
}

pub fn glob() -> Figure {
    ten_times(2000, make_flat_folder, |size| {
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

pub fn json() -> Figure {
    let prepare = |megabytes| {
        let text = serde_json::to_vec(&records(megabytes)).unwrap();
        write(shared(format!("{megabytes}.json")), text);
    };
    ten_times(1, prepare, |megabytes| {
        let records = records(megabytes);
        Usage::of(|| data().golden(format!("{megabytes}.json")).assert_json(&records))
    })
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

/// The files `huge`, `same` and `other` are no text. The last differs only in its last byte, so
/// that all of it is read.
fn with_huge_files(work: impl Fn() -> Usage) -> Figure {
    act_as_sample(|_| work());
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
    let usage = sample(GIB);
    let kib = usage.kib.unwrap_or(f64::NAN);
    let text = format!("{kib} KiB beyond what the caller holds; CPU {}", show(usage.cpu));
    Figure { value: kib, text }
}

/// The CPU time of `work` at ten times `size`, against that at `size`. `prepare` makes its files.
fn ten_times(size: usize, prepare: impl Fn(usize), work: impl Fn(usize) -> Usage) -> Figure {
    act_as_sample(work);
    prepare(size);
    prepare(10 * size);
    let mut small = Vec::new();
    let mut large = Vec::new();
    for _ in 0..5 {
        small.push(sample(size));
        large.push(sample(10 * size));
    }

    let ratios = large.iter().zip(&small).map(|(large, small)| large.cpu / small.cpu);
    let ratio = quantile(ratios, 0.5);
    let describe = |samples: &[Usage]| {
        let cpu = quantile(samples.iter().map(|usage| usage.cpu), 0.5);
        let kib = quantile(samples.iter().map(|usage| usage.kib.unwrap_or(f64::NAN)), 0.5);
        format!("{} and {kib} KiB", show(cpu))
    };
    let text =
        format!("CPU {ratio:.1}x a tenth's ({}, against {})", describe(&large), describe(&small));
    Figure { value: ratio, text }
}

/// Starts this row again in a child, with the size as one more argument.
fn sample(size: usize) -> Usage {
    let tmp = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(env::args().skip(1)).arg(size.to_string()).env("TMPDIR", tmp.path());
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// In the child that [`sample`] starts, this does the work and never returns.
fn act_as_sample(work: impl Fn(usize) -> Usage) {
    let Some(size) = env::args().nth(3) else { return };
    // Joining the run is no part of the work.
    tmp_path!();
    let usage = work(size.parse().unwrap());
    println!("{}", serde_json::to_string(&usage).unwrap());
    process::exit(0);
}

#[derive(Serialize, Deserialize)]
struct Usage {
    /// In seconds.
    cpu: f64,
    /// The peak resident size, less what was held before. It is unknown without `/proc`.
    kib: Option<f64>,
}

impl Usage {
    fn of<T>(work: impl FnOnce() -> T) -> Self {
        let before = memory("VmRSS:");
        let (cost, _) = time(work);
        let peak = memory("VmHWM:");
        Self { cpu: cost.cpu, kib: peak.zip(before).map(|(peak, before)| peak - before) }
    }
}

/// A field of the process's status, in KiB.
fn memory(field: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let rest = status.lines().find_map(|line| line.strip_prefix(field))?;
    rest.split_whitespace().next()?.parse().ok()
}
