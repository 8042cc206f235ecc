//! One function for each `assert_` method. Each ends in `Check::passes` or `Check::differs`.

pub(super) mod bytes;
pub(super) mod files;
#[cfg(feature = "json")]
pub(super) mod json;
pub(super) mod patterns;
mod stored_text;
pub(super) mod text;
