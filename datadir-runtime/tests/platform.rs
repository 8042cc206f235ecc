//! Tests of the platform-specific code. They do not start `cargo`, so they also run when they are
//! cross-compiled.

use std::fs;
use std::process::{Command, Stdio};

use datadir_fs::platform::*;
use datadir_fs::{lock::Lock, remove};
use datadir_runtime::{Copier, OnDuplicate, TmpPath, datadir};

fn make_read_only(path: &std::path::Path) {
    let mut permissions = fs::metadata(path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions).unwrap();
}

#[test]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
fn a_process_is_found_until_it_exits() {
    let name = if cfg!(windows) { "cmd" } else { "cat" };
    let mut child = Command::new(name).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    // On Linux, the name changes shortly after `spawn` returns.
    let seen = std::iter::repeat_with(|| process(child.id()).unwrap())
        .take(100_000)
        .find(|seen| seen.name == name)
        .unwrap();
    let this = process(std::process::id()).unwrap();
    assert_eq!((seen.id, seen.parent), (child.id(), this.id));
    assert!(this.started > 0 && seen.started >= this.started);

    child.kill().unwrap();
    // The child has exited, but has not been waited for yet.
    assert!((0..100_000).any(|_| process(child.id()).is_none()));
    child.wait().unwrap();
}

#[datadir]
#[test]
fn a_lock_is_held_until_its_last_holder_releases_it(tmp: TmpPath) {
    let path = tmp.join("lock");
    let (first, second) = (Lock::shared(&path).unwrap(), Lock::shared(&path).unwrap());
    drop(first);
    assert!(Lock::is_held(&path));
    drop(second);
    assert!(!Lock::is_held(&path));
    let _only = Lock::exclusive(&path).unwrap();
    assert!(Lock::is_held(&path));
}

#[datadir]
#[test]
fn read_only_files_are_copied_writable_and_can_be_replaced_and_removed(tmp: TmpPath) {
    let source = tmp.write("source/sub/file", "text");
    let old = tmp.write("dest/sub/file", "old");
    make_read_only(&source);
    make_read_only(&old);
    Copier::new(tmp.join("source"))
        .on_duplicate(OnDuplicate::Overwrite)
        .copy_to(tmp.join("dest"))
        .unwrap();
    let (original, copy) = (fs::metadata(&source).unwrap(), fs::metadata(&old).unwrap());
    assert!(original.permissions().readonly() && !copy.permissions().readonly());
    assert_eq!((copy.len(), copy.modified().unwrap()), (4, original.modified().unwrap()));

    make_read_only(&tmp.join("source/sub"));
    remove::all(&tmp.join("source")).unwrap();
    assert!(!tmp.join("source").exists());
}

#[datadir]
#[test]
fn hard_links_are_detected_and_not_written_through(tmp: TmpPath) {
    let file = tmp.write("file", "original");
    assert!(!has_hard_links(&file, &fs::metadata(&file).unwrap()));
    fs::hard_link(&file, tmp.join("twin")).unwrap();
    assert!(has_hard_links(&file, &fs::metadata(&file).unwrap()));
    tmp.write("twin", "new");
    assert_eq!(fs::read(file).unwrap(), b"original");
}

#[datadir]
#[test]
fn removing_a_symlink_keeps_its_target(tmp: TmpPath) {
    let target = tmp.write("sub/target", "text");
    let symlink_path = tmp.join("link");
    symlink("sub/target".as_ref(), &symlink_path, false).unwrap();
    if cfg!(windows) && !symlink_path.is_symlink() {
        // Wine reports success without creating the symlink.
        assert_eq!(unlink(&symlink_path).unwrap_err().kind(), std::io::ErrorKind::NotFound);
        return;
    }
    assert_eq!(fs::read(&symlink_path).unwrap(), b"text");
    unlink(&symlink_path).unwrap();
    assert!(target.is_file() && !symlink_path.is_symlink());
}

#[datadir]
#[test]
fn the_temporary_dir_is_owned_by_the_user_and_has_a_canonical_path(tmp: TmpPath) {
    assert!(is_owned_by_user(&tmp, &fs::metadata(&tmp).unwrap()).unwrap());
    assert_eq!(canonicalize(&tmp).unwrap(), *tmp);
    assert!(!tmp.to_str().unwrap().starts_with(r"\\?\"));
}

#[datadir]
#[test]
fn names_that_windows_forbids(
    tmp: TmpPath,
    factory: datadir_runtime::TmpFactory,
    datadir: datadir_runtime::DataDir,
) {
    for name in
        ["NUL", "con.txt", "Aux .tar.gz", "COM1", "lpt³", "a:b", "a?", "a\u{1}", "dot.", "space "]
    {
        assert!(windows_name_problem(name).is_some(), "{name}");
        let error = datadir.try_path(format!("sub/{name}")).unwrap_err().to_string();
        assert_eq!(error.contains("Windows"), cfg!(windows), "{error}");

        let dir = factory.mktemp(name);
        assert_eq!(windows_name_problem(dir.file_name().unwrap().to_str().unwrap()), None);
    }
    for name in ["NULL", "console.txt", "COM", "COM10", ".hidden", "a b.c", "日本"] {
        assert_eq!(windows_name_problem(name), None, "{name}");
        assert!(tmp.write(name, "").is_file());
    }
}
