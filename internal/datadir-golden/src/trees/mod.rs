//! Files and folders on disk: what they hold, and how two of them differ.

pub(crate) mod describe;
mod difference;
mod leaf;
mod listing;
mod sniff;

pub(crate) use difference::{Difference, EMPTY_MARKER, Tally, differences, is_incidental};
pub(crate) use leaf::{Leaf, LeafKind};
pub(crate) use listing::{Leaves, Links, leaves};
