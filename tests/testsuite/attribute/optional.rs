//! The option `optional`, for cases that a checkout or a published crate may lack.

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
        fn has_no_use_for_it(datadir: DataDir) {
            assert!(!datadir.contains("a"));
        }
    }"#;

const REASON: &str = "ignored, the optional directory corpus/valid was missing or empty";

#[test]
fn without_its_folder_a_suite_is_one_ignored_test() {
    let project = Project::new();
    let package = project.package("app", "");
    // Writing the source is what makes Cargo list the cases again.
    let build = |arguments: &str| {
        package.put("src/lib.rs", SUITE);
        project.cargo(&package, &format!("test --lib -- {arguments}"))
    };
    build("").passes().says(REASON).says("1 passed; 0 failed; 1 ignored").never_says("warning");
    let run_ignored = || project.cargo(&package, "test --lib -- --ignored");
    run_ignored().fails().says("matches nothing: there is no directory");

    // As a submodule that is not checked out leaves it.
    package.folder("corpus/valid");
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

    // A folder that has files, but no case, is more likely a wrong pattern.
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

    // Cargo drops a dev-dependency that has only a path, where a user's would have a version.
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
