//! Interleaved timing.

use std::time::Instant;

/// In seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Of every thread, and of the child processes that have ended.
    pub cpu: f64,
    pub wall: f64,
}

#[cfg(unix)]
fn cpu_so_far() -> f64 {
    // SAFETY: both structs hold only integers, and both calls only write to them.
    let (own, children) = unsafe {
        let (mut own, mut children): (libc::timespec, libc::rusage) = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut own);
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut children);
        (own, children)
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    own.tv_sec as f64
        + own.tv_nsec as f64 / 1e9
        + seconds(children.ru_utime)
        + seconds(children.ru_stime)
}

#[cfg(not(unix))]
fn cpu_so_far() -> f64 {
    f64::NAN
}

/// What `work` costs. Its result is dropped afterwards, off the clock.
pub fn time<T>(work: impl FnOnce() -> T) -> (Cost, T) {
    let (cpu, start) = (cpu_so_far(), Instant::now());
    let result = std::hint::black_box(work());
    let wall = start.elapsed().as_secs_f64();
    (Cost { cpu: cpu_so_far() - cpu, wall }, result)
}

/// The value that this share of the others lies below.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// Runs both sides in every round, taking turns to go first, and prints the median ratio of a round.
pub fn compare(work: &str, rounds: usize, ours: &dyn Fn() -> Cost, peer: &dyn Fn() -> Cost) {
    let round = |number: usize| {
        if number.is_multiple_of(2) {
            (ours(), peer())
        } else {
            let peer = peer();
            (ours(), peer)
        }
    };
    let costs: Vec<(Cost, Cost)> = (0..rounds).map(round).collect();
    let ratio = |share| quantile(costs.iter().map(|(ours, peer)| ours.cpu / peer.cpu), share);
    println!(
        "{work:<52} CPU {:.2}x (quartiles {:.2}-{:.2}; {} against {}), wall {:.2}x; {rounds} rounds",
        ratio(0.5),
        ratio(0.25),
        ratio(0.75),
        show(quantile(costs.iter().map(|cost| cost.0.cpu), 0.5)),
        show(quantile(costs.iter().map(|cost| cost.1.cpu), 0.5)),
        quantile(costs.iter().map(|(ours, peer)| ours.wall / peer.wall), 0.5),
    );
}

pub fn show(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
