use datadir_runtime::*;

#[datadir(each = "tests/[a")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
