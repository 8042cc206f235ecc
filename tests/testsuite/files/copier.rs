//! Tests for `Copier`, including property tests on random trees.

#[cfg(unix)]
use std::{fs, path::Path, path::PathBuf};

use crate::support::*;
use datadir_runtime::{Copier, OnDuplicate};

#[cfg(unix)]
#[test]
fn skip_and_rename_match_names_at_any_depth() {
    let scratch = ScratchDir::new();
    for name in
        ["target/x", "a/target", "a/x.log", "Cargo_test.toml", "a/Cargo_test.toml", "dot_git/HEAD"]
    {
        scratch.join("source").put(name, name);
    }
    scratch.symlink("source/a/head", "../dot_git/HEAD");
    scratch.fifo("source/pipe.log");
    let copier = Copier::new(scratch.join("source")).skip("target").skip("*.log");
    copier
        .rename("Cargo_test.toml", "Cargo.toml")
        .rename("dot_git", ".git")
        .copy_to(scratch.join("new/dest"))
        .unwrap();
    assert_eq!(
        files(&scratch.join("new/dest")),
        [".git/HEAD", "Cargo.toml", "a/Cargo.toml", "a/head"]
    );
    assert_eq!(scratch.text("new/dest/a/head"), "dot_git/HEAD");
}

#[test]
fn invalid_rules_are_rejected_before_anything_is_created() {
    let scratch = ScratchDir::new();
    scratch.put("source/a", "");
    scratch.put("source/b", "");
    let copier = || Copier::new(scratch.join("source"));
    for (copier, why) in [
        (copier().skip("../b"), "or a path such as"),
        (copier().skip("[a"), "a `[` has no matching `]`"),
        (copier().rename("a/b", "c"), "each name must be a single path component"),
        (copier().rename("a", "../c"), "each name must be a single path component"),
        (copier().rename("a", ".."), "each name must be a single path component"),
        (copier().rename("a", "c/"), "each name must be a single path component"),
        (copier().rename("a", "b"), "would be named \"b\""),
        (
            Copier::new(scratch.join("absent")),
            if cfg!(unix) { "absent: No such file" } else { "absent: " },
        ),
    ] {
        let error = copier.copy_to(scratch.join("new/dest")).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
        assert_eq!(scratch.names(), ["source"]);
    }
}

#[cfg(unix)]
#[test]
fn on_duplicate_chooses_between_failing_skipping_and_overwriting() {
    let scratch = ScratchDir::new();
    for name in ["new", "sub/both", "linked", "linked_dir/inner"] {
        scratch.join("source").put(name, "source");
    }
    let dest = scratch.create_dir("dest");
    let victim = scratch.create_dir("victim");
    chmod(dest.put("sub/both", "dest"), 0o444);
    dest.put("theirs", "dest");
    dest.symlink("linked", victim.put("inner", "victim"));
    dest.symlink("linked_dir", &victim);
    chmod(dest.join("sub"), 0o700);
    let copier = Copier::new(scratch.join("source"));
    let before = snapshot(&dest);

    let error = std::io::Error::from(copier.copy_to(&dest).unwrap_err());
    assert_eq!(error.kind(), std::io::ErrorKind::AlreadyExists);
    assert_eq!(snapshot(&dest), before);

    let contents =
        || ["new", "sub/both", "theirs", "linked", "linked_dir/inner"].map(|name| dest.text(name));
    copier.clone().on_duplicate(OnDuplicate::Skip).copy_to(&dest).unwrap();
    assert_eq!(contents(), ["source", "dest", "dest", "victim", "victim"]);
    copier.on_duplicate(OnDuplicate::Overwrite).copy_to(&dest).unwrap();
    assert_eq!(contents(), ["source", "source", "dest", "source", "source"]);
    assert_eq!(victim.text("inner"), "victim");
    assert_eq!(mode(dest.join("sub")), 0o700);
}

#[cfg(unix)]
#[test]
fn an_overwrite_that_fails_leaves_each_file_old_or_new() {
    let sandbox = Sandbox::running(|| {
        let source = sandbox_root().join("source");
        let dest = sandbox_root().join("dest");
        let copier = Copier::new(source).on_duplicate(OnDuplicate::Overwrite);
        assert!(copier.copy_to(dest).unwrap_err().to_string().contains("Permission denied"));
    });
    let source = sandbox.root.create_dir("source");
    let dest = sandbox.root.create_dir("dest");
    for number in 0..20 {
        source.put(number.to_string(), "new");
        dest.put(number.to_string(), "old");
    }
    chmod(source.join("7"), 0);
    sandbox.passes();
    assert_eq!(dest.names(), source.names());
    assert_eq!(dest.text("7"), "old");
    assert!(dest.names().iter().all(|name| ["old", "new"].contains(&&*dest.text(name))));
}

#[cfg(unix)]
#[test]
fn a_file_is_not_overwritten_by_a_symlink_to_it() {
    let scratch = ScratchDir::new();
    scratch.symlink("source/conf", scratch.put("dest/conf", "precious"));
    let copier = Copier::new(scratch.join("source")).on_duplicate(OnDuplicate::Overwrite);
    let error = copier.copy_to(scratch.join("dest")).unwrap_err();
    assert!(error.to_string().contains("the source is a symlink to the destination"), "{error}");
    assert_eq!(scratch.text("dest/conf"), "precious");
}

#[cfg(unix)]
#[test]
fn overwriting_never_destroys_a_dir_or_the_source() {
    let scratch = ScratchDir::new();
    scratch.put("file_over_dir/kept", "");
    scratch.put("dest/kept/precious", "");
    scratch.put("dest/inner/x", "outer");
    scratch.put("dest/inner/inner/x", "inner");
    scratch.symlink("linking/x", "../dest/inner/x");
    scratch.symlink("link", "dest/inner/x");
    let before = snapshot(&scratch);
    for (source, dest, why) in [
        ("file_over_dir", "dest", "a directory already exists there"),
        ("dest/inner", "dest", "which is also being copied"),
        ("linking", "dest/inner", "which is also being copied"),
        ("dest/inner/x", "dest/inner", "onto itself"),
        ("link", "dest/inner/x", "onto itself"),
        ("link", "link", "onto itself"),
    ] {
        let error = Copier::new(scratch.join(source))
            .on_duplicate(OnDuplicate::Overwrite)
            .copy_to(scratch.join(dest))
            .unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
        assert_eq!(snapshot(&scratch), before);
    }
}

#[test]
fn a_file_becomes_the_destination_or_goes_into_it() {
    let scratch = ScratchDir::new();
    let copier = Copier::new(scratch.put("a", "a"));
    copier.copy_to(scratch.join("new/b")).unwrap();
    copier.copy_to(scratch.join("new")).unwrap();
    copier.on_duplicate(OnDuplicate::Overwrite).copy_to(scratch.put("new/b", "old")).unwrap();
    assert_eq!(files(&scratch), ["a", "new/a", "new/b"]);
    assert_eq!(scratch.text("new/b"), "a");
}

#[cfg(unix)]
#[test]
fn absolute_symlinks_out_of_the_tree_keep_their_target() {
    let scratch = ScratchDir::new();
    let target = Path::new(CHECKOUT).join("Cargo.toml");
    scratch.symlink("source/link", &target);
    Copier::new(scratch.join("source")).copy_to(scratch.join("dest")).unwrap();
    assert_eq!(fs::read_link(scratch.join("dest/link")).unwrap(), target);
}

/// Creates a random tree with `size` entries, and returns their paths.
#[cfg(unix)]
fn random_tree(random: &mut fastrand::Rng, root: &Path, size: usize) -> Vec<PathBuf> {
    let mut dirs = vec![root.create_dir("")];
    let mut all = Vec::new();
    for number in 0..size {
        let parent = dirs[random.usize(..dirs.len())].clone();
        let name = format!("{}{number}", random.choice(["", ".", "é ", "-"]).unwrap());
        if random.u8(..5) == 0 {
            dirs.push(parent.create_dir(&name));
        } else {
            let length = random.choice([0, 1, 100, 70_000]).unwrap();
            chmod(parent.put(&name, vec![random.u8(..); length]), 0o600 | random.u32(..0o200));
        }
        all.push(parent.join(name));
    }
    all
}

#[cfg(unix)]
#[test]
fn random_trees_without_symlinks_are_copied_as_by_fs_extra() {
    Sandbox::run(|| {
        for seed in 0..30 {
            let mut random = fastrand::Rng::with_seed(seed);
            let scratch = ScratchDir::new();
            let [source, ours, theirs] =
                ["source", "ours", "theirs"].map(|name| scratch.join(name));
            // Every tenth tree is large enough to be copied by several threads.
            random_tree(&mut random, &source, if seed % 10 == 0 { 400 } else { 25 });
            let before = snapshot(&source);
            Copier::new(&source).copy_to(&ours).unwrap();
            fs_extra::dir::copy(
                &source,
                scratch.create_dir("theirs"),
                &fs_extra::dir::CopyOptions::new().content_only(true),
            )
            .unwrap();

            let without_times = |root: &Path| {
                let mut nodes = snapshot(root);
                for node in nodes.values_mut() {
                    if let Node::File { modified, .. } = node {
                        *modified = std::time::UNIX_EPOCH;
                    }
                }
                nodes
            };
            assert!(without_times(&ours) == without_times(&theirs), "seed {seed}");
            assert!(snapshot(&ours) == before && snapshot(&source) == before, "seed {seed}");
        }
    });
}

/// Adds six symlinks that point to entries in `paths`. Some are relative and some are absolute.
#[cfg(unix)]
fn add_random_symlinks(random: &mut fastrand::Rng, data: &Path, mut paths: Vec<PathBuf>) {
    for number in 0..6 {
        let beside = paths[random.usize(..paths.len())].clone();
        let target = paths[random.usize(..paths.len())].clone();
        let dir = beside.parent().unwrap();
        let depth = dir.strip_prefix(data).unwrap().iter().count();
        let relative = Path::new(&"../".repeat(depth)).join(target.strip_prefix(data).unwrap());
        let text = if random.bool() { relative } else { target };
        paths.push(dir.symlink(format!("link{number}"), text));
    }
}

#[cfg(unix)]
fn assert_complete_and_self_contained(copy: &Path, source: &Path, seed: u64) {
    for path in snapshot(copy).keys() {
        let real = copy.join(path).canonicalize().unwrap();
        assert!(real.starts_with(copy), "seed {seed}: {path:?} points outside the copy");
        let contents = |root: &Path| fs::read(root.join(path)).ok();
        assert!(contents(copy) == contents(source), "seed {seed}: {path:?} differs");
    }
    for path in snapshot(source).keys() {
        assert!(copy.join(path).exists(), "seed {seed}: {path:?} is missing");
    }
}

#[cfg(unix)]
#[test]
fn random_symlinks_keep_their_contents_and_never_point_to_the_source() {
    Sandbox::run(|| {
        let mut copied = 0;
        for seed in 0..150 {
            let mut random = fastrand::Rng::with_seed(seed);
            let data = package().create_dir("tests/data");
            let mut paths = random_tree(&mut random, &data.join("tree"), 12);
            paths.extend(random_tree(&mut random, &data.join("other"), 6));
            add_random_symlinks(&mut random, &data, paths);

            let before = snapshot(&data);
            match datadir_runtime::data_dir!(copy).try_path("tree") {
                Err(error) => assert!(error.to_string().contains("cycle"), "seed {seed}: {error}"),
                Ok(copy) => {
                    copied += 1;
                    assert_complete_and_self_contained(&copy, &data.join("tree"), seed);
                }
            }
            assert!(snapshot(&data) == before, "seed {seed}");
            fs::remove_dir_all(data).unwrap();
        }
        assert!(copied > 120, "only {copied} trees had no cycle");
    });
}

#[test]
fn skip_matches_paths_as_gitignore_does() {
    let scratch = ScratchDir::new();
    let all = [
        "a/cache",
        "a/docs/x.html",
        "a/target/f",
        "cache/f",
        "docs/sub/x.html",
        "docs/x.html",
        "target/f",
    ];
    for name in all {
        scratch.join("source").put(name, "");
    }
    let rows = [
        ("/target", &["target/f"][..]),
        ("./target/", &["target/f"]),
        ("docs/*.html", &["docs/x.html"]),
        ("docs/**/*.html", &["docs/sub/x.html", "docs/x.html"]),
        ("**/docs/x.html", &["a/docs/x.html", "docs/x.html"]),
        ("cache/", &["cache/f"]),
        ("a/target", &["a/target/f"]),
    ];
    for (number, (pattern, skipped)) in rows.into_iter().enumerate() {
        let dest = scratch.join(number.to_string());
        Copier::new(scratch.join("source")).skip(pattern).copy_to(&dest).unwrap();
        assert_eq!(
            files(&dest),
            all.into_iter().filter(|name| !skipped.contains(name)).collect::<Vec<_>>(),
            "{pattern}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_symlink_to_itself_can_be_overwritten() {
    let scratch = ScratchDir::new();
    scratch.symlink("source/round", "round");
    scratch.symlink("source/here", ".");
    for _ in 0..2 {
        Copier::new(scratch.join("source"))
            .on_duplicate(OnDuplicate::Overwrite)
            .copy_to(scratch.join("dest"))
            .unwrap();
        assert_eq!(snapshot(&scratch.join("dest")), snapshot(&scratch.join("source")));
    }
}

#[test]
fn a_read_only_file_is_skipped_or_overwritten() {
    let scratch = ScratchDir::new();
    scratch.put("source/sub/file", "new");
    let old = scratch.put("dest/sub/file", "old");
    let mut permissions = old.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&old, permissions).unwrap();
    for (choice, text) in [(OnDuplicate::Skip, "old"), (OnDuplicate::Overwrite, "new")] {
        Copier::new(scratch.join("source"))
            .on_duplicate(choice)
            .copy_to(scratch.join("dest"))
            .unwrap();
        assert_eq!(files(&scratch.join("dest")), ["sub/file"]);
        assert_eq!(read(&old), text);
    }
}

#[test]
fn a_dir_may_be_merged_into_its_own_parent() {
    let scratch = ScratchDir::new();
    scratch.put("inner/file", "");
    Copier::new(scratch.join("inner")).copy_to(&*scratch).unwrap();
    assert_eq!(files(&scratch), ["file", "inner/file"]);
}
