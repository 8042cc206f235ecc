//! How the time of a whole `each` suite grows with its cases.

use std::fs;
use std::path::PathBuf;

use crate::crates::{Crate, runtime, write};
use crate::timing::{Cost, compare};

pub fn run() {
    let suite = Crate::new("suite", &runtime(""));
    let body = "case.golden().with_extension(\"out\").assert_text(case.read_to_string())";
    // Returns the cost of the build, and the program.
    let build = |count: usize, more: &str| -> (Cost, PathBuf) {
        let source = format!(
            "#[datadir_runtime::datadir(each = \"{count}/*.in\"{more})] #[test] fn t(case: datadir_runtime::Case) {{ {body} }}"
        );
        let (cost, program) = suite.build(&source, false);
        let kept = suite.0.join(format!("program-{count}"));
        fs::copy(program, &kept).unwrap();
        (cost, kept)
    };
    for count in [200, 2000, 1000, 10_000] {
        let names: Vec<String> = (0..count).map(|number| format!("case{number}.in")).collect();
        names.iter().for_each(|name| write(suite.0.join(format!("{count}/{name}")), "text"));
        // Every other entry is a glob.
        let entry = |(index, name): (usize, &String)| {
            if index % 2 == 0 { name.clone() } else { name.replace(".in", ".i*") }
        };
        let entries: Vec<String> = names.iter().enumerate().map(entry).collect();
        write(suite.0.join(format!("{count}.txt")), entries.join("\n"));
    }

    let [small, large] = [200, 2000].map(|count| build(count, "").1);
    let fail = |program| suite.run(program, &[], false);
    compare("2,000 missing golden files against 200", 5, &|| fail(&large), &|| fail(&small));
    ["200", "2000"].iter().for_each(|folder| fs::remove_dir_all(suite.0.join(folder)).unwrap());
    compare("2,000 cases whose folder is gone against 200", 5, &|| fail(&large), &|| fail(&small));

    let build = |count: usize| build(count, &format!(", xfail = \"@{count}.txt\""));
    compare("build with an xfail list of 10,000 against 1,000", 1, &|| build(10_000).0, &|| {
        build(1000).0
    });
    let pass = |count: usize| suite.run(&suite.0.join(format!("program-{count}")), &[], true);
    compare("  run it", 3, &|| pass(10_000), &|| pass(1000));
}
