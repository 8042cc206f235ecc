//! Lines up expected lines with actual ones, for a diff or an update.
//!
//! A diff crate would not do: it needs equality, and a line with a wildcard fits many lines that
//! differ from each other. The result also decides what an update stores, so it must depend on the
//! two texts alone, and on no deadline.

pub mod any_order;
mod budget;
mod cheapest;
pub mod in_order;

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

impl LineOp {
    /// The expected line that stays as it is; `None` for a change.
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

/// The indices of the lines that some ops remove, and of those that they add.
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

/// Cuts the ops into runs, each of changes alone or of none.
pub fn runs(ops: &[LineOp]) -> impl Iterator<Item = &[LineOp]> {
    ops.chunk_by(|one, next| one.is_change() == next.is_change())
}
