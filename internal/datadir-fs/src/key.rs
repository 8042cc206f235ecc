//! A relative path that cannot leave the folder it is joined to.

use std::path::{Component, Path, PathBuf};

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
            Err(Error::misuse(message!("the key {key} is not valid: {why}", key)))
        };
        if given.as_os_str().is_empty() {
            return refuse(&format!("it is empty; {whole_dir}"));
        }
        let mut path = PathBuf::new();
        for component in given.components() {
            match component {
                Component::Normal(name) => match platform::name_problem(name) {
                    Some(problem) => return refuse(problem),
                    None => path.push(name),
                },
                Component::CurDir => {}
                Component::ParentDir => return refuse("`..` could lead out of the folder"),
                Component::RootDir | Component::Prefix(_) => {
                    return refuse("it is absolute, and a key is relative, such as \"a/b.txt\"");
                }
            }
        }
        if path.as_os_str().is_empty() {
            return refuse(&format!("it names no entry; {whole_dir}"));
        }
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl ToMessage for Key {
    fn to_message(&self) -> Message {
        Message::key(&self.0)
    }
}
