//! Measures the CPU time of the subcommands.
//!
//! Run it with `cargo bench -p cargo-datadir`. Add `-- unused` or `-- pending` to run only one
//! part.

#[cfg(unix)]
mod pending;
#[cfg(unix)]
mod support;
#[cfg(unix)]
mod unused;

#[cfg(unix)]
fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let is_wanted = |part: &str| filter.as_ref().is_none_or(|filter| part.contains(filter));
    if is_wanted("unused") {
        unused::run();
    }
    if is_wanted("pending") {
        pending::run();
    }
}

#[cfg(not(unix))]
fn main() {
    eprintln!("this benchmark needs `find` and `getrusage`, so it runs only on Unix");
}
