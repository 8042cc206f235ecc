use datadir_runtime::datadir;

#[datadir(flat)]
#[test]
fn test() {}

fn main() {}
