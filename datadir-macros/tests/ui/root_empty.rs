use datadir_runtime::*;

#[datadir(root = "")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
