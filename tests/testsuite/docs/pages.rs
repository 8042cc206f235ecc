//! Checks the examples, the links and the table of environment variables in the manual.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::support::*;

fn checkout() -> &'static Path {
    Path::new(CHECKOUT)
}

fn pages() -> Vec<PathBuf> {
    let docs = checkout().join("docs");
    let mut pages = vec![checkout().join("README.md"), checkout().join("CONTRIBUTING.md")];
    pages.extend(docs.names().iter().map(|name| docs.join(name)));
    pages
}

/// Returns the text of each Rust file below `dir`, which is relative to the repository root.
fn rust_files(dir: &str) -> Vec<String> {
    let dir = checkout().join(dir);
    let names = files(&dir).into_iter().filter(|name| name.ends_with(".rs"));
    names.map(|name| dir.text(name)).collect()
}

/// Returns the text between each `start` and the next `end`.
fn between<'t>(text: &'t str, start: &str, end: &str) -> Vec<&'t str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

#[test]
fn every_rust_example_is_a_test() {
    let tests = [rust_files("tests/testsuite"), rust_files("example/tests")].concat();
    let mut count = 0;
    // The test in `tutorial.rs` compiles and runs the tutorial's examples.
    for page in pages().into_iter().filter(|page| !page.ends_with("getting-started.md")) {
        for example in between(&read(&page), "```rust\n", "```") {
            assert!(tests.iter().any(|test| test.contains(example)), "{page:?} has:\n{example}");
            count += 1;
        }
    }
    assert!(count >= 15, "only {count} examples were found");
}

#[test]
fn the_example_package_is_the_readmes_first_example() {
    let readme = checkout().text("README.md");
    let first = between(&readme, "```rust\n", "```")[0];
    assert_eq!(checkout().text("example/tests/quickstart.rs"), first);
}

/// Returns the anchors that GitHub generates for a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let name = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        name.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    read(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

fn link_resolves(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()))
}

#[test]
fn no_link_is_broken() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in between(&read(&page), "](", ")") {
            let is_url = link.contains(':');
            if !is_url && !link_resolves(&page, link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = checkout().text("README.md");
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("{name})")), "{name}");
    }
}

#[test]
fn the_table_has_every_variable() {
    let table = checkout().text("docs/variables.md");
    let documented = BTreeSet::from_iter(between(&table, "\n| `DATADIR_", "`"));

    let code = rust_files("datadir-runtime/src").concat();
    let mut real = BTreeSet::from_iter(between(&code, "\"DATADIR_", "\""));
    // Leave out the messages that start with the name of an environment variable.
    real.retain(|name| name.chars().all(|c| c.is_ascii_uppercase() || c == '_'));
    assert_eq!(documented, real);
}
