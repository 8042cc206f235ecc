//! Tests of files that are related to a needed file by a shared stem, a shared directory or a
//! mention.

use super::beside_a_finished_test;
use crate::support::Project;

#[test]
fn a_file_with_the_stem_of_an_input_is_unknown() {
    beside_a_finished_test("").check(
        "passed t::f input:a=tests/data/map.v1.shp input:b=tests/data/t.txt golden:c=tests/data/out.txt",
        "used    tests/data/map.v1.shp
         unknown tests/data/map.dbf: it has the same file stem as tests/data/map.v1.shp
         unknown tests/data/map.tiles/deep/a
         unused  tests/data/map2.dbf
         unused  tests/t/map.dbf
         used    tests/data/t.txt
         unused  tests/data/t/renamed/a
         used    tests/data/out.txt
         unused  tests/data/out.old",
    );
}

#[test]
fn mentions_in_needed_files_are_followed_transitively() {
    let project = beside_a_finished_test("const A: &str = \"by-string\";");
    project.append("Cargo.toml", "[package.metadata.datadir]\nkeep = [\"tests/data/kept\"]");
    project.write(
        "tests/data/c/main.c",
        "#include \"one.h\"\n#include <lib/up.h>\nload('with space.txt'); use util, assets, prose.\n\
         see tests/data and conf/*.ini or all/*, not *.tmp. Also @by-key.bin. \\input{part.tex}\na whole line.txt\nx = a*b;",
    );
    project.write("tests/data/c/one.h", datadir_common::text::encode("../two.h", utf16()));
    project.write("tests/data/two.h", b"\xff\0three.h\0");
    project.write("tests/data/stale.c", "#include \"stale.h\"");
    project.write("tests/data/by-string", "from-unknown.txt");
    project.write("tests/data/kept", "from-kept.txt");
    project.write("tests/data/README", "from-readme.txt");
    project.check(
        "passed t::f golden:c/main.c=tests/data/c/main.c",
        "used    tests/data/c/main.c
         unknown tests/data/c/one.h: tests/data/c/main.c mentions it
         unknown tests/data/two.h: tests/data/c/one.h mentions it
         unknown tests/data/three.h
         unknown tests/data/lib/up.h
         unknown tests/data/c/with space.txt
         unknown tests/data/c/a whole line.txt
         unknown tests/data/c/util.c
         unknown tests/data/c/assets/a
         unknown tests/data/c/conf/a.ini
         unknown tests/data/c/all/a
         unknown tests/t/f/by-key.bin
         unknown tests/data/c/part.tex
         unused  tests/t/f/a.tmp
         unused  tests/data/c/prose.txt
         unused  tests/data/util.c
         unused  tests/t/renamed/one.h
         unused  tests/data/stale.c
         unused  tests/data/stale.h
         unknown tests/data/by-string
         unknown tests/data/from-unknown.txt
         unknown tests/data/from-kept.txt
         unused  tests/data/from-readme.txt",
    );
}

fn utf16() -> datadir_common::text::Form {
    datadir_common::text::Form { encoding: datadir_common::text::Encoding::Utf16Le, crlf: false }
}

#[test]
fn a_file_that_a_script_mentions_is_unknown() {
    let project = beside_a_finished_test("// tests/data/old/in-a-comment");
    project.write("Makefile", "check: $(TOP)/tests/data/old/make");
    project.write(
        "tools/run",
        "#!/bin/sh\ncat \"$top/tests/data/old/shell\" \"tests/data/old/n${n}.bin\"",
    );
    project.write("tools/a.py", "open(os.path.join(data, 'key.bin'))");
    project.write("fuzz/target.rs", "fn a() { include_bytes!(\"../tests/data/old/fuzz\"); }");
    project.write(".github/ci.yml", "paths: [tests/**, tests/, ../*]\nrun: a tests/data/old/ci");
    project.write("compose.yml", "volumes: [./tests/data/db:/db]\nexclude: tests/data/");
    project.write("tests/data/generate.sh", "date > old/generated");
    project.write("tests/data/stale.toml", "file = 'old/prose'");
    for file in ["notes.txt", "tools/notes", "tests/data/.in.json"] {
        project.write(file, "tests/data/old/prose");
    }
    project.check(
        "passed t::f",
        "unknown tests/data/old/make: Makefile mentions it
         unknown tests/data/old/shell
         unknown tests/data/old/n1.bin
         unknown tests/t/f/key.bin
         unknown tests/data/old/fuzz
         unknown tests/data/old/ci
         unused  tests/data/old/prose
         unknown tests/data/db/a: compose.yml
         unused  tests/data/generate.sh
         unknown tests/data/old/generated
         unused  tests/data/stale.toml
         unused  tests/data/old/in-a-comment",
    );
    for (script, command) in [
        ("a.sh", "cp -R tests/data out"),
        (".ci/a.yml", "zip out tests/data/**"),
        ("justfile", "ls tests/data/*"),
    ] {
        let project = beside_a_finished_test("");
        project.write(script, command);
        project.check("passed t::f", "unknown tests/data/t/f/a: mentions\nunused tests/t/a");
    }
}

#[test]
fn variables_and_bare_wildcards_in_a_data_file_are_not_mentions() {
    let project = beside_a_finished_test("");
    project.write("tests/data/c/main", "${name}.bin\naccept: */*\ncompile table.in");
    project.check(
        "passed t::f golden:c/main=tests/data/c/main",
        "used    tests/data/c/main
         unused  tests/data/c/a.bin
         unused  tests/data/c/sub/a
         unknown tests/data/c/table.out: mentions it",
    );
}

#[cfg(target_os = "linux")]
#[test]
#[allow(unsafe_code)]
fn an_unreadable_file_mentions_nothing() {
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};

    use crate::support::Exits;

    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    project.write("tests/data/old", "");
    project.write("closed.sh", "cat tests/data/old");
    std::fs::set_permissions(project.root.join("closed.sh"), PermissionsExt::from_mode(0o0))
        .unwrap();
    // Another user could not run this user's Cargo, so root drops the capabilities that bypass file
    // permissions instead.
    let drop_capabilities = || {
        for dac_override_or_read_search in [1, 2] {
            // SAFETY: the call takes only integers. It fails harmlessly for a user without these
            // capabilities.
            unsafe { libc::prctl(libc::PR_CAPBSET_DROP, dac_override_or_read_search, 0, 0, 0) };
        }
        Ok(())
    };
    let mut command = project.unused("--json");
    // SAFETY: the closure only makes system calls, which is allowed after a fork.
    unsafe { command.pre_exec(drop_capabilities) }.exits(1).has_verdicts("unused tests/data/old");
}

#[test]
fn urls_and_imports_are_mentions_but_a_file_cannot_mention_itself() {
    let project = beside_a_finished_test("");
    project.write(
        "tests/data/c/main.py",
        "url(fonts/icons.woff?v=4.7) <img src=\"my%20pic.png\">\nimport pkg.util, top.mod",
    );
    project.write("tests/data/dead/main.rs", "fn main() {}");
    project.check(
        "passed t::f golden:c/main.py=tests/data/c/main.py",
        "used    tests/data/c/main.py
         unknown tests/data/c/fonts/icons.woff
         unknown tests/data/c/my pic.png
         unknown tests/data/c/pkg/util.py
         unknown tests/data/c/pkg/__init__.py
         unknown tests/data/top/mod.py
         unused  tests/data/top/other.py
         unused  tests/data/dead/main.rs",
    );
}

#[test]
fn the_dir_of_an_input_is_unknown_unless_it_is_a_search_dir() {
    beside_a_finished_test("").check(
        "passed t::f input:site/en/index.md=tests/data/site/en/index.md input:in=tests/t/f/in \
         input:=tests/t/f golden:out/a=tests/data/out/a input:top=tests/data/top",
        "used    tests/data/site/en/index.md
         unknown tests/data/site/en/about.md: from the directory of tests/data/site/en/index.md
         unknown tests/data/site/en/deep/logo.png
         unused  tests/data/site/de/about.md
         used    tests/t/f/in
         unused  tests/t/renamed/in
         used    tests/data/out/a
         unused  tests/data/out/b
         used    tests/data/top
         unused  tests/data/beside-top",
    );
}

#[test]
fn the_dir_of_a_key_is_unknown_if_its_test_did_not_run() {
    let project = beside_a_finished_test(
        r#"#[datadir] #[test] fn g(d: DataDir) { build(&d, "site/index.md"); d.read("t/top"); }
           fn helper(d: &DataDir) { d.path("app/main.c"); }"#,
    );
    project.check(
        "passed t::f",
        "unknown tests/data/site/about.md: \"site/index.md\"
         unknown tests/data/app/deep/util.c: \"app/main.c\"
         unused  tests/data/t/renamed/a
         unused  tests/data/other/a",
    );
}

#[test]
fn the_dir_of_a_manifest_is_unknown_even_if_it_is_a_search_dir() {
    beside_a_finished_test("").check(
        "passed t::f input:Cargo.toml=tests/t/f/Cargo.toml",
        "used    tests/t/f/Cargo.toml
         unknown tests/t/f/src/lib.rs: from the directory of tests/t/f/Cargo.toml
         unused  tests/data/b/Cargo.toml
         unused  tests/data/b/src/lib.rs",
    );
}

#[test]
fn the_stem_of_a_case_is_what_its_wildcard_matched() {
    for (pattern, case, sibling, orphan) in [
        ("*_input.json", "add_input.json", "add_expected.json", "gone_expected.json"),
        ("*_input.*", "a-b_input.json", "a-b_expected.json", "a-bc_expected.json"),
        ("input-*.json", "input-v1.2.json", "output-v1.2.json", "output-v1.3.json"),
        ("*Input.json", "addInput.json", "addOutput.json", "adderOutput.json"),
        ("in[0-9].json", "in1.json", "out1.json", "out12.json"),
        ("*.in.json", "add.in.json", "add.out.json", "add_more.out.json"),
    ] {
        let code = format!("#[datadir(each = \"c/{pattern}\")] #[test] fn f(case: Case) {{}}");
        Project::with_test(&code).check(
            &format!("passed t::f case=c/{case} input:=c/{case}"),
            &format!(
                "used    c/{case}
                 unknown c/{sibling}: it has the same file stem as c/{case}
                 unused  c/{orphan}: no case requests it"
            ),
        );
    }
}
