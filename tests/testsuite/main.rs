//! The tests of the library, which use it as a user does. They are one program, so that they link
//! once. Run one topic with `cargo test --test testsuite golden::`, and read [`support`] first.

mod attribute;
mod docs;
mod files;
mod golden;
mod journal;
mod support;
