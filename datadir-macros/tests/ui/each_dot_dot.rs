use datadir_runtime::datadir;

#[datadir(each = "tests/*/../a")]
#[test]
fn test() {}

fn main() {}
