//! The README and `docs/` say only what the tests run.

mod pages;
mod tour;
