use datadir_runtime::{DataDir, datadir};

#[datadir]
#[test]
fn reads_its_own_file(datadir: DataDir) {
    assert_eq!(datadir.read_to_string("input.txt"), "mine\n");
}

#[datadir(copy)]
#[test]
fn ruins_a_copy(datadir: DataDir) {
    std::fs::write(&datadir["input.txt"], "ruined").unwrap();
    assert_eq!(std::fs::read_to_string(datadir.source("input.txt")).unwrap(), "shared\n");
}
