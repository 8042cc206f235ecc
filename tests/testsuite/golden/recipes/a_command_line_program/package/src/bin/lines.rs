//! Counts the lines of each file that it is given.

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let mut arguments = env::args_os().map(PathBuf::from);
    let program = arguments.next().unwrap_or_default();
    for file in arguments {
        let Ok(text) = fs::read_to_string(&file) else {
            let name = program.file_name().unwrap_or_default();
            eprintln!("{}: cannot read {}", name.display(), file.display());
            return ExitCode::from(2);
        };
        println!("{} lines in {}", text.lines().count(), file.display());
    }
    ExitCode::SUCCESS
}
