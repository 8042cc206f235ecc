use datadir_runtime::datadir;

#[datadir(each = ["../a/*", "b/*"])]
#[test]
fn test() {}

fn main() {}
