//! Tests of `unused --from` with synthetic journals. They compile no crates, so they are fast
//! enough for cargo-mutants. The tests in `unused.rs` check that the runtime writes the same
//! journals.

mod bad_input;
mod delete;
mod ignored;
mod output;
mod related_files;
mod source;
mod string_literals;
mod unrecorded_uses;
mod used;

use std::fmt::Write;
use std::process::Command;

use crate::support::{CommandOutput, Exits, Project};

/// The source of a finished test, which makes `tests/t` and `tests/data` data directories.
const FINISHED: &str = "#[datadir] #[test] fn f(d: DataDir) {}\n";

impl Project {
    /// Writes a journal from lines such as `passed t::f input:key=path`.
    ///
    /// `golden:` and `contains:` work like `input:`. A line can also contain `search_dirs:=`,
    /// `case=`, `file=`, `root=`, `goldens=` and `each=`.
    fn journal(&self, runs: &str) {
        let mut text = String::from("datadir-journal\t1\n");
        for (id, run) in runs.lines().filter(|line| !line.trim().is_empty()).enumerate() {
            let words: Vec<&str> = run.split_whitespace().collect();
            let value = |name: &str| words.iter().find_map(|word| word.strip_prefix(name));
            let (module, function) = words[1].rsplit_once("::").unwrap();
            let file = value("file=").unwrap_or("tests/t.rs");
            let [root, goldens, case] =
                ["root=", "goldens=", "case="].map(|name| value(name).unwrap_or(""));
            let name = &self.name;
            writeln!(text, "site\t{id}\t{name}\t\t{file}\t{module}\t{root}\t{goldens}").unwrap();
            if let Some(each) = value("each=") {
                writeln!(text, "suite\t{id}\t{function}\teach\t{each}").unwrap();
            }
            writeln!(text, "test\t{id}\t{id}\tattribute\t{function}\t{case}").unwrap();
            for (purpose, rest) in words[2..].iter().filter_map(|word| word.split_once(':')) {
                writeln!(text, "use\t{id}\t{purpose}\t{}", rest.replace('=', "\t")).unwrap();
            }
            if words[0] != "killed" {
                writeln!(text, "end\t{id}\t{}", words[0]).unwrap();
            }
        }
        self.write("../journals/1.journal", text);
    }

    fn unused(&self, options: &str) -> Command {
        self.tool(&format!("unused --from ../journals {options}"))
    }

    /// Writes the journal and the table's files, runs `unused`, and checks the verdicts and the
    /// exit status.
    #[track_caller]
    fn check(&self, runs: &str, table: &str) -> CommandOutput {
        self.journal(runs);
        self.write_table_files(table);
        let has = |text: &str, start| text.lines().any(|line| line.trim().starts_with(start));
        let status = i32::from(has(table, "unused ") || has(runs, "failed "));
        self.unused("--json").exits(status).has_verdicts(table)
    }
}

/// Creates a project whose test file contains [`FINISHED`] followed by `code`.
fn beside_a_finished_test(code: &str) -> Project {
    Project::with_test(&format!("{FINISHED}{code}"))
}
