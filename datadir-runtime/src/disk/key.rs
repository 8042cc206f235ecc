//! A relative path that cannot leave the folder it is joined to.

use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result, named_key};
use crate::message::{Message, Named};
use crate::platform;

/// One or more plain names.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    path: PathBuf,
    is_nested: bool,
}

impl Key {
    /// `whole_folder` is the advice for someone who gave `"."`.
    pub fn new(given: &Path, whole_folder: &str) -> Result<Self> {
        let refuse = |why: &str| {
            Err(Error::refusal(format!("the key {} is not valid: {why}", named_key(given))))
        };
        let (mut path, mut names) = (PathBuf::new(), 0);
        for component in given.components() {
            match component {
                Component::Normal(name) => match platform::name_problem(name) {
                    Some(problem) => return refuse(problem),
                    None => {
                        path.push(name);
                        names += 1;
                    }
                },
                Component::CurDir => {}
                Component::ParentDir => return refuse("`..` could lead out of the folder"),
                Component::RootDir | Component::Prefix(_) => {
                    return refuse("it is absolute, and a key is relative, such as \"a/b.txt\"");
                }
            }
        }
        match names {
            0 if given.as_os_str().is_empty() => refuse(&format!("it is empty; {whole_folder}")),
            0 => refuse(&format!("it names no entry; {whole_folder}")),
            _ => Ok(Self { path, is_nested: names > 1 }),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_nested(&self) -> bool {
        self.is_nested
    }
}

impl Named for Key {
    fn to_message(&self) -> Message {
        Message::key(&self.path)
    }
}
