//! The verdicts of `unused`, for people and for programs.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use datadir_runtime::__private::tool::show_size;
use serde_json::{Value, json};

use crate::terminal::{self, BAD, DOUBTFUL};
use crate::verdict::{Findings, Verdicts};
use crate::workspace::Workspace;

pub fn json(verdicts: &Verdicts, workspace: &Workspace) -> String {
    let rows = |findings: &Findings| -> Value {
        let row =
            |(file, reason): (&PathBuf, _)| json!({"path": workspace.show(file), "reason": reason});
        findings.iter().map(row).collect()
    };
    let (unused, unknown) = (rows(&verdicts.unused), rows(&verdicts.unknown));
    format!("{{\"version\":1,\"unused\":{unused},\"unknown\":{unknown}}}\n")
}

/// The unused files come last, where they stay on the screen.
pub fn table(verdicts: &Verdicts, workspace: &Workspace) -> String {
    let reasons = reasons_by_folder(verdicts);
    let mut table = String::new();
    for (verdict, style, findings) in
        [("unknown", DOUBTFUL, &verdicts.unknown), ("unused", BAD, &verdicts.unused)]
    {
        let rows: Vec<_> = (findings.iter())
            .map(|(file, reason)| {
                let is_uniform = |folder: &&Path| reasons[folder].is_some();
                (
                    file.ancestors().skip(1).take_while(is_uniform).last().unwrap_or(file),
                    file,
                    reason,
                )
            })
            .collect();
        for group in rows.chunk_by(|(one, ..), (other, ..)| one == other) {
            let (folder, file, reason) = group[0];
            let size = show_size(group.iter().map(|(_, file, _)| size(file)).sum());
            let entry = match group.len() {
                1 => format!("{} ({size})", workspace.show(file)),
                count => format!("{}/ ({count} files, {size})", workspace.show(folder)),
            };
            table += &format!("{style}{verdict:<7}{style:#} {entry}: {reason}\n");
        }
    }
    table
}

/// For each folder, the reason that all the files below it have, if they have the same.
fn reasons_by_folder(verdicts: &Verdicts) -> HashMap<&Path, Option<&String>> {
    let findings = verdicts.unused.iter().chain(&verdicts.unknown);
    let by_file: HashMap<_, _> = findings.collect();
    let mut reasons = HashMap::new();
    for file in &verdicts.files {
        let reason = by_file.get(file).copied();
        for folder in file.ancestors().skip(1) {
            let known = reasons.get(folder).copied();
            let merged = reason.filter(|_| known.is_none_or(|known| known == reason));
            if reasons.insert(folder, merged) == Some(merged) {
                break;
            }
        }
    }
    reasons
}

pub fn summary(verdicts: &Verdicts) -> String {
    let Verdicts { used, unused, unknown, .. } = verdicts;
    let amount = |findings: &Findings| show_size(findings.keys().map(|file| size(file)).sum());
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
