//! The error for an invalid pattern.

/// A pattern in `each`, `exclude`, `ignore` or `xfail` that is invalid regardless of which files
/// exist.
#[derive(Debug)]
pub struct InvalidPattern {
    /// The pattern as it appears in the source code.
    pub text: String,
    pub message: String,
}
