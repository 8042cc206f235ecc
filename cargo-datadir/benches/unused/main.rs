//! `cargo datadir unused --from` against `git status` plus `find`, in CPU time.
//!
//! Run it with `cargo bench -p cargo-datadir`. The journals are made up here, so nothing is compiled.

#[cfg(unix)]
mod on_unix;

fn main() {
    #[cfg(unix)]
    on_unix::run();
    #[cfg(not(unix))]
    eprintln!("this benchmark needs `find` and `getrusage`, so it runs on Unix alone");
}
