//! Aligns expected lines with actual lines, for a diff or an update.
//!
//! A diff crate cannot do this, because it compares lines for equality, and a line with a wildcard
//! matches many lines that differ from each other. The alignment also decides what an update
//! stores, so it must depend only on the two texts, and never on a timeout.

pub mod any_order;
mod budget;
mod cheapest;
pub mod in_order;

/// One step of an alignment. `expected` is the index of an expected line, and `actual` is the index
/// of an output line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineOp {
    Keep {
        expected: usize,
        actual: usize,
    },
    /// A `...` line, together with the output lines that it matches.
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

impl LineOp {
    /// Returns the index of the expected line that this step keeps, or `None` if the step is a
    /// change.
    pub fn kept_line(self) -> Option<usize> {
        match self {
            Self::Keep { expected, .. } | Self::Gap { expected } => Some(expected),
            Self::Remove { .. } | Self::Add { .. } => None,
        }
    }

    pub fn is_change(self) -> bool {
        self.kept_line().is_none()
    }
}

/// The indices of the lines that an alignment removes and adds.
#[derive(Default)]
pub struct ChangedLines {
    pub removed: Vec<usize>,
    pub added: Vec<usize>,
}

impl ChangedLines {
    pub fn of(ops: &[LineOp]) -> Self {
        let mut changed = Self::default();
        for op in ops {
            match *op {
                LineOp::Remove { expected } => changed.removed.push(expected),
                LineOp::Add { actual } => changed.added.push(actual),
                LineOp::Keep { .. } | LineOp::Gap { .. } => {}
            }
        }
        changed
    }
}

/// Splits `ops` into alternating runs of changed and unchanged lines.
pub fn runs(ops: &[LineOp]) -> impl Iterator<Item = &[LineOp]> {
    ops.chunk_by(|one, next| one.is_change() == next.is_change())
}
