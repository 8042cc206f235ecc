//! `unused --delete`: removes the unused files that Git can restore, and prints the command that
//! restores them.

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result};
use datadir_fs::paths;
use datadir_fs::report::format_size;

use super::report;
use crate::git::GitStatus;
use crate::state_dir::StateDir;
use crate::terminal;
use crate::verdict::FileReasons;
use crate::workspace::Workspace;

/// The most paths to put in the restore command itself. A longer list is written to a file.
const MAX_INLINE_NAMES: usize = 20;

/// Deletes the unused files that Git can restore, and returns how many were deleted.
pub fn run(unused: &FileReasons, workspace: &Workspace) -> Result<usize> {
    // Check this first, because the working directory may become empty and be removed.
    let is_at_root = env::current_dir().is_ok_and(|dir| paths::resolve(&dir) == workspace.real_dir);
    let git = GitStatus::read(&workspace.dir)?;
    let mut deleted = Vec::new();
    let mut bytes = 0;
    for file in unused.keys() {
        let name = workspace.show(file);
        if let Some(reason) = git.why_not_restorable(file) {
            terminal::warn(format_args!("{name} was not deleted: {reason}"));
            continue;
        }
        let size = report::size(file);
        if let Err(error) = fs::remove_file(file) {
            // The user may still want to restore the files that have been deleted so far.
            print_restore_command(&deleted, workspace, is_at_root)?;
            return Err(error).context(format!("failed to delete {name}"));
        }
        remove_empty_parents(file);
        bytes += size;
        deleted.push(paths::portable(&paths::relative(&workspace.dir, file)));
    }
    let files = terminal::count(deleted.len(), "file");
    terminal::status("Deleted", format_args!("{files} ({})", format_size(bytes)));
    print_restore_command(&deleted, workspace, is_at_root)?;
    Ok(deleted.len())
}

/// Removes the directories that deleting `file` left empty. Git does not store empty directories,
/// so a fresh checkout would not have them either.
fn remove_empty_parents(file: &Path) {
    for dir in file.ancestors().skip(1) {
        if fs::remove_dir(dir).is_err() {
            break;
        }
    }
}

/// Prints the Git command that restores the `deleted` paths, which are relative to the workspace
/// root.
fn print_restore_command(
    deleted: &[Vec<u8>],
    workspace: &Workspace,
    is_at_root: bool,
) -> Result<()> {
    if deleted.is_empty() {
        return Ok(());
    }
    let mut command = vec!["git".to_owned()];
    if !is_at_root {
        command.extend(["-C".to_owned(), shell_quote(&workspace.dir.to_string_lossy())]);
    }
    // Without `--literal-pathspecs`, a `*` in a name would also restore other files, and overwrite
    // edits to them.
    command.push("--literal-pathspecs restore".to_owned());
    let names: Vec<&str> = deleted.iter().filter_map(|name| printable(name)).collect();
    if names.len() == deleted.len() && names.len() <= MAX_INLINE_NAMES {
        command.push("--".to_owned());
        command.extend(names.into_iter().map(shell_quote));
    } else {
        let list = StateDir::lock(workspace)?.new_deleted_list()?;
        fs::write(&list, deleted.join(&0))
            .with_context(|| format!("failed to write {}", list.display()))?;
        command.push("--pathspec-file-nul --pathspec-from-file".to_owned());
        command.push(shell_quote(&list.to_string_lossy()));
    }
    terminal::note("run the tests now, because this command cannot detect every use of a file");
    terminal::help(format_args!("to restore the deleted files, run:\n  {}", command.join(" ")));
    Ok(())
}

fn printable(name: &[u8]) -> Option<&str> {
    str::from_utf8(name).ok().filter(|name| !name.contains(char::is_control))
}

fn shell_quote(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "/._-".contains(character);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
