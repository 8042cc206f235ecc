//! How time and memory grow with the work. Each measurement is a process, and a run, of its own.

use std::fs;
use std::io::Write;

use datadir_runtime::{data_dir, tmp_path};

use crate::crates::write;
use crate::timing::{quantile, show, time};
use crate::{child, files, package};

const GIB: usize = 1 << 30;

pub fn run() {
    for size in [5000, 50_000] {
        files::make_tree(&size.to_string(), size, 4096);
    }
    ten_times("copy 50,000 files against 5,000", "tree", 5000);
    ten_times("10,000 kept folders in a run against 1,000", "folders", 1000);

    let data = package().join("tests/data");
    for size in [100, 1000, 2000, 20_000] {
        (0..size).for_each(|number| write(data.join(format!("flat{size}/file{number}.txt")), ""));
        write(data.join(format!("lines{size}")), log(size).concat().replace("12:00", "[..]"));
    }
    ten_times("1,000 misses among 1,000 files against 100", "misses", 100);
    ten_times("20,000 unordered lines against 2,000", "unordered", 2000);
    ten_times("glob 20,000 files, then their folder, against 2,000", "glob", 2000);
    ten_times("1,000,000 requests of one key against 100,000", "requests", 100_000);
    for megabytes in [1, 10] {
        write(
            data.join(format!("{megabytes}.json")),
            serde_json::to_vec(&records(megabytes)).unwrap(),
        );
    }
    ten_times("10 MB of JSON against 1 MB", "json", 1);

    // The two differ in their last byte, so that all of both is read.
    for (name, last) in [("huge", 0xff), ("other", 0xfe)] {
        let mut file = fs::File::create(data.join(name)).unwrap();
        (0..1023).for_each(|_| file.write_all(&[1; GIB / 1024]).unwrap());
        file.write_all(&[&[1; GIB / 1024 - 1][..], &[last]].concat()).unwrap();
    }
    for (label, work) in [
        ("copy a file of 1 GiB", "file"),
        ("compare it by assert_bytes", "compare"),
        ("compare it by assert_file", "same file"),
        ("  with a mismatch in its last byte", "other file"),
    ] {
        let (seconds, kib) = sample(work, GIB);
        println!("{label:<52} {kib} KiB beyond what the caller holds ({})", show(seconds));
    }
}

fn ten_times(label: &str, work: &str, size: usize) {
    let rounds: Vec<[(f64, f64); 2]> =
        (0..5).map(|_| [sample(work, size), sample(work, 10 * size)]).collect();
    let ratio = quantile(rounds.iter().map(|[small, large]| large.0 / small.0), 0.5);
    let memory = |side: usize| quantile(rounds.iter().map(|round| round[side].1), 0.5);
    println!(
        "{label:<52} {ratio:.1}x the CPU ({} against {}); memory {} KiB against {} KiB",
        show(rounds[0][1].0),
        show(rounds[0][0].0),
        memory(1),
        memory(0)
    );
}

/// CPU seconds, and KiB of memory at the peak.
fn sample(work: &str, size: usize) -> (f64, f64) {
    let scratch = tempfile::tempdir().unwrap();
    let output = child(&[work, &size.to_string()])
        .env("TMPDIR", scratch.path())
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let (seconds, kib) = text.trim().split_once(' ').unwrap();
    (seconds.parse().unwrap(), kib.parse().unwrap())
}

fn log(lines: usize) -> Vec<String> {
    (0..lines).map(|number| format!("12:00 job {number} done\n")).collect()
}

fn records(megabytes: usize) -> Vec<serde_json::Value> {
    let record = |id: usize| serde_json::json!({"id": id, "name": "a name of some length", "price": id as f64 / 7.0});
    (0..megabytes * 14_300).map(record).collect()
}

pub fn measure(work: &str, size: usize) {
    let datadir = data_dir!(copy = "once");
    let mut bytes = vec![1_u8; if work == "compare" { size } else { 1 }];
    *bytes.last_mut().unwrap() = 0xff;
    let mut lines = log(if work == "unordered" { size } else { 0 });
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    let records = records(if work == "json" { size } else { 0 });
    let data = package().join("tests/data");
    drop(tmp_path!());

    let before = memory("VmRSS:");
    let (cost, ()) = time(|| match work {
        "tree" => drop(datadir.path(size.to_string())),
        "folders" => (0..size).for_each(|_| drop(tmp_path!())),
        "misses" => (0..size).for_each(|number| {
            drop(datadir.try_path(format!("flat{size}/file{number}.tx")).unwrap_err())
        }),
        "unordered" => {
            datadir.golden(format!("lines{size}")).unordered().assert_matches(lines.concat())
        }
        "glob" => {
            drop((datadir.glob(format!("flat{size}/*")), datadir.path(format!("flat{size}"))))
        }
        "requests" => (0..size).for_each(|_| drop(datadir.source("lines100"))),
        "json" => datadir.golden(format!("{size}.json")).assert_json(&records),
        "file" => drop(datadir.path("huge")),
        "compare" => datadir.golden("huge").assert_bytes(&bytes),
        "same file" => datadir.golden("huge").assert_file(data.join("huge")),
        _ => {
            let differs = || data_dir!().golden("huge").assert_file(data.join("other"));
            assert!(std::panic::catch_unwind(differs).is_err());
        }
    });
    println!("{} {}", cost.cpu, memory("VmHWM:") - before);
}

/// In KiB; not a number where there is no `/proc`.
fn memory(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next());
    value.map_or(f64::NAN, |value| value.parse().unwrap())
}
