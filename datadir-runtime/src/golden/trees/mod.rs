//! Files and folders on disk: what they hold, and how two of them differ.

mod difference;
mod leaf;
mod listing;

pub(super) use difference::{Difference, EMPTY_MARKER, differences, is_clutter};
pub(super) use leaf::{Leaf, LeafKind};
pub(super) use listing::{Leaves, leaves};
