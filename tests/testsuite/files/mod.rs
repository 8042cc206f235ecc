//! Finding files, copying them, and the folders of runs.

mod advice;
mod copier;
#[cfg(unix)]
mod copy_rules;
#[cfg(unix)]
mod layouts;
mod locks;
mod lookup;
mod miss;
mod renames;
#[cfg(unix)]
mod runners;
#[cfg(unix)]
mod runs;
mod shared_data;
mod skip;
