//! What the runtime writes for `cargo datadir`. That crate's own tests read it back.

mod records;
