use datadir_runtime::datadir;

#[datadir(xfail = "a")]
#[test]
fn test() {}

fn main() {}
