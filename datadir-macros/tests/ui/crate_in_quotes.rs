use datadir_runtime::*;

#[datadir(crate = "datadir_runtime")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
