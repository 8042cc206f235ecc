//! Examples, links and the table of variables.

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

/// The text of each Rust file below this folder of the checkout.
fn rust_files(folder: &str) -> Vec<String> {
    let folder = checkout().join(folder);
    let names = files(&folder).into_iter().filter(|name| name.ends_with(".rs"));
    names.map(|name| folder.text(name)).collect()
}

/// What stands between each `start` and the next `end`.
fn between<'t>(text: &'t str, start: &str, end: &str) -> Vec<&'t str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

#[test]
fn every_rust_example_is_a_test() {
    let tests = [rust_files("tests/testsuite"), rust_files("example/tests")].concat();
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
fn the_example_package_is_the_readmes_first_example() {
    let readme = checkout().text("README.md");
    let first = between(&readme, "```rust\n", "```")[0];
    assert_eq!(checkout().text("example/tests/quickstart.rs"), first);
}

/// The names by which links reach a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let name = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        name.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    read(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()))
}

#[test]
fn links_lead_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in between(&read(&page), "](", ")") {
            let is_url = link.contains(':');
            if !is_url && !leads_somewhere(&page, link) {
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
    // A message may start with a variable's name too.
    real.retain(|name| name.chars().all(|c| c.is_ascii_uppercase() || c == '_'));
    assert_eq!(documented, real);
}
