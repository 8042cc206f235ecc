//! Interleaved timing.

use std::time::Instant;

/// The seconds that `work` takes. Its result is dropped afterwards, off the clock.
pub fn time<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

/// The value that this share of the others lies below.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// Runs both sides in every round, taking turns to go first, and prints the median ratio of a round.
pub fn compare(work: &str, rounds: usize, ours: &dyn Fn() -> f64, peer: &dyn Fn() -> f64) {
    let round = |number: usize| {
        if number.is_multiple_of(2) {
            (ours(), peer())
        } else {
            let peer = peer();
            (ours(), peer)
        }
    };
    let times: Vec<(f64, f64)> = (0..rounds).map(round).collect();
    let ratio = |share| quantile(times.iter().map(|(ours, peer)| ours / peer), share);
    println!(
        "{work:<44} {:.2}x  (quartiles {:.2}-{:.2}; {} against {}; {rounds} rounds)",
        ratio(0.5),
        ratio(0.25),
        ratio(0.75),
        show(quantile(times.iter().map(|time| time.0), 0.5)),
        show(quantile(times.iter().map(|time| time.1), 0.5)),
    );
}

pub fn show(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
