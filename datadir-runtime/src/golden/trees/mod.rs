//! Files and folders on disk: what they hold, and how two of them differ.

mod difference;
mod leaf;
mod listing;

pub(crate) use difference::{Difference, EMPTY_MARKER, differences, is_clutter};
pub(crate) use leaf::{Leaf, LeafKind};
pub(crate) use listing::{Leaves, leaves};
