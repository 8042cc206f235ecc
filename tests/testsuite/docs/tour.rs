//! The examples from the README and `docs/`. If an example contains the path of its data, that data
//! is in `tests/tour`, which keeps the paths in the manual short.

use std::fs;

use datadir_runtime::{Case, Copier, DataDir, OnDuplicate, TmpFactory, TmpPath, datadir};

#[datadir]
#[test]
fn saves(tmp: TmpPath) {
    let config = tmp.write("etc/app.toml", "verbose = true");
    assert!(config.is_file());
}

#[datadir]
#[test]
fn searches(factory: TmpFactory) {
    let dir = factory.once("index", |dir| std::fs::write(dir.join("words"), "a b c").unwrap());
    assert!(dir.join("words").is_file());
}

#[datadir(each = "tests/tour/shout/*")]
#[test]
fn shouts(datadir: DataDir) {
    datadir.golden("expected.txt").assert_text(datadir.read_to_string("input.txt").to_uppercase());
}

fn load_config(datadir: &DataDir) -> String {
    datadir.read_normalized("app.toml")
}

#[datadir]
#[test]
fn finds_a_file_through_a_helper(datadir: DataDir) {
    assert_eq!(load_config(&datadir), "answer = 42\n");
}

#[datadir(copy = "once")]
mod editing {
    use super::*;

    #[test]
    fn keeps_its_edit(datadir: DataDir) {
        fs::write(&datadir["input.txt"], "edited").unwrap();
        assert_eq!(fs::read_to_string(&datadir["input.txt"]).unwrap(), "edited");
    }

    #[datadir(copy = false)]
    #[tokio::test]
    async fn only_reads(datadir: DataDir) {
        assert_eq!(datadir.path("input.txt"), datadir.source("input.txt"));
    }
}

#[datadir]
#[test]
fn copies_by_rule(tmp: TmpPath) -> Result<(), datadir_runtime::Error> {
    tmp.write("template/Cargo_test.toml", "");
    Copier::new(tmp.join("template"))
        .skip("target")
        .rename("Cargo_test.toml", "Cargo.toml")
        .on_duplicate(OnDuplicate::Overwrite)
        .copy_to(tmp.join("project"))?;
    assert!(tmp.join("project/Cargo.toml").is_file());
    Ok(())
}

#[datadir]
#[test]
fn logs_its_work(datadir: DataDir, tmp: TmpPath) {
    let report = tmp.join("report.txt");
    let log = format!("listening on localhost:4021\nGET /\nGET /a\nwrote {}\n", report.display());
    datadir.golden("server.log").var("HOST", "localhost").assert_matches(log);
}

fn download(url: &str) -> Vec<u8> {
    unreachable!("{url} is recorded")
}

#[datadir]
#[test]
fn replays(datadir: DataDir) {
    let rates = datadir.record("rates.json", || download("https://example.com/rates"));
    assert!(rates.starts_with(b"{"));
}

#[datadir(each = "tests/tour/lines/*.in")]
#[test]
fn counts_lines(case: Case) {
    let count = case.read_to_string().lines().count();
    case.golden().with_extension("out").assert_text(count.to_string());
}

#[test]
fn by_hand() {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tour/ported/users.csv");
    let dir = tempfile::tempdir().unwrap();
    let copy = dir.path().join("users.csv");
    fs::copy(source, &copy).unwrap();
    assert!(fs::remove_file(copy).is_ok());
}

#[datadir(copy)]
#[test]
fn ported(datadir: DataDir) {
    assert!(fs::remove_file(&datadir["users.csv"]).is_ok());
}

#[datadir]
#[test]
fn greets(datadir: DataDir) {
    datadir.golden("greeting.txt").assert_text(format!("Hello,\n{}\n", "world"));
}

#[datadir]
#[test]
fn averages(datadir: DataDir) {
    let prices: Vec<f64> = datadir.read_json("prices.json");
    let mean = prices.iter().sum::<f64>() / 3.0;
    datadir.golden("mean.json").abs_tolerance(0.001).assert_json(&mean);
}

fn workspace() -> TmpPath {
    let tmp = datadir_runtime::tmp_path!(scoped);
    tmp.mkdir("src");
    tmp
}

#[test]
fn starts_with_a_source_dir() {
    assert!(workspace().join("src").is_dir());
}
