//! Tests of how the command runs Cargo and reads its configuration.

use crate::support::{Exits, Project};

#[test]
fn cargos_own_options_need_no_separator() {
    let project = Project::empty();
    project.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"one\", \"two\"]");
    // The members are tiny and have no dependencies, so that the `--release` build is fast.
    for member in ["one", "two"] {
        let features = "[features]\ndefault = [\"usual\"]\nusual = []\nextra = []\nmore = []";
        let name = format!("{}-{member}", project.name);
        project.write(
            format!("{member}/Cargo.toml"),
            format!("[package]\nname = {name:?}\n{features}"),
        );
        let code = format!(
            "#[test] fn in_{member}() {{}}
             #[cfg(feature = \"usual\")] #[test] fn usual() {{}}
             #[cfg(feature = \"extra\")] #[test] fn extra() {{}}
             #[cfg(feature = \"more\")] #[test] fn more() {{}}
             #[cfg(not(debug_assertions))] #[test] fn release() {{}}"
        );
        project.write(format!("{member}/src/lib.rs"), code);
    }
    let only_one = format!("-p {}-one", project.name);
    for (options, expected) in [
        ("--workspace".to_owned(), "usual in_one in_two"),
        (format!("{only_one} --features extra,more"), "usual extra more in_one"),
        (format!("{only_one} --no-default-features -F extra -- --lib"), "extra in_one"),
        ("--all-features --release".to_owned(), "usual extra more release in_one in_two"),
    ] {
        for command in ["review", "unused"] {
            let output = project.tool(&format!("{command} {options}")).exits(0);
            let mut ran = vec!["usual", "extra", "more", "release", "in_one", "in_two"];
            ran.retain(|test| output.stderr.contains(&format!("test {test} ... ok")));
            assert_eq!(ran.join(" "), expected, "{command} {options}");
        }
    }
    project.tool("unused --from . --release").exits(2).prints("cannot be used with");
}

#[test]
fn a_forced_environment_variable_in_cargos_config_is_an_error() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("out").assert_text("new"); }"#,
    );
    project.write("tests/t/f/out", "old");
    let set = |setting: &str| project.write(".cargo/config.toml", format!("[env]\n{setting}"));
    for name in ["DATADIR_UPDATE", "DATADIR_JOURNAL"] {
        set(&format!("{name} = {{ value = \"1\", force = true }}"));
        for command in ["review", "unused"] {
            let refusal = format!("config.toml sets {name} with `force = true`");
            project.tool(command).exits(2).prints(&refusal);
        }
    }
    set("DATADIR_UPDATE = { value = \"false\", force = true }");
    project.tool("unused").exits(1).prints("1 used");
    project.tool("review").exits(2).prints("sets DATADIR_UPDATE");
    set("DATADIR_UPDATE = \"1\"\nDATADIR_JOURNAL = \"elsewhere\"");
    project.tool("review").exits(1).prints("1 pending");
    assert_eq!(project.read("tests/t/f/out"), "old");
}

#[test]
fn config_toml_is_ignored_beside_a_file_named_config() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("out").assert_text("new"); }"#,
    );
    let forced = "[env]\nDATADIR_UPDATE = { value = \"1\", force = true }";
    project.write(".cargo/config", "");
    project.write(".cargo/config.toml", forced);
    project.tool("review").exits(1).prints("1 pending");
    project.write(".cargo/config", forced);
    project.write(".cargo/config.toml", "");
    project.tool("review").exits(2).prints("config sets DATADIR_UPDATE");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn nextest_can_reuse_a_build() {
    let project = Project::with_test(r#"#[datadir] #[test] fn f(d: DataDir) { d.read("a"); }"#);
    project.write("tests/t/f/a", "");
    let mut list = project.cargo("nextest list --list-type binaries-only --message-format json");
    project.write("../binaries.json", list.exits(0).stdout);
    let mut metadata = project.cargo("metadata --format-version 1 --no-deps");
    project.write("../cargo.json", metadata.exits(0).stdout);
    for options in [
        "--binaries-metadata ../binaries.json",
        "--cargo-metadata ../cargo.json",
        "--binaries-metadata=../binaries.json --cargo-metadata=../cargo.json",
    ] {
        let mut unused = project.tool(&format!("unused --nextest --json -- {options}"));
        unused.exits(0).has_verdicts("used tests/t/f/a");
    }
}

#[test]
fn a_newly_created_target_dir_is_tagged_as_a_cache() {
    let project = Project::with_test("");
    project.tool("accept").env_remove("CARGO_TARGET_DIR").exits(0);
    let tag = project.read("target/CACHEDIR.TAG");
    assert!(tag.starts_with("Signature: 8a477f597d28d172789f06886806bc55"));
    // Like Cargo, the command does not tag an existing directory, which may contain other things.
    project.tool("accept").env("CARGO_TARGET_DIR", "tests").exits(0);
    assert!(!project.has("tests/CACHEDIR.TAG"));
}
