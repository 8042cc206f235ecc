use datadir_runtime::datadir;

#[datadir(optional)]
#[test]
fn test() {}

fn main() {}
