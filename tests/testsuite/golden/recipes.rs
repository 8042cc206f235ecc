//! The recipes that `docs/recipes.md` quotes. Data that a recipe refers to by path is stored in
//! `tests/recipes`, to keep the paths in the documentation short.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use datadir_runtime::{Case, DataDir, Fixture, TestContext, TmpFactory, TmpPath, datadir};
use rstest::rstest;

/// This recipe runs in a separate crate. `CARGO_BIN_EXE_*` needs a package with a binary, and with
/// a second binary in this repository, `cargo install --git` would ask which one to install.
#[cfg(unix)]
#[datadir]
#[test]
fn a_command_line_program(datadir: DataDir) {
    use crate::support::{Project, Run};
    let project = Project::new();
    let package = project.package("app", "");
    datadir_runtime::Copier::new(datadir.path("package")).copy_to(&package).unwrap();
    project.cargo(&package, "test --test cli").passes().says("1 passed");
}

fn tidy(source: &str) -> String {
    source
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

#[datadir(each = "tests/recipes/input/**/*.sql", golden = "tests/recipes/expected")]
#[test]
fn formats(case: Case) {
    case.golden().assert_text(tidy(&case.read_to_string()));
}

#[datadir(each = "tests/recipes/expected/**/*.sql")]
#[test]
fn leaves_its_own_output_alone(case: Case) {
    case.golden().assert_text(tidy(&case.read_to_string()));
}

fn parse(text: &str) -> Result<Vec<f64>, std::num::ParseFloatError> {
    text.split(',').map(|field| field.trim().parse()).collect()
}

#[datadir(
    each = ["tests/recipes/corpus/valid/*.csv", "tests/recipes/corpus/extra/*.csv"],
    exclude = "**/*.part.csv",
    xfail = "@tests/recipes/known-failures.txt"
)]
#[test]
fn conforms(case: Case) {
    let parsed = parse(&case.read_to_string()).unwrap();
    case.golden().with_extension("json").read_only().assert_json(&parsed);
}

fn lint(source: &str) -> &'static str {
    if source.contains('*') { "name the columns\n" } else { "" }
}

#[datadir(each = "tests/recipes/lint/*.sql")]
#[test]
fn lints(case: Case) {
    let warnings = lint(&case.read_to_string());
    case.golden().with_extension("stderr").empty_if_missing().assert_text(warnings);
}

/// Returns a grayscale image of four pixels, in the PGM format.
fn render() -> Vec<u8> {
    [b"P5 4 1 255\n".as_slice(), &[0, 85, 170, 255]].concat()
}

fn look_alike(expected: &[u8], actual: &[u8]) -> Result<(), Box<dyn Error>> {
    let pixels = |image: &[u8]| image.strip_prefix(b"P5 4 1 255\n").map(<[u8]>::to_vec);
    let (expected, actual) = pixels(expected).zip(pixels(actual)).ok_or("another header")?;
    match expected.iter().zip(&actual).position(|(a, b)| a.abs_diff(*b) > 2) {
        _ if expected.len() != actual.len() => Err("another number of pixels".into()),
        Some(pixel) => Err(format!("pixel {pixel} is off by more than 2").into()),
        None => Ok(()),
    }
}

#[datadir]
#[test]
fn draws_a_gradient(datadir: DataDir) {
    datadir.golden("gradient.pgm").assert_with(render(), look_alike);
}

#[test]
fn the_tolerance_has_a_limit() {
    let mut brighter = render();
    brighter[12] += 3;
    let error = look_alike(&render(), &brighter).unwrap_err();
    assert_eq!(error.to_string(), "pixel 1 is off by more than 2");
}

fn squares(factory: &TmpFactory) -> PathBuf {
    let dir = factory.once("squares", |dir| {
        let lines: Vec<String> = (0..10_000_u64).map(|n| (n * n).to_string()).collect();
        fs::write(dir.join("squares.txt"), lines.join("\n")).unwrap();
    });
    dir.join("squares.txt")
}

#[datadir]
#[test]
fn has_every_square(factory: TmpFactory) {
    assert_eq!(fs::read_to_string(squares(&factory)).unwrap().lines().count(), 10_000);
}

#[datadir]
#[test]
fn ends_with_the_largest(factory: TmpFactory) {
    assert!(fs::read_to_string(squares(&factory)).unwrap().ends_with("99980001"));
}

struct Database(PathBuf);

impl Fixture for Database {
    fn setup(test: &TestContext) -> Self {
        let seeded = TmpFactory::setup(test).once("database", |dir| {
            fs::write(dir.join("app.db"), "admin\nguest\n").unwrap();
        });
        Self(TmpPath::setup(test).copy_from(seeded.join("app.db")))
    }
}

impl Database {
    fn users(&self) -> usize {
        fs::read_to_string(&self.0).unwrap().lines().count()
    }
}

#[datadir]
#[test]
fn deletes_everyone(#[inject] db: Database) {
    assert_eq!(db.users(), 2);
    fs::write(&db.0, "").unwrap();
    assert_eq!(db.users(), 0);
}

struct Server {
    db: Database,
    pid_file: PathBuf,
}

impl Fixture for Server {
    fn setup(test: &TestContext) -> Self {
        let pid_file = TmpPath::setup(test).write("server.pid", std::process::id().to_string());
        Self { db: Database::setup(test), pid_file }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.pid_file);
    }
}

#[datadir]
#[test]
fn serves_and_stops(#[inject] server: Server, tmp: TmpPath) {
    assert_eq!(server.db.users(), 2);
    assert!(tmp.join("server.pid").exists());
    drop(server);
    assert!(!tmp.join("server.pid").exists());
}

#[datadir]
#[rstest]
#[case::none("", 0)]
#[case::three("a\nb\nc\n", 3)]
fn counts_users(#[case] rows: &str, #[case] count: usize, #[inject] db: Database) {
    assert_eq!(db.users(), 2);
    fs::write(&db.0, rows).unwrap();
    assert_eq!(db.users(), count);
}

#[datadir(golden = "tests/recipes/tidied", flat)]
#[rstest]
#[case("spaces.sql", "select   1")]
#[case("tabs.sql", "select\t2")]
fn tidies(#[case] key: &str, #[case] source: &str, datadir: DataDir) {
    datadir.golden(key).assert_text(tidy(source));
}
