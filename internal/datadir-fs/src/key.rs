//! Validates the keys with which tests request files.

use std::path::{Component, Path, PathBuf};

use crate::entry::exists;
use crate::error::{Error, Result};
use crate::message::{Message, ToMessage};
use crate::{message, platform};

/// A relative path that cannot lead out of the directory that it is joined to, except through a
/// symlink.
///
/// It has at least one component, and contains neither `.` nor `..`.
#[derive(Clone, Debug)]
pub struct Key(PathBuf);

impl Key {
    /// Validates a key. `whole_dir_hint` is the hint to show if the key is empty or `"."`.
    pub fn new(given: &Path, whole_dir_hint: &str) -> Result<Self> {
        let invalid = |reason: &str| {
            let key = Message::key(given);
            Err(Error::usage(message!("the key {key} is not valid: {reason}", key)))
        };
        if given.as_os_str().is_empty() {
            return invalid(&format!("it is empty\nhint: {whole_dir_hint}"));
        }
        let mut path = PathBuf::new();
        for component in given.components() {
            match component {
                Component::Normal(name) => match platform::name_problem(name) {
                    Some(problem) => return invalid(problem),
                    None => path.push(name),
                },
                Component::CurDir => {}
                Component::ParentDir => {
                    return invalid("it contains `..`, which could lead out of the directory");
                }
                Component::RootDir | Component::Prefix(_) => {
                    return invalid(
                        "it is an absolute path\nhint: use a relative path, such as \"a/b.txt\"",
                    );
                }
            }
        }
        if path.as_os_str().is_empty() {
            return invalid(&format!(
                "it does not name a file or directory\nhint: {whole_dir_hint}"
            ));
        }
        Ok(Self(path))
    }

    /// Returns the key as a relative path.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Returns the path of this key in `dir`, if both the directory and the entry exist.
    pub fn find_in(&self, dir: &Path) -> Result<Option<PathBuf>> {
        if exists(dir)? { self.find_in_existing(dir) } else { Ok(None) }
    }

    /// Returns the path of this key in `dir` if the entry exists. The directory must exist.
    pub fn find_in_existing(&self, dir: &Path) -> Result<Option<PathBuf>> {
        // Checking the whole path at once would mistake a broken symlink for a missing directory.
        let mut path = dir.to_owned();
        for name in &self.0 {
            path.push(name);
            if !exists(&path)? {
                return Ok(None);
            }
        }
        Ok(Some(path))
    }
}

impl ToMessage for Key {
    fn to_message(&self) -> Message {
        Message::key(&self.0)
    }
}
