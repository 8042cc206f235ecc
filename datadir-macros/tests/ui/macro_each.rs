use datadir_runtime::*;

pub fn helper() -> DataDir {
    data_dir!(each = "*")
}

fn main() {}
