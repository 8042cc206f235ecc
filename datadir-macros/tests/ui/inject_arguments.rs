use datadir_runtime::*;

#[datadir]
#[test]
fn test(#[inject(copy)] _datadir: DataDir) {}

fn main() {}
