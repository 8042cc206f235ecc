//! What an update refuses. Each refusal must leave the package exactly as it was.

mod support;

use std::fs;
use std::path::Path;

use datadir_runtime::{Copier, DataDir, OnDuplicate, data_dir, tmp_path};
use support::*;

const OPTION: &str = "the option `golden";

#[test]
fn an_input_is_never_overwritten_however_it_was_got() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        match var("HOW").as_str() {
            "read" => drop(datadir.read("a.txt")),
            "path" => drop(datadir.path("a.txt")),
            "source" => drop(datadir.source("a.txt")),
            "reset" => drop(datadir.reset("a.txt")),
            "copy" => drop(datadir.copy("a.txt")),
            "glob" => drop(datadir.glob("*.txt")),
            "record" => drop(datadir.record("a.txt", || "never")),
            "contains" => assert!(datadir.contains("a.txt")),
            _ => drop(data_dir!().read("a.txt")),
        }
        datadir.golden("a.txt").assert_text("A");
    });
    let file = sandbox.put("tests/data/a.txt", "a");
    for how in ["read", "path", "source", "reset", "copy", "glob", "record"] {
        (sandbox.with("HOW", how).refuses())
            .says(format!(
                "cannot update {}: that would overwrite the test's input tests/data/a.txt",
                file.display()
            ))
            .says(OPTION);
        sandbox.fails().says("that is also the test's input").never_says("DATADIR_UPDATE");
    }
    for how in ["contains", "another invocation"] {
        fs::write(&file, "a").unwrap();
        let saved = sandbox.with("HOW", how).updates().after("the old one is saved as ");
        assert_eq!((read(&file), read(saved)), ("A".into(), "a".into()));
    }
}

#[test]
fn comparing_with_an_input_is_legal() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.golden("a.txt").assert_text(datadir.read_to_string("a.txt").trim());
    });
    sandbox.put("tests/data/a.txt", "a");
    sandbox.unchanged_by(|| sandbox.updates());
}

#[test]
#[cfg(unix)]
fn an_input_is_known_through_links() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        datadir.read("current/first");
        datadir.golden(var("KEY")).assert_text("new");
    });
    sandbox.link("tests/data/current", "v1");
    sandbox.link("tests/data/v1/first", "second");
    sandbox.link("tests/data/v1/second", "../real");
    sandbox.put("tests/data/real", "old");
    for key in ["v1/first", "v1/second", "real"] {
        sandbox.with("KEY", key).refuses().says("the test's input tests/data/current/first");
    }
    sandbox.link("tests/data/other", "real");
    sandbox.with("KEY", "other").updates();
    assert_eq!(sandbox.text("tests/data/real"), "old");
}

#[test]
fn a_tree_that_is_or_holds_an_input_is_refused() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let output = match var("HOW").as_str() {
            "whole" => datadir.path("proj"),
            "overlay" => datadir.overlay("proj"),
            _ => datadir.path("proj/a").with_file_name(""),
        };
        fs::remove_file(output.join("a")).unwrap();
        datadir.golden("proj").assert_tree(output);
    });
    sandbox.put("tests/data/proj/a", "");
    sandbox.put("tests/data/proj/b", "");
    for how in ["whole", "overlay", "part"] {
        sandbox.with("HOW", how).refuses().says("the test's input tests/data/proj").says(OPTION);
    }
}

#[test]
fn an_entry_whose_copy_is_the_output_is_refused() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let top = datadir.dir();
        top.put("proj/a", "edited");
        match var("HOW").as_str() {
            "tree" => datadir.golden("proj").assert_tree(top.join("proj")),
            "file" => datadir.golden("proj/a").assert_file(top.join("proj/a")),
            "around" => datadir.golden("expected").assert_tree(top),
            "removed" => {
                fs::remove_dir_all(top.join("expected")).unwrap();
                top.put("new", "");
                datadir.golden("expected").assert_tree(top);
            }
            "skipped" => datadir.golden("expected").skip("/expected").assert_tree(top),
            _ => datadir.golden("beside").assert_tree(top.join("proj")),
        }
    });
    let own = sandbox.folder("tests/update_rules/an_entry_whose_copy_is_the_output_is_refused");
    own.put("proj/a", "original");
    for how in ["tree", "file"] {
        sandbox
            .with("HOW", how)
            .refuses()
            .says("the output is a copy of the test's input")
            .says(OPTION);
    }
    sandbox
        .with("HOW", "around")
        .refuses()
        .says("whose copy is the output; leave it out with `skip`");
    sandbox.with("HOW", "skipped").updates();
    own.put("expected/proj/a", "stale");
    sandbox.with("HOW", "around").refuses().says("whose copy is the output");
    sandbox.with("HOW", "removed").updates();
    sandbox.with("HOW", "beside").updates();
    assert_eq!([own.text("proj/a"), own.text("beside/a")], ["original", "edited"]);
}

#[test]
fn a_copy_is_traced_whoever_made_it_and_through_other_copies() {
    fn data() -> DataDir {
        data_dir!()
    }
    let sandbox = Sandbox::running(|| {
        let (datadir, tmp) = (data(), tmp_path!());
        let copy = |from: &Path, to: &Path| {
            Copier::new(from).on_duplicate(OnDuplicate::Overwrite).copy_to(to).unwrap();
        };
        match var("HOW").as_str() {
            "copier" => copy(&datadir.dir(), &tmp),
            "copy_from" => drop(tmp.copy_from(datadir.dir())),
            _ => {
                let between = tmp_path!();
                copy(&datadir.dir().join("proj"), &between.join("proj"));
                copy(&between, &tmp);
                copy(&tmp, &between);
            }
        }
        fs::remove_file(tmp.join("proj/b")).unwrap();
        datadir.golden("proj").assert_tree(tmp.join("proj"));
    });
    sandbox.put("tests/update_rules/data/proj/b", "");
    for how in ["copier", "copy_from", "twice"] {
        let refused = sandbox.with("HOW", how).refuses();
        refused.says("a copy of the test's input tests/update_rules/data/proj,");
    }
}

#[test]
#[cfg(unix)]
fn a_copy_is_traced_through_a_link() {
    let sandbox = Sandbox::running(|| {
        let (datadir, tmp) = (data_dir!(), tmp_path!());
        let copy = tmp.copy_from(datadir.shared_dir().join("link"));
        fs::write(&copy, "edited").unwrap();
        datadir.golden(var("KEY")).assert_file(copy);
    });
    sandbox.put("tests/data/real", "");
    sandbox.link("tests/data/link", "real");
    for key in ["real", "link"] {
        sandbox.with("KEY", key).refuses().says("a copy of the test's input tests/data/link");
    }
}

#[test]
fn a_glob_for_folders_forbids_a_new_folder_but_not_a_new_file() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(golden = "tests/data");
        datadir.glob("*/");
        datadir.golden(var("KEY")).assert_text("");
    });
    sandbox.folder(
        "tests/data/update_rules/a_glob_for_folders_forbids_a_new_folder_but_not_a_new_file",
    );
    sandbox.with("KEY", "new/file").refuses().says("the test's `glob(\"*/\")` matches it");
    sandbox.with("KEY", "file").updates();
}

#[test]
fn a_tree_that_overlaps_its_output_is_refused() {
    let sandbox = Sandbox::running(|| {
        data_dir!()
            .golden("out/expected")
            .assert_tree(package().join("tests/data").join(var("OUTPUT")));
    });
    sandbox.put("tests/data/out/expected/inner/a", "");
    for output in ["out", "out/expected/inner"] {
        sandbox
            .with("OUTPUT", output)
            .refuses()
            .says("it overlaps the folder that it is compared with");
    }
}

#[test]
fn a_new_file_may_not_change_what_the_test_was_given() {
    fn data() -> DataDir {
        data_dir!()
    }
    let sandbox = Sandbox::running(|| {
        let datadir = data();
        match var("HOW").as_str() {
            "dir" => drop(datadir.dir()),
            "glob" => drop(datadir.glob("**/*.txt")),
            _ => drop(datadir.path("proj")),
        }
        match var("CALL").as_str() {
            "record" => {
                drop(datadir.record("proj/new.txt", || -> &str { panic!("fetched in vain") }))
            }
            _ => datadir.golden("proj/new.txt").assert_text(""),
        }
    });
    sandbox.put("tests/data/update_rules/proj/a.txt", "");
    for (how, why) in [
        (
            "dir",
            "the new tests/data/update_rules/data would change what `dir()` returns, which is tests/data/update_rules now",
        ),
        ("glob", "would be an input, as the test's `glob(\"**/*.txt\")` matches it"),
        ("path", "would hide the test's input tests/data/update_rules/proj;"),
    ] {
        sandbox.with("HOW", how).with("CALL", "golden").refuses().says(why).says(OPTION);
        sandbox
            .with("CALL", "record")
            .fails()
            .says("cannot record")
            .says(why)
            .says("or make that file where you want it");
    }
    // Inside the folder that `dir()` gave, it changes nothing.
    sandbox.folder("tests/data/update_rules/data");
    sandbox.with("HOW", "dir").with("CALL", "golden").updates();
}

#[test]
fn a_new_root_may_not_change_what_shared_dir_gave() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(root = "fx", golden = "fx");
        datadir.shared_dir();
        datadir.golden("new").assert_text("");
    });
    sandbox.folder("tests/fx");
    sandbox
        .refuses()
        .says("the new fx would change what `shared_dir()` returns, which is tests/fx now");
    sandbox.folder("fx");
    sandbox.updates();
}

/// The child stores "new" at `KEY`: as a file, or in a tree if the key has no extension.
fn storing() -> Sandbox {
    Sandbox::running(|| {
        let golden = data_dir!().golden(var("KEY"));
        if var("KEY").contains('.') {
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
    let source = "mod update_rules { pub mod code; mod r#type; mod deep { mod er; } }
        #[path = \"data/by_path.rs\"] mod x; include!(\"data/included.rs\");";
    sandbox.put("tests/update_rules.rs", source);
    sandbox.put("tests/other.rs", "mod data;");
    sandbox.put("tests/data/mod.rs", "mod nested;");
    sandbox.put("Cargo.toml", "[[test]]\npath = \"tests/data/listed.rs\"");
    for file in [
        "update_rules/code.rs",
        "update_rules/type.rs",
        "update_rules/deep/er/mod.rs",
        "data/by_path.rs",
        "data/included.rs",
        "data/nested.rs",
        "data/listed.rs",
        "data/main.rs",
    ] {
        sandbox.put(format!("tests/{file}"), "code");
        let key = file.split_once('/').unwrap().1;
        sandbox.with("KEY", key).refuses().says(format!("{file} lies among the package's modules"));
    }
    // These only look like code: nothing that Cargo compiles leads to them.
    let source = "mod plain; #[path = \"data/by_path.rs\"] mod x;";
    sandbox.put("tests/update_rules.rs", source);
    sandbox.put("tests/data/fixture/mod.rs", "mod part;");
    sandbox.put("Cargo.toml", "autotests = false\n[[test]]\npath = \"tests/update_rules.rs\"");
    for file in
        ["update_rules/plain.rs", "update_rules/er.rs", "data/fixture/part.rs", "data/main.rs"]
    {
        let path = sandbox.put(format!("tests/{file}"), "old");
        sandbox.with("KEY", file.split_once('/').unwrap().1).updates();
        assert_eq!(read(path), "new");
    }
    // The modules of `code.rs` lie in `code/`, and not beside it.
    sandbox.put("tests/update_rules.rs", "mod update_rules { mod code; }");
    sandbox.put("tests/update_rules/code.rs", "mod er;");
    sandbox.put("tests/update_rules/er.rs", "old");
    sandbox.with("KEY", "er.rs").updates();
}

#[test]
fn a_rust_file_under_src_is_taken_for_code_even_if_a_macro_declares_it() {
    let sandbox = storing();
    sandbox.with("DATADIR_ROOT", "src/net").with("KEY", "http.rs");
    sandbox.put("src/net/http.rs", "code");
    let module = sandbox.put("src/net.rs", "declare!(http);");
    sandbox.refuses().says("src/net/http.rs lies among the package's modules");
    fs::remove_file(module).unwrap();
    sandbox.updates();
}

#[test]
fn so_is_one_among_the_modules_of_the_tests_own_file() {
    let sandbox = storing();
    sandbox.put("tests/update_rules/mod.rs", "declare!(http);");
    sandbox.put("tests/update_rules/http.rs", "code");
    sandbox.with("KEY", "http.rs").refuses().says("http.rs lies among the package's modules");
}

#[test]
fn another_tests_data_folder_is_never_emptied() {
    let sandbox = storing();
    sandbox.put("tests/update_rules/main.rs", "mod site;");
    sandbox.put("tests/update_rules/site.rs", "");
    sandbox.put("tests/update_rules/site/renders/input", "");
    sandbox
        .with("KEY", "site")
        .refuses()
        .says("that would overwrite the data folder of")
        .says("site.rs");

    // The folder's own source file has no tests, but one below it has.
    sandbox.put("src/net/http.rs", "#[datadir] #[test] fn t() {}");
    sandbox.put("tests/data/net/http/t/input", "");
    sandbox.with("KEY", "net").refuses().says("src/net/http.rs; use a key");

    sandbox.put(
        "tests/update_rules.rs",
        "#[datadir] #[test] fn parses() {} mod inner {} fn helper() {}",
    );
    for name in ["parses", "inner", "helper"] {
        sandbox.put(format!("tests/data/update_rules/{name}/input"), "");
    }
    for name in ["parses", "inner"] {
        sandbox
            .with("KEY", name)
            .refuses()
            .says(format!("the data folder of the test or module `{name}`"));
    }
    sandbox.with("KEY", "helper").updates();
    // A Rust file that is only data has no data folder.
    sandbox.put("tests/data/sample.rs", "");
    sandbox.put("tests/data/sample/old", "");
    sandbox.with("KEY", "sample").updates();
    // In the test's own folder, or in the shared one, the name is no other test's.
    for folder in ["tests/data/parses", "tests/data/update_rules/storing/parses"] {
        let _ = fs::remove_dir_all(sandbox.join("tests/data/update_rules/parses"));
        sandbox.put(format!("{folder}/old"), "");
        sandbox.with("KEY", "parses").updates();
    }
}

#[test]
#[cfg(unix)]
fn in_a_forest_of_links_copies_are_real_and_updates_are_refused() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        if !var("KEY").is_empty() {
            let golden = datadir.golden(var("KEY"));
            return if var("KEY") == "expected" {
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
        assert_panics_with("a forest of links", || datadir.record("new", || ""));
    });
    let real = sandbox.top.join("real");
    for tree in ["tests/data/proj", "tests/data/expected"].map(|tree| real.join(tree)) {
        tree.put("sub/b", "b");
        tree.link("absolute", tree.put("a", "a"));
        tree.link("link", "a");
    }
    let mut link_all = std::process::Command::new("cp");
    link_all.arg("-rs").arg(real.join("tests")).arg(&*sandbox).passes();
    let before = snapshot(&real);
    sandbox.passes();
    for key in ["expected", "expected/a", "new"] {
        sandbox.with("KEY", key).refuses().says("a forest of links").says("DATADIR_PACKAGE_DIR");
    }
    assert_eq!(snapshot(&real), before);

    // One such link among real files makes no forest.
    sandbox.clear();
    sandbox.put("tests/data/plain", "");
    sandbox.link("tests/data/lone", real.put("tests/data/lone", ""));
    sandbox.with("KEY", "new").updates();
}

#[test]
fn a_retry_that_differs_is_named_as_this_test() {
    let sandbox = Sandbox::running(|| data_dir!().golden("a").assert_text(var("OUTPUT")));
    sandbox.put("tests/data/a", "old");
    sandbox.with("DATADIR_RUN_ID", "one").with("OUTPUT", "first").updates();
    sandbox
        .with("OUTPUT", "second")
        .refuses()
        .says("this test, earlier in the run")
        .never_says("two tests");
}

#[datadir_runtime::datadir]
#[rstest::rstest]
#[case("shared\n")]
#[case(&format!("shared\n{}", var("MORE")))]
fn by_rstest(datadir: DataDir, #[case] output: &str) {
    datadir.golden("input.txt").assert_text(output);
}

#[test]
fn two_cases_of_rstest_are_two_tests() {
    let sandbox = Sandbox::new();
    sandbox.with("MORE", "more").with("DATADIR_UPDATE", "1");
    (sandbox.harness(&["by_rstest::"]).fails())
        .says("two tests expect different content")
        .says("(as by_rstest::case_1)")
        .says("(as by_rstest::case_2)");
}
