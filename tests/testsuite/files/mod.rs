//! Tests for looking up files, copying them, and managing run directories.

mod advice;
mod copier;
#[cfg(unix)]
mod copy_rules;
#[cfg(unix)]
mod layouts;
mod locks;
mod lookup;
mod not_found;
mod renames;
#[cfg(unix)]
mod runners;
#[cfg(unix)]
mod runs;
mod shared_data;
mod skip;
