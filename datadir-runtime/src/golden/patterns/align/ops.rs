//! The result of lining up.

/// What becomes of one line, with indices into the expected lines and the actual ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineOp {
    Keep {
        expected: usize,
        actual: usize,
    },
    /// A `...`, with whatever lines it takes.
    Gap {
        expected: usize,
    },
    Remove {
        expected: usize,
    },
    Add {
        actual: usize,
    },
}
