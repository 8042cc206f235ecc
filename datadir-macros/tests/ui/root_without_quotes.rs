use datadir_runtime::*;

#[datadir(root = fixtures)]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
