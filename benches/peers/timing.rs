//! Times datadir and a peer in alternating rounds.

use std::time::Instant;

/// The time that some work took, in seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    /// The CPU time of all threads, and of the child processes that have exited.
    pub cpu: f64,
    pub wall: f64,
}

#[cfg(unix)]
fn cpu_so_far() -> f64 {
    // SAFETY: both structs hold only integers, and both calls only write to them.
    let (own, children) = unsafe {
        let mut own: libc::timespec = std::mem::zeroed();
        let mut children: libc::rusage = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut own);
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut children);
        (own, children)
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let own_seconds = own.tv_sec as f64 + own.tv_nsec as f64 / 1e9;
    own_seconds + seconds(children.ru_utime) + seconds(children.ru_stime)
}

#[cfg(not(unix))]
fn cpu_so_far() -> f64 {
    f64::NAN
}

/// Runs `work`, and returns its cost and its result. Dropping the result is not timed.
pub fn time<T>(work: impl FnOnce() -> T) -> (Cost, T) {
    let cpu = cpu_so_far();
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let wall = start.elapsed().as_secs_f64();
    (Cost { cpu: cpu_so_far() - cpu, wall }, result)
}

/// Returns the value below which the fraction `share` of the values lie.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// The result of a row.
pub struct Figure {
    /// The number that is compared with the row's limit.
    pub value: f64,
    pub text: String,
}

struct Round {
    ours: Cost,
    peer: Cost,
}

pub struct Rounds(Vec<Round>);

/// Runs both sides `count` times, and alternates which side goes first.
pub fn compare(count: usize, ours: impl Fn() -> Cost, peer: impl Fn() -> Cost) -> Rounds {
    let round = |number: usize| {
        // Fields are evaluated in the order in which they are written.
        if number.is_multiple_of(2) {
            Round { ours: ours(), peer: peer() }
        } else {
            Round { peer: peer(), ours: ours() }
        }
    };
    Rounds((0..count).map(round).collect())
}

impl Rounds {
    /// Returns the median of the rounds' CPU time ratios.
    pub fn by_cpu(&self) -> Figure {
        let (value, text) = self.ratio(|cost| cost.cpu);
        let (wall, _) = self.ratio(|cost| cost.wall);
        Figure { value, text: format!("CPU {text}; wall {wall:.2}x") }
    }

    /// Returns the median of the rounds' wall-clock time ratios.
    pub fn by_wall(&self) -> Figure {
        let (value, text) = self.ratio(|cost| cost.wall);
        let (_, cpu) = self.ratio(|cost| cost.cpu);
        Figure { value, text: format!("wall {text}; CPU {cpu}") }
    }

    /// Returns the median ratio and a description of it.
    fn ratio(&self, seconds: fn(Cost) -> f64) -> (f64, String) {
        let ratios = || self.0.iter().map(|round| seconds(round.ours) / seconds(round.peer));
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| quantile(ratios(), share));
        let ours = show(quantile(self.0.iter().map(|round| seconds(round.ours)), 0.5));
        let peer = show(quantile(self.0.iter().map(|round| seconds(round.peer)), 0.5));
        let count = self.0.len();
        (
            median,
            format!(
                "{median:.2}x ({ours} against {peer}; quartiles {low:.2}-{high:.2} of {count} rounds)"
            ),
        )
    }
}

/// Formats a duration with a suitable unit.
pub fn show(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
