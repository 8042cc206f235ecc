use datadir_runtime::*;

#[datadir]
#[test]
fn test(_case: Case) {}

fn main() {}
