//! Compile times, in real crates.

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::package;
use crate::timing::{compare, time};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

pub fn run() {
    let runtime = |options: &str| {
        format!("datadir-runtime = {{ path = '{CHECKOUT}/datadir-runtime'{options} }}")
    };
    let ours = make_crate("ours", &runtime(""));
    let peer = make_crate("peer", "rstest = '0.29'\nassert_fs = '1'\ninsta = '1'");
    compare("cold build", 5, &|| cold(&ours), &|| cold(&peer));

    let ours = make_crate("ours_core", &runtime(", default-features = false"));
    let peer = make_crate("peer_core", "rstest = '0.29'\ntempfile = '3'\nfs_extra = '1'");
    compare("cold build, without default features", 5, &|| cold(&ours), &|| cold(&peer));

    let edits = Cell::new(0);
    let rebuild = |dir: &Path, head: &str, attributes: &str, fixture: &str| {
        edits.set(edits.get() + 1);
        let test = |number: u32| {
            let key =
                if number == 0 { format!("edit {}", edits.get()) } else { number.to_string() };
            format!(
                "{attributes}\nfn test_{number}(data: {fixture}) {{ assert!(data.contains({key:?})); }}\n"
            )
        };
        fs::write(
            dir.join("tests/many.rs"),
            head.to_owned() + &(0..1000).map(test).collect::<String>(),
        )
        .unwrap();
        build(dir)
    };
    let ours = || {
        rebuild(&ours, "use datadir_runtime::{DataDir, datadir};", "#[datadir] #[test]", "DataDir")
    };
    let fixture = "use rstest::{fixture, rstest}; #[fixture] fn data() -> String { String::new() }";
    let peer = || rebuild(&peer, fixture, "#[rstest]", "String");
    // Once each, to fill the incremental cache.
    let _ = (ours(), peer());
    compare("rebuild a file of 1,000 tests", 15, &ours, &peer);
}

fn make_crate(name: &str, dependencies: &str) -> PathBuf {
    let dir = package().join(name);
    fs::create_dir_all(dir.join("src")).unwrap();
    fs::create_dir_all(dir.join("tests")).unwrap();
    fs::write(dir.join("src/lib.rs"), "").unwrap();
    let manifest =
        format!("[package]\nname = '{name}'\nedition = '2024'\n[dev-dependencies]\n{dependencies}");
    fs::write(dir.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), dir.join("Cargo.lock")).unwrap();
    cargo(&dir, &["fetch"]);
    dir
}

fn cold(dir: &Path) -> f64 {
    let _ = fs::remove_dir_all(dir.join("target"));
    build(dir)
}

fn build(dir: &Path) -> f64 {
    time(|| cargo(dir, &["test", "--no-run", "--offline", "--target-dir", "target"])).0
}

fn cargo(dir: &Path, arguments: &[&str]) {
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(dir).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
