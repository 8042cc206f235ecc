//! How time and memory grow with the work. Each measurement is a process, and a run, of its own.

use std::fs;
use std::io::Write;

use datadir_runtime::{data_dir, tmp_path};

use crate::timing::{quantile, show, time};
use crate::{child, files, package};

const GIB: usize = 1 << 30;

pub fn run() {
    for size in [5000, 50_000] {
        files::make_tree(&size.to_string(), size, 4096);
    }
    ten_times("copy 50,000 files against 5,000", "tree", 5000);
    ten_times("10,000 kept folders in a run against 1,000", "folders", 1000);

    let mut file = fs::File::create(package().join("tests/data/huge")).unwrap();
    (0..1024).for_each(|_| file.write_all(&[1; GIB / 1024]).unwrap());
    for (label, work) in
        [("copy a file of 1 GiB", "file"), ("compare it by assert_bytes", "compare")]
    {
        let (seconds, kib) = sample(work, GIB);
        println!("{label:<44} {kib} KiB beyond what the caller holds ({})", show(seconds));
    }
}

fn ten_times(label: &str, work: &str, size: usize) {
    let rounds: Vec<[(f64, f64); 2]> =
        (0..7).map(|_| [sample(work, size), sample(work, 10 * size)]).collect();
    let ratio = quantile(rounds.iter().map(|[small, large]| large.0 / small.0), 0.5);
    let memory = |side: usize| quantile(rounds.iter().map(|round| round[side].1), 0.5);
    println!(
        "{label:<44} {ratio:.1}x the time; memory {} KiB against {} KiB",
        memory(1),
        memory(0)
    );
}

/// Seconds, and KiB of memory at the peak.
fn sample(work: &str, size: usize) -> (f64, f64) {
    let scratch = tempfile::tempdir().unwrap();
    let output = child(&[work, &size.to_string()]).env("TMPDIR", scratch.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let (seconds, kib) = text.trim().split_once(' ').unwrap();
    (seconds.parse().unwrap(), kib.parse().unwrap())
}

pub fn measure(work: &str, size: usize) {
    let held = vec![1_u8; if work == "compare" { size } else { 0 }];
    drop(tmp_path!());
    let before = memory("VmRSS:");
    let (seconds, ()) = time(|| match work {
        "tree" => drop(data_dir!(copy).path(size.to_string())),
        "folders" => (0..size).for_each(|_| drop(tmp_path!())),
        "file" => drop(data_dir!(copy).path("huge")),
        _ => data_dir!().golden("huge").assert_bytes(&held),
    });
    println!("{seconds} {}", memory("VmHWM:") - before);
}

/// In KiB; not a number where there is no `/proc`.
fn memory(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next());
    value.map_or(f64::NAN, |value| value.parse().unwrap())
}
