//! Ways in which a long output can differ from its golden file.

use fastrand::Rng;

const LINES: usize = 50_000;

/// The expected text and the actual text. Every `12:00` is a clock, for which a pattern has `[..]`.
type Texts = (String, String);

/// One shape of change.
pub struct Change {
    pub name: &'static str,
    pub texts: fn() -> Texts,
}

/// The first of these is also the change on which the peer is measured.
#[rustfmt::skip]
pub const CHANGES: &[Change] = &[
    Change { name: "all but every 1,000th line", texts: || all_but_every(1000) },
    Change { name: "all but every 30th line", texts: || all_but_every(30) },
    Change { name: "all but every 5th line", texts: || all_but_every(5) },
    Change { name: "every other line", texts: || all_but_every(2) },
    Change { name: "every line", texts: || (text(old_line), text(new_line)) },
    Change { name: "every number", texts: || (text(old_line), text(|n| old_line(n + LINES))) },
    Change { name: "every other number", texts: every_other_number },
    Change { name: "reversed", texts: || reordered(|numbers| numbers.reverse()) },
    Change { name: "shuffled", texts: || reordered(|numbers| Rng::with_seed(1).shuffle(numbers)) },
    Change { name: "three distinct lines", texts: || (random_lines(1, 3), random_lines(2, 3)) },
    Change { name: "lines made of few words", texts: || (random_words(1), random_words(2)) },
    Change { name: "rows of random numbers", texts: || (random_numbers(1), random_numbers(2)) },
    Change { name: "repeated blocks", texts: || (repeated_block(100), repeated_block(101)) },
    Change { name: "a repeated line between gaps", texts: repeated_line_between_gaps },
    Change { name: "a gap after every line", texts: gap_after_every_line },
    Change { name: "overlapping wildcards", texts: overlapping_wildcards },
    Change { name: "a merge conflict", texts: merge_conflict },
    Change { name: "1,000 long lines", texts: || with_lines_of(2000) },
    Change { name: "one very long line", texts: || with_lines_of(2_000_000) },
];

fn text(mut line: impl FnMut(usize) -> String) -> String {
    (0..LINES).map(|number| line(number) + "\n").collect()
}

fn old_line(number: usize) -> String {
    format!("12:00 the job number {number} has started")
}

fn new_line(number: usize) -> String {
    format!("12:00 the job number {number} is started")
}

fn all_but_every(step: usize) -> Texts {
    (text(old_line), text(|n| if n % step == 0 { old_line(n) } else { new_line(n) }))
}

fn every_other_number() -> Texts {
    (text(old_line), text(|n| old_line(n + n % 2 * LINES)))
}

fn reordered(reorder: fn(&mut [usize])) -> Texts {
    let mut numbers: Vec<usize> = (0..LINES).collect();
    reorder(&mut numbers);
    (text(old_line), text(|n| old_line(numbers[n])) + "one more line\n")
}

fn random_lines(seed: u64, distinct: usize) -> String {
    let mut random = Rng::with_seed(seed);
    text(|_| old_line(random.usize(..distinct)))
}

/// Returns lines that mostly differ from each other, although no short part of a line is rare.
fn random_words(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut word = || ["on ", "off ", "low ", "high "][random.usize(..4)];
    text(|_| (0..9).map(|_| word()).collect::<String>() + "12:00")
}

fn random_numbers(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    text(|_| format!("12:00,{},{}", random.f64(), random.f64()))
}

fn repeated_block(length: usize) -> String {
    text(|n| old_line(n % length))
}

fn repeated_line_between_gaps() -> Texts {
    let block = "12:00 waiting\n".repeat(LINES / 2);
    (format!("...\n{block}done\n...\n"), block.repeat(2))
}

fn gap_after_every_line() -> Texts {
    let (_, actual) = all_but_every(10);
    (text(|n| if n % 2 == 0 { old_line(n) } else { "...".into() }), actual)
}

fn overlapping_wildcards() -> Texts {
    let expected = text(|n| if n < LINES / 2 { "12:00" } else { "12:00 a" }.into());
    (expected, text(|n| if n < LINES / 2 - 1 { "12:00 a" } else { "12:00 b" }.into()))
}

fn merge_conflict() -> Texts {
    let (expected, actual) = all_but_every(1000);
    (format!("<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs\n{expected}"), actual)
}

/// Returns 2 MB of lines of this length, each of which has changed near its end.
fn with_lines_of(length: usize) -> Texts {
    let padding = "some words".repeat(length / 10);
    let lines = |line: fn(usize) -> String| {
        (0..2_000_000 / length).map(|n| format!("{padding} {}\n", line(n))).collect()
    };
    (lines(old_line), lines(new_line))
}
