use datadir_runtime::datadir;

#[datadir(scoped)]
#[test]
fn test() {}

fn main() {}
