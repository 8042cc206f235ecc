//! Files that other files lead to: by a stem that they share, or by a mention.

use crate::beside_a_finished_test;

#[test]
fn the_stem_of_an_input_beside_it() {
    beside_a_finished_test("").check(
        "passed t::f input:a=tests/data/map.v1.shp input:b=tests/data/t.txt golden:c=tests/data/out.txt",
        "used    tests/data/map.v1.shp
         unknown tests/data/map.dbf: it has the stem of tests/data/map.v1.shp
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
fn what_a_needed_file_mentions_and_so_on() {
    let project = beside_a_finished_test("const A: &str = \"by-string\";");
    project.append("Cargo.toml", "[package.metadata.datadir]\nkeep = [\"tests/data/kept\"]");
    project.put(
        "tests/data/c/main.c",
        "#include \"one.h\"\n#include <lib/up.h>\nload('with space.txt'); use util, assets, prose.\n\
         see tests/data and conf/*.ini or all/*, not *.tmp. Also @by-key.bin. \\input{part.tex}\na whole line.txt\nx = a*b;",
    );
    project.put("tests/data/c/one.h", datadir_common::text::encode("../two.h", utf16()));
    project.put("tests/data/two.h", b"\xff\0three.h\0");
    project.put("tests/data/stale.c", "#include \"stale.h\"");
    project.put("tests/data/by-string", "from-unknown.txt");
    project.put("tests/data/kept", "from-kept.txt");
    project.put("tests/data/README", "from-readme.txt");
    project.check(
        "passed t::f input:c/main.c=tests/data/c/main.c",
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
fn what_a_script_mentions() {
    let project = beside_a_finished_test("// tests/data/old/in-a-comment");
    project.put("Makefile", "check: $(TOP)/tests/data/old/make");
    project.put(
        "tools/run",
        "#!/bin/sh\ncat \"$top/tests/data/old/shell\" \"tests/data/old/n${n}.bin\"",
    );
    project.put("tools/a.py", "open(os.path.join(data, 'key.bin'))");
    project.put("fuzz/target.rs", "fn a() { include_bytes!(\"../tests/data/old/fuzz\"); }");
    project.put(".github/ci.yml", "paths: [tests/**, tests/, ../*]\nrun: a tests/data/old/ci");
    project.put("compose.yml", "volumes: [./tests/data/db:/db]\nexclude: tests/data/");
    project.put("tests/data/generate.sh", "date > old/generated");
    project.put("tests/data/stale.toml", "file = 'old/prose'");
    for file in ["notes.txt", "tools/notes", "tests/data/.in.json"] {
        project.put(file, "tests/data/old/prose");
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
        project.put(script, command);
        project.check("passed t::f", "unknown tests/data/t/f/a: mentions\nunused tests/t/a");
    }
}

#[test]
fn a_data_file_has_no_variables_and_names_nothing_by_wildcards_alone() {
    let project = beside_a_finished_test("");
    project.put("tests/data/c/main", "${name}.bin\naccept: */*\ncompile table.in");
    project.check(
        "passed t::f input:c/main=tests/data/c/main",
        "used    tests/data/c/main
         unused  tests/data/c/a.bin
         unused  tests/data/c/sub/a
         unknown tests/data/c/table.out: mentions it",
    );
}

#[cfg(target_os = "linux")]
#[test]
#[allow(unsafe_code)]
fn a_file_that_may_not_be_read_mentions_nothing() {
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};

    use crate::support::Exits;

    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    project.put("tests/data/old", "");
    project.put("closed.sh", "cat tests/data/old");
    std::fs::set_permissions(project.top.join("closed.sh"), PermissionsExt::from_mode(0o0))
        .unwrap();
    // Another user could not run this user's Cargo, so root gives up its right to ignore permissions.
    let give_up_rights = || {
        for dac_override_or_read_search in [1, 2] {
            // SAFETY: the call takes only numbers. It fails for a user who has no such right anyway.
            unsafe { libc::prctl(libc::PR_CAPBSET_DROP, dac_override_or_read_search, 0, 0, 0) };
        }
        Ok(())
    };
    let mut command = project.unused("--json");
    // SAFETY: the closure only makes system calls, which is allowed after a fork.
    unsafe { command.pre_exec(give_up_rights) }.exits(1).gives("unused tests/data/old");
}

#[test]
fn mentions_in_addresses_and_imports_but_not_of_the_file_itself() {
    let project = beside_a_finished_test("");
    project.put(
        "tests/data/c/main.py",
        "url(fonts/icons.woff?v=4.7) <img src=\"my%20pic.png\">\nimport pkg.util, top.mod",
    );
    project.put("tests/data/dead/main.rs", "fn main() {}");
    project.check(
        "passed t::f input:c/main.py=tests/data/c/main.py",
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
fn the_project_around_a_manifest_that_is_an_input() {
    beside_a_finished_test("").check(
        "passed t::f input:app/Cargo.toml=tests/data/app/Cargo.toml input:b/in=tests/data/b/in",
        "used    tests/data/app/Cargo.toml
         unknown tests/data/app/src/lib.rs: in the project of tests/data/app/Cargo.toml
         used    tests/data/b/in
         unused  tests/data/b/Cargo.toml
         unused  tests/data/b/src/lib.rs",
    );
}
