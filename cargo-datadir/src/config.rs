//! The variables that Cargo would give to a test. It gives those of `[env]` to no subcommand.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use toml::{Table, Value};

/// The value of one that holds a path, for a Cargo that is started in `folder`.
pub fn variable(name: &str, folder: &Path) -> Result<Option<PathBuf>> {
    let inherited = env::var_os(name).map(PathBuf::from);
    let path = match configured(name, folder)? {
        Some((path, is_forced)) if is_forced || inherited.is_none() => Some(path),
        _ => inherited,
    };
    Ok(path.filter(|path| !path.as_os_str().is_empty()))
}

/// The value in the nearest `[env]` that has one, and whether it has `force`.
fn configured(name: &str, folder: &Path) -> Result<Option<(PathBuf, bool)>> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")));
    for folder in folder.ancestors().map(|folder| folder.join(".cargo")).chain(home) {
        for file in ["config", "config.toml"].map(|file| folder.join(file)) {
            let table = read(&file).with_context(|| format!("cannot read {}", file.display()))?;
            let Some(entry) = table.get("env").and_then(|env| env.get(name)) else { continue };
            let is_set = |flag| entry.get(flag).and_then(Value::as_bool) == Some(true);
            let value = entry.get("value").unwrap_or(entry).as_str().unwrap_or_default();
            let path = if is_set("relative") { folder.with_file_name(value) } else { value.into() };
            return Ok(Some((path, is_set("force"))));
        }
    }
    Ok(None)
}

fn read(file: &Path) -> Result<Table> {
    match fs::read_to_string(file) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(Table::new())
        }
        text => Ok(text?.parse()?),
    }
}
