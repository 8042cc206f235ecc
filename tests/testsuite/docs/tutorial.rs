//! Follows `docs/getting-started.md` from an empty directory, as a reader would.
//!
//! Every code block on the page is a step:
//!
//! - In a `console` block, each line that starts with `$ ` is a command, and the lines after it are
//!   an [`excerpt`] of its output. The command must fail if the excerpt contains `FAILED`, and must
//!   succeed otherwise.
//! - Any other block is written to a file. The sentence before the block ends with the file's path,
//!   and says whether to "create" the file, "replace" its contents, or "add" to it.

use std::fs;
use std::path::{Path, PathBuf};

use super::excerpt;
use super::markdown::{CodeBlock, code_blocks};
use crate::support::*;

/// The only text on the page that is substituted, because the reader must fill it in too.
const DEPENDENCY: &str = r#"datadir-runtime = { git = "<URL of this repository>" }"#;

#[test]
fn every_step_works_as_shown() {
    let project = Project::new();
    let mut reader = Reader { dir: project.create_dir("home"), project };
    let blocks = code_blocks("docs/getting-started.md");
    assert!(blocks.len() >= 20, "only {} steps were found", blocks.len());

    for block in blocks {
        match block.language.as_str() {
            "console" => reader.run_commands(&block.code),
            _ => reader.edit_file(&block),
        }
    }
}

struct Reader {
    project: Project,
    /// The working directory of the reader's shell.
    dir: PathBuf,
}

impl Reader {
    fn edit_file(&self, CodeBlock { introduction, code, .. }: &CodeBlock) {
        let sentence = introduction.strip_suffix("`:").and_then(|rest| rest.rsplit_once('`'));
        let Some((instruction, name)) = sentence else {
            panic!("this sentence does not end with the path of a file: {introduction}")
        };
        let says = |verb| instruction.split(' ').any(|word| word.eq_ignore_ascii_case(verb));
        let contents = match fs::read_to_string(self.dir.join(name)) {
            Err(_) if says("create") => code.clone(),
            Ok(_) if says("replace") => code.clone(),
            Ok(old) if says("add") => format!("{old}\n{code}"),
            _ => panic!("the reader cannot follow this instruction: {introduction}"),
        };
        self.dir.put(name, contents.replace(DEPENDENCY, &runtime_dependency()));

        if name == "Cargo.toml" {
            // Pin the same versions as the other projects, which share their build with this one.
            fs::copy(Path::new(CHECKOUT).join("Cargo.lock"), self.dir.join("Cargo.lock")).unwrap();
        }
    }

    fn run_commands(&mut self, session: &str) {
        let session = session.strip_prefix("$ ").expect("a console block starts with a command");
        for step in session.split("\n$ ") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            println!("$ {command}");
            let output = self.run(command).expect_success(!shown.contains("FAILED"));
            excerpt::assert_matches(shown, &output.stdout);
            if let Some(dir) = command.strip_prefix("cd ") {
                self.dir.push(dir);
            }
        }
    }

    /// Runs `command` in a shell, with stderr merged into stdout as it is in a terminal.
    fn run(&self, command: &str) -> Output {
        let mut shell = self.project.program("sh");
        let cargo = self.project.cargo(&self.dir, "");
        shell.envs(cargo.get_envs().filter_map(|(name, value)| Some((name, value?))));
        // On a machine with one core, the harness would print each test's name before running it.
        shell.env("RUST_TEST_THREADS", "2");
        shell.arg("-c").arg(format!("{command} 2>&1")).current_dir(&self.dir).run_unchecked()
    }
}
