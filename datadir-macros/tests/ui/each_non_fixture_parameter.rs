use datadir_runtime::*;

#[datadir(each = "*")]
#[test]
fn test(_case: Case, _count: u8) {}

fn main() {}
