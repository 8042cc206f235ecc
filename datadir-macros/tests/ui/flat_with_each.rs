use datadir_runtime::datadir;

#[datadir(golden = "expected", flat, each = "cases/*")]
#[test]
fn test() {}

fn main() {}
