use datadir_runtime::*;

#[datadir(copy(once))]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
