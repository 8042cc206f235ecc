use datadir_runtime::datadir;

#[datadir(each = "src/*", exclude = ["a", "[b"])]
#[test]
fn test() {}

fn main() {}
