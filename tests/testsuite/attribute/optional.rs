//! Tests the `optional` option, for cases that may be missing from a checkout or a published crate.

use std::fs;

use crate::support::*;

const SUITE: &str = r#"
    #[cfg(test)]
    #[datadir_runtime::datadir(optional, xfail = "@corpus/known.txt")]
    mod tests {
        use datadir_runtime::{Case, DataDir, datadir};

        #[datadir(each = "corpus/valid/*.in")]
        #[test]
        fn parses(case: Case) {
            case.golden().with_extension("out").assert_text(case.read_to_string());
        }

        #[test]
        fn does_not_use_each(datadir: DataDir) {
            assert!(!datadir.contains("a"));
        }
    }"#;

const REASON: &str = "ignored, the optional directory corpus/valid was missing or empty";

#[test]
fn a_suite_whose_dir_is_missing_becomes_one_ignored_test() {
    let project = Project::new();
    let package = project.package("app", "");
    // Rewrite the source file so that Cargo rebuilds it and the macro lists the cases again.
    let build = |arguments: &str| {
        package.put("src/lib.rs", SUITE);
        project.cargo(&package, &format!("test --lib -- {arguments}"))
    };
    build("").passes().says(REASON).says("1 passed; 0 failed; 1 ignored").never_says("warning");
    let run_ignored = || project.cargo(&package, "test --lib -- --ignored");
    run_ignored().fails().says("matches nothing: there is no directory");

    // A submodule that is not checked out leaves an empty directory like this one.
    package.create_dir("corpus/valid");
    build("").passes().says(REASON);

    package.put("corpus/known.txt", "");
    package.put("corpus/valid/a.in", "a");
    run_ignored().fails().says("these cases were added after the build, and failed");
    run_ignored().updating().passes();
    assert_eq!(package.text("corpus/valid/a.out"), "a");
    build("").passes().says("3 passed; 0 failed; 0 ignored");
    let modified = || package.join("corpus/valid/a.out").metadata().unwrap().modified().unwrap();
    let stored_at = modified();
    project.cargo(&package, "test --lib").updating().passes().says("3 passed");
    assert_eq!(modified(), stored_at);

    // If the directory has files but no cases, the pattern is probably wrong.
    fs::remove_file(package.join("corpus/valid/a.in")).unwrap();
    build("").fails().says("matches nothing");
}

#[test]
fn a_packaged_crate_passes_without_its_corpus() {
    let project = Project::new();
    let manifest = format!(
        "edition = \"2024\"\nexclude = [\"corpus\"]\n[dev-dependencies]\n{}",
        runtime_dependency()
    );
    let package = project.package_named("app", &project.name, &manifest);
    package.put("src/lib.rs", SUITE);
    for (name, text) in [("known.txt", ""), ("valid/a.in", "a"), ("valid/a.out", "a")] {
        package.join("corpus").put(name, text);
    }
    project.cargo(&package, "test --lib").passes().says("3 passed");

    let target = package.with_file_name("packaging");
    project.cargo(&package, "package --no-verify --target-dir").arg(&target).passes();
    let archives = target.join("package");
    let archive = archives.names().into_iter().find(|name| name.ends_with(".crate")).unwrap();
    project.program("tar").arg("xf").arg(&archive).current_dir(&archives).passes();

    // Cargo drops a dev-dependency that has only a path. A real user's dependency would have a
    // version.
    let unpacked = archives.join(archive.trim_end_matches(".crate"));
    let manifest = unpacked.text("Cargo.toml").replace("[dev-dependencies]", "");
    let dependency = runtime_dependency();
    unpacked
        .put("Cargo.toml", format!("{manifest}\n[workspace]\n[dev-dependencies]\n{dependency}"));
    fs::copy(package.join("Cargo.lock"), unpacked.join("Cargo.lock")).unwrap();
    assert!(!unpacked.join("corpus").exists());
    project
        .cargo(&unpacked, "test --lib")
        .passes()
        .says(REASON)
        .says("1 passed; 0 failed; 1 ignored");
}
