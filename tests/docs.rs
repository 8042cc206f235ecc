//! The README and `docs/` say only what the tests run.

use std::fs;
use std::path::{Path, PathBuf};

const TOP: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(TOP).join(path)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let docs =
        fs::read_dir(Path::new(TOP).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.chain(["README.md", "CONTRIBUTING.md"].map(|name| Path::new(TOP).join(name))).collect()
}

/// What stands between each `start` and the next `end`.
fn between<'t>(text: &'t str, start: &str, end: &str) -> Vec<&'t str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

#[test]
fn every_rust_example_is_a_test() {
    let program = "recipes/a_command_line_program/package/tests/cli";
    let tests = ["quickstart", "tour", "recipes", program].map(|it| read(format!("tests/{it}.rs")));
    let mut count = 0;
    for page in pages() {
        for example in between(&read(&page), "```rust\n", "```") {
            assert!(tests.iter().any(|test| test.contains(example)), "{page:?} has:\n{example}");
            count += 1;
        }
    }
    assert!(count >= 15, "only {count} examples were found");
}

#[test]
fn the_example_package_is_the_quickstart() {
    assert_eq!(read("example/tests/quickstart.rs"), read("tests/quickstart.rs"));
}

/// The names by which links reach a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let name = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        name.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    read(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    for page in pages() {
        for link in between(&read(&page), "](", ")").into_iter().filter(|link| !link.contains(':'))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{page:?}: {link}");
            assert!(
                anchor.is_empty() || anchors(&target).contains(&anchor.into()),
                "{page:?}: {link}"
            );
        }
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || read("README.md").contains(&format!("{name})")), "{name}");
    }
}

#[test]
fn the_table_has_every_variable() {
    let table = read("docs/variables.md");
    let mut documented = between(&table, "\n| `DATADIR_", "`");
    let settings = read("datadir-runtime/src/settings.rs");
    let mut real = between(&settings, "\"DATADIR_", "\"");
    real.retain(|name| !name.contains(' '));
    documented.sort_unstable();
    real.sort_unstable();
    real.dedup();
    assert_eq!(documented, real);
}
