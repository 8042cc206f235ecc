//! The recipes of `docs/recipes.md`, which quotes this file.

use std::fs;
use std::path::PathBuf;

use datadir_runtime::{Fixture, TestContext, TmpFactory, TmpPath, datadir};
use rstest::rstest;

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
