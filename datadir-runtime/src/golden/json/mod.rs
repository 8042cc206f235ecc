//! What the feature `json` adds. `without_json.rs` has a stand-in for each of its methods.

mod builder;
mod compare;
mod read;
