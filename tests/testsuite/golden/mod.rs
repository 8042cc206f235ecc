//! Golden files and recordings: comparing, the words of a mismatch, and updates.

mod calls;
mod comparison;
mod json;
mod mismatches;
mod own_folder;
mod pattern_properties;
mod pattern_updates;
mod program_output;
mod recipes;
mod recordings;
mod rewriter;
mod trees;
mod update_inputs;
mod update_properties;
mod update_sources;
mod updates;
