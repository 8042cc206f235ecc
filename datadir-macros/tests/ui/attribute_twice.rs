use datadir_runtime::*;

#[datadir(copy)]
#[datadir(root = "a")]
#[test]
fn test(_datadir: DataDir) {}

fn main() {}
