use datadir_runtime::datadir;

#[datadir(each = cases/a.*)]
#[test]
fn test() {}

fn main() {}
