//! Tests for golden files and recordings: comparisons, mismatch messages and updates.

mod advice;
mod calls;
mod comparison;
mod concurrent_runs;
mod empty_if_missing;
mod flat;
mod golden_dir;
#[cfg(unix)]
mod incomplete_checkouts;
mod json;
mod mismatches;
mod pattern_properties;
mod pattern_updates;
mod program_output;
mod random_numbers;
mod read_only;
mod recipes;
mod recordings;
mod redact;
#[cfg(unix)]
mod retries;
mod rewriter;
mod trees;
mod update_guards;
mod update_inputs;
mod update_properties;
mod update_sources;
mod updates;
mod warnings;
