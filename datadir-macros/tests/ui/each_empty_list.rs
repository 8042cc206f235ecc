use datadir_runtime::datadir;

#[datadir(each = [])]
#[test]
fn test() {}

fn main() {}
