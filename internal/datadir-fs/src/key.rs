//! A relative path that cannot leave the folder it is joined to.

use std::path::{Component, Path, PathBuf};

use crate::entry::exists;
use crate::error::{Error, Result};
use crate::message::{Message, ToMessage};
use crate::{message, platform};

/// One or more plain names.
#[derive(Clone, Debug)]
pub struct Key(PathBuf);

impl Key {
    /// `whole_dir` is the advice for someone who gave `"."`.
    pub fn new(given: &Path, whole_dir: &str) -> Result<Self> {
        let refuse = |why: &str| {
            let key = Message::key(given);
            Err(Error::usage(message!("the key {key} is not valid: {why}", key)))
        };
        if given.as_os_str().is_empty() {
            return refuse(&format!("it is empty\nhint: {whole_dir}"));
        }
        let mut path = PathBuf::new();
        for component in given.components() {
            match component {
                Component::Normal(name) => match platform::name_problem(name) {
                    Some(problem) => return refuse(problem),
                    None => path.push(name),
                },
                Component::CurDir => {}
                Component::ParentDir => {
                    return refuse("it contains `..`, which could lead out of the directory");
                }
                Component::RootDir | Component::Prefix(_) => {
                    return refuse(
                        "it is an absolute path\nhint: use a relative path, such as \"a/b.txt\"",
                    );
                }
            }
        }
        if path.as_os_str().is_empty() {
            return refuse(&format!("it does not name a file or directory\nhint: {whole_dir}"));
        }
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Returns the path of this key in `dir`, if both the directory and the entry exist.
    pub fn find_in(&self, dir: &Path) -> Result<Option<PathBuf>> {
        if exists(dir)? { self.find_in_existing(dir) } else { Ok(None) }
    }

    /// Like [`find_in`](Self::find_in), for a directory that is known to exist.
    pub fn find_in_existing(&self, dir: &Path) -> Result<Option<PathBuf>> {
        // Checking the whole path at once would mistake a broken symlink in it for a missing directory.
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
