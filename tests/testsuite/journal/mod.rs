//! Tests for the journals that the runtime writes. The tests of `cargo-datadir` cover reading them.

mod records;
