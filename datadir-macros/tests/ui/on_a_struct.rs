use datadir_runtime::*;

#[datadir]
pub struct Suite;

pub fn still_emitted(_: Suite) {}

fn main() {}
