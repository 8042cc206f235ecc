//! The patterns of `skip`, which work as in `.gitignore`.

use std::path::{Path, is_separator};

use glob::{MatchOptions, Pattern};

use crate::error::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Skips(Vec<Skip>);

#[derive(Clone, Debug)]
struct Skip {
    #[cfg_attr(not(feature = "golden"), allow(dead_code))]
    written: String,
    pattern: Pattern,
    /// It has a `/` before its end, so it goes by the path from the top and not by a name.
    is_anchored: bool,
    /// It ends in `/`.
    only_folders: bool,
}

impl Skips {
    pub fn new(patterns: &[String]) -> Result<Self> {
        let mut skips = Vec::new();
        for written in patterns {
            let refuse = |why: &str| Error::refusal(format!("cannot skip {written:?}: {why}"));
            let body = written.trim_end_matches(is_separator);
            let names: Vec<&str> =
                body.split(is_separator).filter(|name| !matches!(*name, "" | ".")).collect();
            if names.is_empty() || names.contains(&"..") {
                return Err(refuse(r#"give a name such as "*.log", or a path such as "/target""#));
            }
            skips.push(Skip {
                written: written.clone(),
                pattern: Pattern::new(&names.join("/")).map_err(|error| refuse(error.msg))?,
                is_anchored: body.contains(is_separator),
                only_folders: body.len() < written.len(),
            });
        }
        Ok(Self(skips))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a pattern names this very entry. `path` starts at the top of the tree.
    pub fn names(&self, path: &Path, is_folder: bool) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        self.0.iter().any(|skip| {
            let subject =
                path.file_name().filter(|_| !skip.is_anchored).unwrap_or(path.as_os_str());
            (is_folder || !skip.only_folders)
                && skip.pattern.matches_with(&subject.to_string_lossy(), options)
        })
    }

    /// Whether a pattern names this entry, or a folder that it is in.
    #[cfg(feature = "golden")]
    pub fn covers(&self, path: &Path, is_folder: bool) -> bool {
        let mut entries = path.ancestors().take_while(|entry| !entry.as_os_str().is_empty());
        entries.any(|entry| self.names(entry, is_folder || entry != path))
    }

    #[cfg(feature = "golden")]
    pub fn written(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|skip| skip.written.as_str())
    }
}
