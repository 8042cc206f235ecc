//! The public copy engine, and properties of random trees.

#[cfg(unix)]
use std::{fs, path::Path, path::PathBuf};

use crate::support::*;
use datadir_runtime::{Copier, OnDuplicate};

#[cfg(unix)]
#[test]
fn skip_and_rename_go_by_name_at_any_depth() {
    let top = Scratch::new();
    for name in
        ["target/x", "a/target", "a/x.log", "Cargo_test.toml", "a/Cargo_test.toml", "dot_git/HEAD"]
    {
        top.join("source").put(name, name);
    }
    top.link("source/a/head", "../dot_git/HEAD");
    top.fifo("source/pipe.log");
    let copier = Copier::new(top.join("source")).skip("target").skip("*.log");
    copier
        .rename("Cargo_test.toml", "Cargo.toml")
        .rename("dot_git", ".git")
        .copy_to(top.join("new/dest"))
        .unwrap();
    assert_eq!(files(&top.join("new/dest")), [".git/HEAD", "Cargo.toml", "a/Cargo.toml", "a/head"]);
    assert_eq!(top.text("new/dest/a/head"), "dot_git/HEAD");
}

#[test]
fn bad_rules_are_refused_before_anything_is_made() {
    let top = Scratch::new();
    top.put("source/a", "");
    top.put("source/b", "");
    let copier = || Copier::new(top.join("source"));
    for (copier, why) in [
        (copier().skip("../b"), "or a path such as"),
        (copier().skip("[a"), "invalid range"),
        (copier().rename("a/b", "c"), "no `/`"),
        (copier().rename("a", "../c"), "no `/`"),
        (copier().rename("a", ".."), "no `/`"),
        (copier().rename("a", "c/"), "no `/`"),
        (copier().rename("a", "b"), "would be named \"b\""),
        (
            Copier::new(top.join("absent")),
            if cfg!(unix) { "absent: No such file" } else { "absent: " },
        ),
    ] {
        let error = copier.copy_to(top.join("new/dest")).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
        assert_eq!(top.names(), ["source"]);
    }
}

#[cfg(unix)]
#[test]
fn duplicates() {
    let top = Scratch::new();
    for name in ["new", "sub/both", "linked", "linked_folder/inner"] {
        top.join("source").put(name, "source");
    }
    let dest = top.folder("dest");
    let victim = top.folder("victim");
    chmod(dest.put("sub/both", "dest"), 0o444);
    dest.put("theirs", "dest");
    dest.link("linked", victim.put("inner", "victim"));
    dest.link("linked_folder", &victim);
    chmod(dest.join("sub"), 0o700);
    let copier = Copier::new(top.join("source"));
    let before = snapshot(&dest);

    let error = std::io::Error::from(copier.copy_to(&dest).unwrap_err());
    assert_eq!(error.kind(), std::io::ErrorKind::AlreadyExists);
    assert_eq!(snapshot(&dest), before);

    let contents = || {
        ["new", "sub/both", "theirs", "linked", "linked_folder/inner"].map(|name| dest.text(name))
    };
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
        let source = sandbox_top().join("source");
        let dest = sandbox_top().join("dest");
        let copier = Copier::new(source).on_duplicate(OnDuplicate::Overwrite);
        assert!(copier.copy_to(dest).unwrap_err().to_string().contains("Permission denied"));
    });
    let source = sandbox.top.folder("source");
    let dest = sandbox.top.folder("dest");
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
fn a_file_is_not_overwritten_by_a_link_to_it() {
    let top = Scratch::new();
    top.link("source/conf", top.put("dest/conf", "precious"));
    let copier = Copier::new(top.join("source")).on_duplicate(OnDuplicate::Overwrite);
    let error = copier.copy_to(top.join("dest")).unwrap_err();
    assert!(error.to_string().contains("a symlink to that very entry"), "{error}");
    assert_eq!(top.text("dest/conf"), "precious");
}

#[cfg(unix)]
#[test]
fn overwriting_never_costs_a_folder_or_the_source() {
    let top = Scratch::new();
    top.put("file_over_folder/kept", "");
    top.put("dest/kept/precious", "");
    top.put("dest/inner/x", "outer");
    top.put("dest/inner/inner/x", "inner");
    top.link("linking/x", "../dest/inner/x");
    top.link("link", "dest/inner/x");
    let before = snapshot(&top);
    for (source, dest, why) in [
        ("file_over_folder", "dest", "a directory already exists there"),
        ("dest/inner", "dest", "which is being copied"),
        ("linking", "dest/inner", "which is being copied"),
        ("dest/inner/x", "dest/inner", "onto itself"),
        ("link", "dest/inner/x", "onto itself"),
        ("link", "link", "onto itself"),
    ] {
        let error = Copier::new(top.join(source))
            .on_duplicate(OnDuplicate::Overwrite)
            .copy_to(top.join(dest))
            .unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
        assert_eq!(snapshot(&top), before);
    }
}

#[test]
fn a_file_becomes_the_destination_or_goes_into_it() {
    let top = Scratch::new();
    let copier = Copier::new(top.put("a", "a"));
    copier.copy_to(top.join("new/b")).unwrap();
    copier.copy_to(top.join("new")).unwrap();
    copier.on_duplicate(OnDuplicate::Overwrite).copy_to(top.put("new/b", "old")).unwrap();
    assert_eq!(files(&top), ["a", "new/a", "new/b"]);
    assert_eq!(top.text("new/b"), "a");
}

#[cfg(unix)]
#[test]
fn absolute_links_out_of_the_tree_keep_their_text() {
    let top = Scratch::new();
    let target = Path::new(CHECKOUT).join("Cargo.toml");
    top.link("source/link", &target);
    Copier::new(top.join("source")).copy_to(top.join("dest")).unwrap();
    assert_eq!(fs::read_link(top.join("dest/link")).unwrap(), target);
}

/// Returns every path that it made.
#[cfg(unix)]
fn random_tree(random: &mut fastrand::Rng, root: &Path, size: usize) -> Vec<PathBuf> {
    let mut folders = vec![root.folder("")];
    let mut all = Vec::new();
    for number in 0..size {
        let parent = folders[random.usize(..folders.len())].clone();
        let name = format!("{}{number}", random.choice(["", ".", "é ", "-"]).unwrap());
        if random.u8(..5) == 0 {
            folders.push(parent.folder(&name));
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
fn plain_random_trees_come_out_as_with_fs_extra() {
    Sandbox::run(|| {
        for seed in 0..30 {
            let mut random = fastrand::Rng::with_seed(seed);
            let top = Scratch::new();
            let [source, ours, theirs] = ["source", "ours", "theirs"].map(|name| top.join(name));
            // Every tenth is large enough for threads.
            random_tree(&mut random, &source, if seed % 10 == 0 { 400 } else { 25 });
            let before = snapshot(&source);
            Copier::new(&source).copy_to(&ours).unwrap();
            fs_extra::dir::copy(
                &source,
                top.folder("theirs"),
                &fs_extra::dir::CopyOptions::new().content_only(true),
            )
            .unwrap();

            let timeless = |root: &Path| {
                let mut nodes = snapshot(root);
                for node in nodes.values_mut() {
                    if let Node::File { modified, .. } = node {
                        *modified = std::time::UNIX_EPOCH;
                    }
                }
                nodes
            };
            assert!(timeless(&ours) == timeless(&theirs), "seed {seed}");
            assert!(snapshot(&ours) == before && snapshot(&source) == before, "seed {seed}");
        }
    });
}

/// Adds six links among `paths`, some relative and some absolute.
#[cfg(unix)]
fn add_random_links(random: &mut fastrand::Rng, data: &Path, mut paths: Vec<PathBuf>) {
    for number in 0..6 {
        let beside = paths[random.usize(..paths.len())].clone();
        let target = paths[random.usize(..paths.len())].clone();
        let folder = beside.parent().unwrap();
        let depth = folder.strip_prefix(data).unwrap().iter().count();
        let relative = Path::new(&"../".repeat(depth)).join(target.strip_prefix(data).unwrap());
        let text = if random.bool() { relative } else { target };
        paths.push(folder.link(format!("link{number}"), text));
    }
}

#[cfg(unix)]
fn assert_whole_and_closed(copy: &Path, source: &Path, seed: u64) {
    for path in snapshot(copy).keys() {
        let real = copy.join(path).canonicalize().unwrap();
        assert!(real.starts_with(copy), "seed {seed}: {path:?} leads out");
        let contents = |top: &Path| fs::read(top.join(path)).ok();
        assert!(contents(copy) == contents(source), "seed {seed}: {path:?} differs");
    }
    for path in snapshot(source).keys() {
        assert!(copy.join(path).exists(), "seed {seed}: {path:?} is missing");
    }
}

#[cfg(unix)]
#[test]
fn random_links_read_the_same_and_never_lead_back() {
    Sandbox::run(|| {
        let mut copied = 0;
        for seed in 0..150 {
            let mut random = fastrand::Rng::with_seed(seed);
            let data = package().folder("tests/data");
            let mut paths = random_tree(&mut random, &data.join("tree"), 12);
            paths.extend(random_tree(&mut random, &data.join("other"), 6));
            add_random_links(&mut random, &data, paths);

            let before = snapshot(&data);
            match datadir_runtime::data_dir!(copy).try_path("tree") {
                Err(error) => assert!(error.to_string().contains("cycle"), "seed {seed}: {error}"),
                Ok(copy) => {
                    copied += 1;
                    assert_whole_and_closed(&copy, &data.join("tree"), seed);
                }
            }
            assert!(snapshot(&data) == before, "seed {seed}");
            fs::remove_dir_all(data).unwrap();
        }
        assert!(copied > 120, "only {copied} trees had no cycle");
    });
}

#[test]
fn skip_goes_by_the_path_as_in_gitignore() {
    let top = Scratch::new();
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
        top.join("source").put(name, "");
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
        let dest = top.join(number.to_string());
        Copier::new(top.join("source")).skip(pattern).copy_to(&dest).unwrap();
        assert_eq!(
            files(&dest),
            all.into_iter().filter(|name| !skipped.contains(name)).collect::<Vec<_>>(),
            "{pattern}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_itself_can_be_overwritten() {
    let top = Scratch::new();
    top.link("source/round", "round");
    top.link("source/here", ".");
    for _ in 0..2 {
        Copier::new(top.join("source"))
            .on_duplicate(OnDuplicate::Overwrite)
            .copy_to(top.join("dest"))
            .unwrap();
        assert_eq!(snapshot(&top.join("dest")), snapshot(&top.join("source")));
    }
}

#[test]
fn a_read_only_file_is_skipped_or_overwritten() {
    let top = Scratch::new();
    top.put("source/sub/file", "new");
    let old = top.put("dest/sub/file", "old");
    let mut permissions = old.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&old, permissions).unwrap();
    for (choice, text) in [(OnDuplicate::Skip, "old"), (OnDuplicate::Overwrite, "new")] {
        Copier::new(top.join("source")).on_duplicate(choice).copy_to(top.join("dest")).unwrap();
        assert_eq!(files(&top.join("dest")), ["sub/file"]);
        assert_eq!(read(&old), text);
    }
}

#[test]
fn a_folder_may_be_merged_into_its_own_parent() {
    let top = Scratch::new();
    top.put("inner/file", "");
    Copier::new(top.join("inner")).copy_to(&*top).unwrap();
    assert_eq!(files(&top), ["file", "inner/file"]);
}
