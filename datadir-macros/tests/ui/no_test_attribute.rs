use datadir_runtime::*;

#[datadir]
fn helper(_datadir: DataDir) {}

pub fn still_emitted() {
    helper();
}

fn main() {}
