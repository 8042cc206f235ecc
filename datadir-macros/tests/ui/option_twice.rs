use datadir_runtime::*;

#[datadir(copy, copy = false)]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
