//! Checks that an update never overwrites source code or another test's data, and that a refused
//! update changes nothing.

use std::fs;

use datadir_runtime::{data_dir, tmp_path};

use crate::support::*;

/// This file's path without `.rs`, which is the directory for both its data and its submodules.
const OWN: &str = "tests/testsuite/golden/update_sources";

/// Creates a sandbox whose child stores "new" at the given key. It stores a file, or a tree if the
/// key has no extension.
fn storing() -> Sandbox<String> {
    Sandbox::running_with_arg(|key: String| {
        let golden = data_dir!().golden(&key);
        if key.contains('.') {
            return golden.assert_text("new");
        }
        let tmp = tmp_path!();
        tmp.write("file", "new");
        golden.skip("*.rs").assert_tree(&tmp);
    })
}

#[test]
fn code_is_never_overwritten() {
    let sandbox = storing();
    let own_file = format!("{OWN}.rs");
    let source = r#"pub mod code; mod r#type; mod deep { mod er; }
        #[path = "../../data/by_path.rs"] mod x; include!("../../data/included.rs");"#;
    sandbox.put(&own_file, source);
    sandbox.put("tests/other.rs", "mod data; mod inline { mod inner; }");
    sandbox.put("tests/data/mod.rs", "mod nested;");
    sandbox.put("Cargo.toml", "[[test]]\npath = \"tests/data/listed.rs\"");
    let assert_refused = |dir: &str, key: &str| {
        sandbox.join(dir).put(key, "code");
        let why = format!("{dir}/{key} is among the package's modules");
        sandbox.given(key).refuses().says(why);
    };
    for key in ["code.rs", "type.rs", "deep/er/mod.rs"] {
        assert_refused(OWN, key);
    }
    for key in ["by_path.rs", "included.rs", "nested.rs", "listed.rs", "main.rs"] {
        assert_refused("tests/data", key);
    }
    sandbox.with_env("DATADIR_ROOT", "tests/inline");
    assert_refused("tests/inline", "inner.rs");
}

/// These files are not reachable from any crate that Cargo compiles.
#[test]
fn files_that_only_look_like_code_are_updated() {
    let sandbox = storing();
    let assert_updated = |dir: &str, key: &str| {
        let path = sandbox.join(dir).put(key, "old");
        sandbox.given(key).updates();
        assert_eq!(read(path), "new");
    };
    sandbox.put("Cargo.toml", "autotests = false\n[[test]]\npath = \"tests/root.rs\"");
    sandbox.put("tests/data/fixture/mod.rs", "mod part;");
    assert_updated("tests/data", "fixture/part.rs");
    assert_updated("tests/data", "main.rs");

    // The submodules of a crate root are next to it, not in a directory with its name.
    sandbox.with_env("DATADIR_ROOT", "tests/root");
    sandbox.put("tests/root.rs", "mod plain;");
    assert_updated("tests/root", "plain.rs");
    assert_updated("tests/root", "er.rs");

    // The submodules of `code.rs` are in `code/`, not next to it.
    sandbox.put("tests/root.rs", "mod root { mod code; }");
    sandbox.put("tests/root/code.rs", "mod er;");
    assert_updated("tests/root", "er.rs");
}

#[test]
fn a_rust_file_in_src_counts_as_code_even_if_a_macro_declares_it() {
    let sandbox = storing();
    sandbox.with_env("DATADIR_ROOT", "src/net").given("http.rs");
    sandbox.put("src/net/http.rs", "code");
    let module = sandbox.put("src/net.rs", "declare!(http);");
    sandbox.refuses().says("src/net/http.rs is among the package's modules");
    fs::remove_file(module).unwrap();
    sandbox.updates();
}

#[test]
fn a_rust_file_among_the_submodules_of_the_test_file_counts_as_code() {
    let sandbox = storing();
    sandbox.put("tests/testsuite/golden/update_sources/mod.rs", "declare!(http);");
    sandbox.put("tests/testsuite/golden/update_sources/http.rs", "code");
    sandbox.given("http.rs").refuses().says("http.rs is among the package's modules");
}

#[test]
fn another_tests_data_dir_is_never_emptied() {
    let sandbox = storing();
    sandbox.put("tests/testsuite/golden/update_sources.rs", "mod site;");
    sandbox.put("tests/testsuite/golden/update_sources/site.rs", "");
    sandbox.put("tests/testsuite/golden/update_sources/site/renders/input", "");
    sandbox
        .given("site")
        .refuses()
        .says("that would overwrite the data directory of")
        .says("site.rs");

    // The source file for this directory has no tests, but one of its submodules does.
    sandbox.put("src/net/http.rs", "#[datadir] #[test] fn t() {}");
    sandbox.put("tests/data/net/http/t/input", "");
    sandbox.given("net").refuses().says("src/net/http.rs\nhint: use a key");

    sandbox.put(
        "tests/testsuite/golden/update_sources.rs",
        "#[datadir] #[test] fn parses() {} mod inner {} fn helper() {}",
    );
    for name in ["parses", "inner", "helper"] {
        sandbox.put(format!("tests/data/testsuite/golden/update_sources/{name}/input"), "");
    }
    for name in ["parses", "inner"] {
        sandbox
            .given(name)
            .refuses()
            .says(format!("the data directory of the test or module `{name}`"));
    }
    sandbox.given("helper").updates();
    // A Rust file that is only test data has no data directory.
    sandbox.put("tests/data/sample.rs", "");
    sandbox.put("tests/data/sample/old", "");
    sandbox.given("sample").updates();
    // In the test's own directory or the shared one, the name cannot belong to another test.
    for dir in ["tests/data/parses", "tests/data/testsuite/golden/update_sources/storing/parses"] {
        let _ =
            fs::remove_dir_all(sandbox.join("tests/data/testsuite/golden/update_sources/parses"));
        sandbox.put(format!("{dir}/old"), "");
        sandbox.given("parses").updates();
    }
}

#[test]
#[cfg(unix)]
fn in_a_symlink_tree_copies_are_real_files_and_updates_are_refused() {
    let sandbox = Sandbox::running_with_arg(|stored_key: Option<String>| {
        let datadir = data_dir!(copy);
        if let Some(key) = stored_key {
            let golden = datadir.golden(&key);
            return if key == "expected" {
                golden.assert_tree(&*tmp_path!())
            } else {
                golden.assert_text("new")
            };
        }
        let proj = datadir.path("proj");
        datadir.golden("expected").assert_tree(&proj);
        assert!(!proj.join("a").is_symlink() && proj.join("link").is_symlink());
        for name in ["a", "link", "absolute", "sub/b"] {
            proj.put(name, "ruined");
        }
        assert_panics_with("a tree of symlinks", || datadir.record("new", || ""));
    });
    let real = sandbox.root.join("real");
    for tree in ["tests/data/proj", "tests/data/expected"].map(|tree| real.join(tree)) {
        tree.put("sub/b", "b");
        tree.symlink("absolute", tree.put("a", "a"));
        tree.symlink("link", "a");
    }
    let mut link_all = std::process::Command::new("cp");
    link_all.arg("-rs").arg(real.join("tests")).arg(&*sandbox).passes();
    let before = snapshot(&real);
    sandbox.given(None).passes();
    for key in ["expected", "expected/a", "new"] {
        sandbox
            .given(key.to_owned())
            .refuses()
            .says("a tree of symlinks")
            .says("DATADIR_PACKAGE_DIR");
    }
    assert_eq!(snapshot(&real), before);

    // A single symlink among regular files does not make a symlink tree.
    sandbox.clear();
    sandbox.put("tests/data/plain", "");
    sandbox.symlink("tests/data/lone", real.put("tests/data/lone", ""));
    sandbox.given("new".to_owned()).updates();
}
