//! Atomic writes through temporary files.

use std::path::Path;
use std::{fs, io};

use datadir_fs::temp_entry::TempEntry;
use datadir_fs::unique_name;
use datadir_runtime::{TmpPath, datadir};

fn temp_file(dir: &Path, text: &str) -> TempEntry {
    TempEntry::file(dir, &mut text.as_bytes()).unwrap()
}

#[datadir]
#[test]
fn a_temporary_file_has_default_permissions_and_is_removed_on_drop(tmp: TmpPath) {
    let usual = tmp.write("usual", "");
    let temp = temp_file(&tmp, "new");
    assert!(unique_name::is_temporary(temp.path()) && !unique_name::is_temporary(&usual));
    let permissions = |path: &Path| fs::metadata(path).unwrap().permissions();
    assert_eq!(permissions(temp.path()), permissions(&usual));
    drop(temp);
    assert_eq!(datadir_fs::list(&tmp).unwrap(), [usual]);
}

#[datadir]
#[test]
fn a_read_only_file_is_replaced_by_another(tmp: TmpPath) {
    let target = tmp.write("target", "old");
    let temp = temp_file(&tmp, "new");
    let mut read_only = fs::metadata(&target).unwrap().permissions();
    read_only.set_readonly(true);
    fs::set_permissions(&target, read_only.clone()).unwrap();
    fs::set_permissions(temp.path(), read_only).unwrap();

    temp.persist(&target).unwrap();
    assert_eq!(tmp.read("target"), b"new");
    assert!(fs::metadata(&target).unwrap().permissions().readonly());
    assert_eq!(datadir_fs::list(&tmp).unwrap(), [target]);
}

#[datadir]
#[test]
fn the_old_file_stays_when_the_rename_fails_twice(tmp: TmpPath) {
    let target = tmp.write("target", "old");
    let temp = temp_file(&tmp, "new");
    fs::remove_file(temp.path()).unwrap();

    assert_eq!(temp.persist(&target).unwrap_err().kind(), io::ErrorKind::NotFound);
    assert_eq!(tmp.read("target"), b"old");
    assert_eq!(datadir_fs::list(&tmp).unwrap(), [target]);
}

#[datadir]
#[test]
fn a_dir_may_replace_a_file_but_is_never_replaced(tmp: TmpPath) {
    let target = tmp.write("target", "old");
    TempEntry::create(&tmp, |path| fs::create_dir(path)).unwrap().persist(&target).unwrap();
    let inner = tmp.write("target/inner", "");

    temp_file(&tmp, "new").persist(&target).unwrap_err();
    assert!(inner.is_file());
    assert_eq!(datadir_fs::list(&tmp).unwrap(), [target]);
}
