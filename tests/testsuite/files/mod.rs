//! Finding files, copying them, and the folders of runs.

mod copier;
#[cfg(unix)]
mod copy_rules;
#[cfg(unix)]
mod layouts;
mod lookup;
mod miss;
#[cfg(unix)]
mod runners;
#[cfg(unix)]
mod runs;
mod shared_data;
