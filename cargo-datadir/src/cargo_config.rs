//! Reads the `[env]` table of Cargo's configuration.
//!
//! Cargo applies `[env]` to tests but not to subcommands, so the command has to read the table
//! itself to see the environment that the tests see.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use toml::{Table, Value};

/// The entry for one environment variable in `[env]`.
pub struct EnvSetting {
    pub value: OsString,
    /// Whether the entry has `force = true`, and so overrides the inherited environment.
    pub is_forced: bool,
    /// The nearest configuration file that has the entry.
    pub file: PathBuf,
}

/// Returns the value that an environment variable would have in a test if Cargo were run in `dir`.
/// An empty value counts as unset.
pub fn env_var(name: &str, dir: &Path) -> Result<Option<OsString>> {
    let inherited = env::var_os(name);
    let value = match env_setting(name, dir)? {
        Some(setting) if setting.is_forced || inherited.is_none() => Some(setting.value),
        _ => inherited,
    };
    Ok(value.filter(|value| !value.is_empty()))
}

/// Sets these environment variables in this process as Cargo would set them in a test, so that the
/// library code that the command calls behaves as it does in the tests.
#[allow(unsafe_code)]
pub fn export_env_vars(names: &[&str], dir: &Path) -> Result<()> {
    for name in names {
        if let Some(value) = env_var(name, dir)? {
            // SAFETY: the command starts no thread that could read the environment.
            unsafe { env::set_var(name, value) };
        }
    }
    Ok(())
}

/// Returns the `[env]` entry for `name` that applies when Cargo is run in `dir`, if there is one.
pub fn env_setting(name: &str, dir: &Path) -> Result<Option<EnvSetting>> {
    let mut entries = Vec::new();
    for file in config_files(dir) {
        let table = read(&file).with_context(|| format!("failed to read {}", file.display()))?;
        if let Some(entry) = table.get("env").and_then(|variables| variables.get(name)) {
            entries.push((file, entry.clone()));
        }
    }
    let Some((file, nearest)) = entries.first() else { return Ok(None) };
    // Cargo merges the tables of all files. For each key, the nearest file wins.
    let lookup = |key: &str| entries.iter().find_map(|(_, entry)| entry.get(key));
    let is_set = |key: &str| lookup(key).and_then(Value::as_bool) == Some(true);
    let text = lookup("value").unwrap_or(nearest).as_str().unwrap_or_default();
    let value = match file.parent() {
        Some(dot_cargo) if is_set("relative") => dot_cargo.with_file_name(text).into(),
        _ => text.into(),
    };
    Ok(Some(EnvSetting { value, is_forced: is_set("force"), file: file.clone() }))
}

/// Returns the configuration files that Cargo reads when it is run in `start`, nearest first.
fn config_files(start: &Path) -> Vec<PathBuf> {
    let mut dirs: Vec<PathBuf> = start.ancestors().map(|above| above.join(".cargo")).collect();
    match env::var_os("CARGO_HOME") {
        Some(cargo_home) => dirs.push(cargo_home.into()),
        None => dirs.extend(env::home_dir().map(|home| home.join(".cargo"))),
    }
    let mut files = Vec::new();
    for dir in dirs {
        // If both exist, Cargo reads only the first.
        let names = ["config", "config.toml"];
        files.extend(names.iter().map(|name| dir.join(name)).find(|file| file.exists()));
    }
    files
}

fn read(file: &Path) -> Result<Table> {
    Ok(fs::read_to_string(file)?.parse()?)
}
