//! Checks that the package directory is found in many project layouts. Each test builds a real
//! crate.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;
use datadir_runtime::Copier;

/// A test file that uses the attribute directly, the attribute inside a macro, and `data_dir!`. It
/// prints the path at which its data file is found.
const TESTS: &str = r#"
use datadir_runtime::{DataDir, data_dir, datadir};

mod class {
    macro_rules! make {
        ($name:ident) => {
            #[super::datadir]
            #[test]
            fn $name(datadir: super::DataDir) {
                std::env::set_current_dir("/").unwrap();
                println!("\nfound {}", datadir.path("own.txt").display());
                assert_eq!(datadir.search_dirs(), super::data_dir!().search_dirs());
            }
        };
    }
    make!(finds);
}

#[datadir]
#[test]
fn shared(datadir: DataDir) {
    assert_eq!(datadir.search_dirs().len(), 5, "{datadir:#?}");
}
"#;
const OWN: &str = "tests/data/it/class/finds/own.txt";

fn with_tests(package: impl AsRef<Path>) -> PathBuf {
    package.as_ref().put("tests/it.rs", TESTS);
    package.as_ref().put(OWN, "");
    package.as_ref().to_owned()
}

#[track_caller]
fn assert_finds(command: &mut std::process::Command, package: &Path) {
    command
        .env("RUST_TEST_NOCAPTURE", "1")
        .passes()
        .says(format!("found {}\n", package.join(OWN).display()));
}

/// Creates a workspace with one member, and returns the paths of both.
fn member(project: &Project) -> (PathBuf, PathBuf) {
    let workspace = project.workspace("ws", "members = [\"member\"]");
    let member = with_tests(project.package("ws/member", ""));
    (workspace, member)
}

fn build(project: &Project, dir: &Path) -> PathBuf {
    Project::executable(
        &project.cargo(dir, "test --test it --no-run --message-format=json").passes(),
    )
}

fn copy_checkout(from: &Path, to: &Path) {
    Copier::new(from).copy_to(to).unwrap();
}

#[test]
fn data_is_found_in_a_single_package() {
    let project = Project::new();
    let package = with_tests(project.package("a directory [1]", ""));
    assert_finds(&mut project.cargo(&package, "test --test it"), &package);
}

#[test]
fn data_is_found_in_a_workspace_member() {
    let project = Project::new();
    let (workspace, member) = member(&project);
    assert_finds(&mut project.cargo(&workspace, "test --test it"), &member);
    assert_finds(&mut project.cargo(&member.join("src"), "test --test it"), &member);
}

#[test]
fn data_is_found_in_a_symlinked_workspace() {
    let project = Project::new();
    member(&project);
    let symlink = project.symlink("link", "ws");
    assert_finds(
        &mut project.cargo(&project, "test --test it --manifest-path link/Cargo.toml"),
        &symlink.join("member"),
    );
}

#[test]
fn data_is_found_in_a_nested_workspace() {
    let project = Project::new();
    let outer = project.workspace("outer", "exclude = [\"inner\"]");
    let inner = project.workspace("outer/inner", "members = [\"member\"]");
    let member = with_tests(project.package("outer/inner/member", ""));
    with_tests(outer.join("member"));
    assert_finds(&mut project.cargo(&inner, "test --test it"), &member);
}

/// Creates a package and a path dependency outside its workspace. Cargo can test such a dependency
/// only if it has no dev-dependencies.
fn outside_dependency(project: &Project) -> (PathBuf, PathBuf) {
    let dependencies = format!("[dependencies]\n{}", runtime_dependency());
    let outside = with_tests(project.package_named("outside", &project.name, &dependencies));
    let dependencies = format!("[dependencies]\n{} = {{ path = \"../outside\" }}", project.name);
    (project.package_named("app", &format!("{}_app", project.name), &dependencies), outside)
}

#[test]
fn data_is_found_in_a_dependency_outside_the_workspace() {
    let project = Project::new();
    let (app, outside) = outside_dependency(&project);
    assert_finds(
        &mut project.cargo(&app, &format!("test --test it -p {}", project.name)),
        &outside,
    );
}

#[test]
fn data_is_found_in_an_unpacked_crate() {
    let project = Project::new();
    let package = with_tests(project.package("source", ""));
    project.cargo(&package, "package --offline --no-verify --allow-dirty").passes();
    let archive = Project::target().join(format!("package/{}-0.1.0.crate", project.name));
    project.program("tar").arg("xf").arg(archive).current_dir(&*project).passes();
    let unpacked = project.join(format!("{}-0.1.0", project.name));
    // Packaging drops a dev-dependency that has only a path, and sets an old modification time on
    // every file.
    let manifest = unpacked.text("Cargo.toml").replace("[dev-dependencies]\n", "");
    unpacked.put("Cargo.toml", format!("{manifest}\n[dev-dependencies]\n{}", runtime_dependency()));
    unpacked.put("tests/it.rs", unpacked.text("tests/it.rs"));
    fs::copy(package.join("Cargo.lock"), unpacked.join("Cargo.lock")).unwrap();
    fs::remove_dir_all(package).unwrap();
    assert_finds(&mut project.cargo(&unpacked, "test --test it"), &unpacked);
}

#[test]
fn data_is_found_when_the_binary_is_run_without_cargo() {
    let project = Project::new();
    let (workspace, member) = member(&project);
    let binary = build(&project, &workspace);
    assert_finds(&mut project.program(&binary), &member);

    let other = with_tests(project.create_dir("other"));
    assert_finds(
        project.program(&binary).env("CARGO_MANIFEST_DIR", &other).env("CARGO_PKG_NAME", "other"),
        &member,
    );

    fs::remove_dir_all(workspace).unwrap();
    project.program(&binary).fails().says(
        "has no package in it; if the checkout has moved, rebuild the tests or set DATADIR_PACKAGE_DIR",
    );
    fs::remove_file(other.join("tests/it.rs")).unwrap();
    assert_finds(
        project.program(&binary).env("DATADIR_PACKAGE_DIR", "other").current_dir(&*project),
        &other,
    );
}

#[test]
fn data_is_found_when_two_checkouts_share_a_target_dir() {
    let project = Project::new();
    let (first, _) = member(&project);
    let second = project.join("second");
    build(&project, &first);
    copy_checkout(&first, &second);
    // The test is only meaningful if Cargo reuses the binary instead of rebuilding it.
    project.cargo(&second, "test --test it --no-run").passes().never_says("Compiling");
    assert_finds(&mut project.cargo(&second, "test --test it"), &second.join("member"));
}

#[test]
#[ignore = "needs cargo-nextest"]
fn data_is_found_from_a_remapped_nextest_archive() {
    let project = Project::new();
    let (workspace, _) = member(&project);
    project.cargo(&workspace, "nextest archive --test it --archive-file ../tests.tar.zst").passes();
    let moved = project.join("moved");
    copy_checkout(&workspace, &moved);
    fs::remove_file(moved.join("member/tests/it.rs")).unwrap();
    let mut run = project.cargo(
        &project,
        "nextest run --no-capture --archive-file tests.tar.zst --workspace-remap moved",
    );
    assert_finds(&mut run, &moved.join("member"));
}

#[test]
fn data_is_found_with_remap_path_prefix() {
    let project = Project::new();
    let (_, member) = member(&project);
    let remapped = |dir: &Path, selection: &str, remap: &str| {
        let arguments = format!(
            "rustc --test it --message-format=json {selection}-- --remap-path-prefix {remap}"
        );
        project.program(Project::executable(&project.cargo(dir, &arguments).passes()))
    };
    for remap in
        ["=/usr/src/tests", "member=elsewhere", "member/tests=t", &format!("{}=", member.display())]
    {
        assert_finds(&mut remapped(&member, "", remap), &member);
    }
    let (app, outside) = outside_dependency(&project);
    let selection = format!("-p {} ", project.name);
    let remap = format!("{}=build", project.display());
    assert_finds(&mut remapped(&app, &selection, &remap), &outside);
}

#[test]
fn data_is_found_by_a_helper_in_another_package() {
    let project = Project::new();
    let workspace = project.workspace("ws", "members = [\"app\", \"helper\"]");
    let helper_source = r#"
        pub use datadir_runtime;
        pub fn load() -> (std::path::PathBuf, std::path::PathBuf) {
            (datadir_runtime::data_dir!().path("a.txt"), datadir_runtime::tmp_factory!().base().to_owned())
        }
        #[macro_export]
        macro_rules! test {
            ($name:ident) => {
                #[$crate::datadir_runtime::datadir(crate = $crate::datadir_runtime)]
                #[test]
                fn $name(datadir: $crate::datadir_runtime::DataDir) { println!("\nmacro {}", datadir.path("a.txt").display()) }
            };
        }"#;
    for (dir, name) in [("ws/helper", "layout_helper"), ("outside", "layout_outside")] {
        let helper =
            project.package_named(dir, name, &format!("[dependencies]\n{}", runtime_dependency()));
        helper.put("src/lib.rs", helper_source);
        helper.put("tests/data/lib/load/a.txt", "");
    }
    let app = project.package(
        "ws/app",
        "layout_helper = { path = \"../helper\" }\nlayout_outside = { path = \"../../outside\" }",
    );
    app.put("tests/it/from_macro/a.txt", "");
    app.put(
        "tests/it.rs",
        r#"
        layout_helper::test!(from_macro);
        #[test]
        fn calls() {
            for (file, run) in [layout_helper::load(), layout_outside::load()] {
                println!("\nhelper {}", file.display());
                assert_eq!(run, datadir_runtime::tmp_factory!().base());
            }
        }"#,
    );
    build(&project, &workspace);
    copy_checkout(&workspace, &project.join("second"));
    for checkout in [workspace, project.join("second")] {
        project
            .cargo(&checkout, "test --test it -- --nocapture")
            .passes()
            .says(format!("helper {}/helper/tests/data/lib/load/a.txt", checkout.display()))
            .says(format!("helper {}/outside/tests/data/lib/load/a.txt", project.display()))
            .says(format!("macro {}/app/tests/it/from_macro/a.txt", checkout.display()));
    }
}

#[test]
fn data_is_found_when_built_with_rustc_alone() {
    let project = Project::new();
    let builder = with_tests(project.package("builder", ""));
    let build = project.cargo(&builder, "test --test it --no-run --message-format=json").passes();
    let library = build
        .stdout
        .split('"')
        .find(|word| word.contains("libdatadir_runtime") && word.ends_with(".rlib"))
        .unwrap();
    let package = with_tests(project.create_dir("bare"));
    for (dir, file) in [
        (&*package, "tests/it.rs"),
        (&package.join("tests"), "it.rs"),
        (&project, "bare/tests/it.rs"),
    ] {
        let mut rustc = project.program("rustc");
        rustc
            .args(["--test", "--edition=2024", file, "-o"])
            .arg(project.join("program"))
            .current_dir(dir);
        rustc
            .arg(format!("--extern=datadir_runtime={library}"))
            .arg("-L")
            .arg(Path::new(library).parent().unwrap())
            .passes();
        assert_finds(&mut project.program(project.join("program")), &package);
    }
}

#[test]
fn data_is_found_for_every_kind_of_source_file() {
    let project = Project::new();
    let workspace = project.workspace("ws", "members = [\"member\"]");
    let targets = "[[test]]\nname = \"renamed\"\npath = \"tests/my-file.rs\"\n[[test]]\nname = \"plain\"\nharness = false";
    let package = project.package("ws/member", targets);
    let finds = |module: &str, own: &str| {
        package.put(format!("{own}/own.txt"), own);
        format!(
            "#[cfg(test)] #[datadir_runtime::datadir] mod {module} {{ #[test] fn t(d: datadir_runtime::DataDir) {{
                assert_eq!(d.read_to_string(\"own.txt\"), {own:?});
            }} }}\n"
        )
    };
    let doctest = "//! ```\n//! assert_eq!(datadir_runtime::data_dir!().read(\"doc.txt\"), b\"doc\");\n//! ```\n";
    package.put("tests/data/doc.txt", "doc");
    package.put(
        "src/lib.rs",
        format!("{doctest}mod net; #[path = \"imp/unix.rs\"] mod sys;")
            + &finds("tests", "tests/data/lib/tests/t"),
    );
    package.put("src/net/mod.rs", "mod http;".to_owned() + &finds("tests", "src/net/tests/t"));
    package.put(
        "src/net/http.rs",
        finds("tests", "tests/data/net/http/tests/t") + &finds("http", "src/net/data/http/http/t"),
    );
    package.put("src/imp/unix.rs", finds("tests", "src/imp/unix/sys/tests/t"));
    package.put(
        "src/bin/tool.rs",
        "fn main() {}".to_owned() + &finds("tool", "tests/data/bin/tool/tool/t"),
    );
    package.put("tests/my-file.rs", finds("inner", "tests/my-file/inner/t"));
    package.put(
        "tests/suite/main.rs",
        "mod part;".to_owned() + &finds("inner", "tests/data/suite/inner/t"),
    );
    package.put("tests/suite/part.rs", finds("inner", "tests/suite/data/part/inner/t"));
    package.put("tests/plain/main/own.txt", "");
    package.put(
        "tests/plain.rs",
        "fn main() { datadir_runtime::data_dir!().path(\"own.txt\"); println!(\"plain ... ok\") }",
    );
    let output = project.cargo(&workspace, "test").passes();
    assert_eq!(output.stdout.matches(" ... ok").count(), 11, "{}", output.text());
}

#[test]
fn a_renamed_dependency_works_without_default_features() {
    let project = Project::new();
    let dependency = runtime_dependency().replace(
        "datadir-runtime = {",
        "dd = { package = \"datadir-runtime\", default-features = false,",
    );
    let package =
        project.package_named("app", &project.name, &format!("[dev-dependencies]\n{dependency}"));
    package.put("tests/data/a.txt", "a");
    package.put(
        "tests/it.rs",
        r#"#[dd::datadir(crate = dd, copy)]
        mod all {
            #[test]
            fn finds(datadir: dd::DataDir) { assert_ne!(datadir.path("a.txt"), dd::data_dir!().path("a.txt")); }
        }"#,
    );
    project.cargo(&package, "test --test it").passes().says("1 passed");
}
