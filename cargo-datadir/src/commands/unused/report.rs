//! Formats the verdicts of `unused` as text or as JSON.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anstyle::Style;
use datadir_fs::report::format_size;
use serde_json::{Value, json};

use crate::terminal::{self, ERROR, WARNING};
use crate::verdict::{FileReasons, Verdicts};
use crate::workspace::Workspace;

pub fn json(verdicts: &Verdicts, workspace: &Workspace) -> String {
    let rows = |findings: &FileReasons| {
        let mut rows = Vec::new();
        for (file, reason) in findings {
            rows.push(json!({"path": workspace.show(file), "reason": reason}));
        }
        Value::Array(rows)
    };
    let unused = rows(&verdicts.unused);
    let unknown = rows(&verdicts.unknown);
    // Format the outer object by hand, because serde_json would sort its keys.
    format!("{{\"version\":1,\"unused\":{unused},\"unknown\":{unknown}}}\n")
}

/// Formats the verdicts as text. The unused files come last, so that they stay on the screen.
pub fn table(verdicts: &Verdicts, workspace: &Workspace) -> String {
    let dir_reasons = reasons_by_dir(verdicts);
    let section = |verdict: &str, style: Style, findings: &FileReasons| {
        let mut section = String::new();
        for row in rows(findings, &dir_reasons) {
            let size = format_size(row.files.iter().map(|file| size(file)).sum());
            let entry = match row.files[..] {
                [file] => format!("{} ({size})", workspace.show(file)),
                _ => format!(
                    "{}/ ({} files, {size})",
                    workspace.show(row.common_dir()),
                    row.files.len()
                ),
            };
            section += &format!("{style}{verdict:<7}{style:#} {entry}: {}\n", row.reason);
        }
        section
    };
    section("unknown", WARNING, &verdicts.unknown) + &section("unused", ERROR, &verdicts.unused)
}

/// One line of output: a single file, or a directory whose files all have the same reason.
struct Row<'a> {
    /// The outermost directory whose files all have this reason, or else the file itself.
    top: &'a Path,
    files: Vec<&'a Path>,
    reason: &'a str,
}

impl Row<'_> {
    /// Returns the innermost directory that contains all the files.
    fn common_dir(&self) -> &Path {
        let contains_all = |dir: &&Path| self.files.iter().all(|file| file.starts_with(dir));
        self.files[0].ancestors().find(contains_all).unwrap_or(self.top)
    }
}

/// Maps each directory to the reason that all files below it share, or to `None` if they share
/// none.
type DirReasons<'a> = HashMap<&'a Path, Option<&'a String>>;

fn rows<'a>(findings: &'a FileReasons, dir_reasons: &DirReasons) -> Vec<Row<'a>> {
    let mut rows: Vec<Row> = Vec::new();
    for (file, reason) in findings {
        let uniform = file.ancestors().skip(1).take_while(|dir| dir_reasons[dir].is_some());
        let top = uniform.last().unwrap_or(file);
        match rows.last_mut() {
            Some(row) if row.top == top => row.files.push(file),
            _ => rows.push(Row { top, files: vec![file], reason }),
        }
    }
    rows
}

fn reasons_by_dir(verdicts: &Verdicts) -> DirReasons<'_> {
    let by_file: HashMap<_, _> = verdicts.unused.iter().chain(&verdicts.unknown).collect();
    let mut reasons = DirReasons::new();
    for file in &verdicts.files {
        let reason = by_file.get(file).copied();
        for dir in file.ancestors().skip(1) {
            match reasons.get(dir) {
                None => reasons.insert(dir, reason),
                // The ancestors of this directory are already up to date.
                Some(&known) if known == reason || known.is_none() => break,
                Some(_) => reasons.insert(dir, None),
            };
        }
    }
    reasons
}

pub fn summary(verdicts: &Verdicts) -> String {
    let Verdicts { used, unused, unknown, .. } = verdicts;
    let amount = |findings: &FileReasons| format_size(findings.keys().map(|file| size(file)).sum());
    format!(
        "{}: {used} used, {} unused ({}), {} unknown ({})",
        terminal::count(used + unused.len() + unknown.len(), "data file"),
        unused.len(),
        amount(unused),
        unknown.len(),
        amount(unknown),
    )
}

pub fn size(file: &Path) -> u64 {
    fs::symlink_metadata(file).map_or(0, |metadata| metadata.len())
}
