use datadir_runtime::*;

#[datadir(root = "a" copy)]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
