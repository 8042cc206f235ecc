//! Reads one string from a package's `Cargo.toml`. A TOML parser would slow down every user's
//! build.

use std::fs;
use std::path::Path;

/// Returns the value of `key` in the `[package]` table of the manifest in `dir`.
pub(super) fn package_value(dir: &Path, key: &str) -> Option<String> {
    let manifest = fs::read_to_string(dir.join("Cargo.toml")).ok()?;
    find(&manifest, key).map(str::to_owned)
}

fn find<'a>(manifest: &'a str, key: &str) -> Option<&'a str> {
    let mut table = String::new();
    for line in manifest.trim_start_matches('\u{feff}').lines().map(str::trim) {
        if let Some(heading) = line.strip_prefix('[') {
            let (name, _) = heading.split_once(']').unwrap_or_default();
            table = format!("{}.", without_quotes(name));
        } else if let Some((name, value)) = line.split_once('=') {
            if format!("{table}{}", without_quotes(name)) == format!("package.{key}") {
                return string(value.trim());
            }
        }
    }
    None
}

fn without_quotes(name: &str) -> String {
    name.replace([' ', '\t', '"', '\''], "")
}

fn string(value: &str) -> Option<&str> {
    let quote = value.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    let (text, _comment) = value[1..].split_once(quote)?;
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_key_however_it_is_written() {
        for manifest in [
            "[package]\nversion.workspace = true\nworkspace = \"../my #ws\"",
            "\u{feff}[ package ] # ours\r\n  'workspace'='../my #ws' # \"other\"\r\n",
            "package.workspace = \"../my #ws\"\n[dependencies]",
        ] {
            assert_eq!(find(manifest, "workspace"), Some("../my #ws"), "{manifest}");
        }
    }

    #[test]
    fn ignores_other_tables_and_comments() {
        let manifest = "[package]\n# name = \"old\"\n[[bin]]\nname = \"a\"\n[lib]\nname = \"b\"";
        assert_eq!(find(manifest, "name"), None);
    }
}
