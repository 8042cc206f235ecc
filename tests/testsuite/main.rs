//! Integration tests that use the library through its public API.
//!
//! They form a single test binary so that they are linked only once. To run one topic, use a
//! filter, as in `cargo test --test testsuite golden::`. Read [`support`] before writing a test.

mod attribute;
mod docs;
mod files;
mod golden;
mod journal;
mod support;
