use datadir_runtime::*;

#[datadir(copy = "always")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
