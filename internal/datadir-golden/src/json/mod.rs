//! The methods that the `json` feature adds. `without_json.rs` has a stub for each of them.

mod builder;
mod compare;
