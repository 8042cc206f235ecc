//! Golden files and recordings: comparing, the words of a mismatch, and updates.

mod advice;
mod calls;
mod comparison;
mod empty_if_missing;
mod flat;
mod json;
mod mismatches;
mod own_folder;
mod pattern_properties;
mod pattern_updates;
mod program_output;
mod read_only;
mod recipes;
mod recordings;
mod redact;
mod rewriter;
mod trees;
mod update_guards;
mod update_inputs;
mod update_properties;
mod update_sources;
mod updates;
mod warnings;
