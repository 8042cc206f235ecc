//! A string of `each`, `exclude`, `ignore` or `xfail` that cannot be right, whatever is on disk.

#[derive(Debug)]
pub struct InvalidPattern {
    /// The string, as written.
    pub text: String,
    pub message: String,
}
