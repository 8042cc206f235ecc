//! Measures whole `each` suites in a real crate.

use std::fs;
use std::path::PathBuf;

use crate::crates::{Crate, Incremental, git, runtime, write};
use crate::timing::{Cost, Figure, compare};

const READS: &str = "assert!(!std::fs::read(case.path()).unwrap().is_empty())";
const COMPARES: &str = r#"case.golden().with_extension("out").assert_text(case.read_to_string())"#;

/// A directory of cases, and the test binary that runs them.
struct Suite {
    package: Crate,
    dir: PathBuf,
    count: usize,
    source: String,
    binary: PathBuf,
}

impl Suite {
    /// Creates and builds a suite of `count` cases.
    ///
    /// `options` are added to the attribute after `each`. They may refer to the list `<count>.txt`,
    /// which has an entry for each case. Half of its entries are globs.
    fn new(count: usize, options: &str, body: &str) -> Self {
        let package = Crate::new("suite", &runtime(""));
        let dir = package.dir.join(count.to_string());
        let _ = fs::remove_dir_all(&dir);
        let mut list = String::new();
        for number in 0..count {
            write(dir.join(format!("case{number}.in")), "text");
            let extension = if number % 2 == 0 { "in" } else { "i*" };
            list += &format!("case{number}.{extension}\n");
        }
        write(dir.with_extension("txt"), list);

        let attribute = format!(r#"#[datadir_runtime::datadir(each = "{count}/*.in", {options})]"#);
        let source = format!("{attribute} #[test] fn t(case: datadir_runtime::Case) {{ {body} }}");
        let binary = package.dir.join(format!("binary-{count}"));
        let suite = Self { package, dir, count, source, binary };
        suite.build();
        suite
    }

    fn build(&self) -> Cost {
        let build = self.package.build(&self.source, Incremental::Off);
        // Copy the binary, because building the next suite overwrites it.
        fs::copy(build.binary, &self.binary).unwrap();
        build.cost
    }

    /// Moves the cases to their own Git repository, so that the size of Git's index depends only on
    /// the number of cases.
    fn moved_to_a_repository(mut self) -> Self {
        let repository = crate::package().join(format!("repository-{}", self.count));
        write(repository.join(".gitignore"), "*.log\n");
        let dir = repository.join(self.count.to_string());
        fs::rename(&self.dir, &dir).unwrap();
        git(&repository, &["init", "-q"]);
        git(&repository, &["add", "."]);
        self.package = Crate { dir: repository };
        self.dir = dir;
        self
    }

    fn passes(&self, env_vars: &[(&str, &str)]) -> Cost {
        self.package.passes(&self.binary, env_vars)
    }

    fn fails(&self, env_vars: &[(&str, &str)]) -> Cost {
        self.package.fails(&self.binary, env_vars)
    }

    /// Runs an update that must create every case's golden file, and then removes those files.
    fn creates_golden_files(&self) -> Cost {
        let cost = self.passes(&[("DATADIR_UPDATE", "1")]);
        for number in 0..self.count {
            fs::remove_file(self.dir.join(format!("case{number}.out"))).unwrap();
        }
        cost
    }
}

pub fn watching_inputs() -> Figure {
    let unwatched = ("DATADIR_ALLOW", "changed-input");
    let strict = ("DATADIR_STRICT", "1");
    // Check that the two configurations really differ: only one of them detects a write.
    let writer = Suite::new(1, "", r#"std::fs::write(case.path(), "changed").unwrap()"#);
    writer.fails(&[strict]);
    write(writer.dir.join("case0.in"), "");
    writer.passes(&[strict, unwatched]);

    let suite = Suite::new(1000, "", READS);
    compare(41, || suite.passes(&[]), || suite.passes(&[unwatched])).by_cpu()
}

pub fn journal() -> Figure {
    let suite = Suite::new(1000, "", READS);
    let with_journal = || suite.passes(&[("DATADIR_JOURNAL", "journal")]);
    compare(41, with_journal, || suite.passes(&[])).by_cpu()
}

pub fn missing_golden_files() -> Figure {
    let [small, large] = [200, 2000].map(|count| Suite::new(count, "", COMPARES));
    compare(5, || large.fails(&[]), || small.fails(&[])).by_cpu()
}

pub fn removed_cases() -> Figure {
    let [small, large] = [200, 2000].map(|count| Suite::new(count, "", COMPARES));
    fs::remove_dir_all(&small.dir).unwrap();
    fs::remove_dir_all(&large.dir).unwrap();
    compare(5, || large.fails(&[]), || small.fails(&[])).by_cpu()
}

pub fn update_under_git() -> Figure {
    let [small, large] =
        [200, 2000].map(|count| Suite::new(count, "", COMPARES).moved_to_a_repository());
    compare(5, || large.creates_golden_files(), || small.creates_golden_files()).by_wall()
}

/// Measures one test that requests many inputs, and then creates a golden file for each.
pub fn update_in_a_loop() -> Figure {
    let package = Crate::new("suite", &runtime(""));
    let source = r#"#[datadir_runtime::datadir(golden = "looped", flat)] #[test]
        fn t(data: datadir_runtime::DataDir) {
            for input in data.glob(format!("{}/*.in", std::env::var("COUNT").unwrap())) {
                data.golden(input.file_name().unwrap()).assert_file(&input);
            }
        }"#;
    let binary = package.build(source, Incremental::Off).binary;
    for count in [200, 2000] {
        for number in 0..count {
            write(package.dir.join(format!("tests/data/{count}/{number}.in")), [b'x'; 100]);
        }
    }
    let update = |count| {
        let cost = package.passes(&binary, &[("DATADIR_UPDATE", "1"), ("COUNT", count)]);
        fs::remove_dir_all(package.dir.join("looped")).unwrap();
        cost
    };
    compare(5, || update("2000"), || update("200")).by_cpu()
}

fn known_failures(count: usize) -> Suite {
    Suite::new(count, &format!(r#"xfail = "@{count}.txt""#), COMPARES)
}

pub fn xfail_build() -> Figure {
    let [small, large] = [1000, 10_000].map(known_failures);
    compare(1, || large.build(), || small.build()).by_cpu()
}

pub fn xfail_run() -> Figure {
    let [small, large] = [1000, 10_000].map(known_failures);
    compare(3, || large.passes(&[]), || small.passes(&[])).by_cpu()
}
