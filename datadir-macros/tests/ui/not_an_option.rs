use datadir_runtime::*;

#[datadir("fixtures")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
