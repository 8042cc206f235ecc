use datadir_runtime::*;

#[datadir(copy, cpoy)]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
