use datadir_runtime::*;

pub fn helper() -> DataDir {
    data_dir!(cpoy)
}

fn main() {}
