//! A module, and where the files of its own modules are.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use datadir_common::paths;

use super::attribute::{self, Attribute};
use super::options::DataOptions;
use super::tokens;

/// A module, as far as one file holds it.
#[derive(Clone)]
pub struct Module {
    pub file: Rc<Path>,
    /// As `module_path!()` gives it.
    pub path: String,
    /// Where `mod name;` looks.
    dir: PathBuf,
    /// Where `#[path]` starts.
    path_base: PathBuf,
    /// The files that lead to this one, which it must not lead back to.
    parents: Vec<Rc<Path>>,
    pub options: Vec<DataOptions>,
}

impl Module {
    pub fn crate_root(file: &Path, name: &str) -> Self {
        Self::new(file, name.replace('-', "_"))
    }

    fn new(file: &Path, path: String) -> Self {
        let file = paths::normalize(file);
        let dir = file.with_file_name("");
        Self {
            file: file.into(),
            path,
            path_base: dir.clone(),
            dir,
            parents: Vec::new(),
            options: Vec::new(),
        }
    }

    /// What `mod name;` may give, with these attributes and under any `cfg`.
    pub fn declared(&self, name: &str, attributes: &[Attribute]) -> Vec<Self> {
        let paths = attribute::named(attributes, "path");
        let mut modules = Vec::new();
        for file in paths.iter().flat_map(|attribute| tokens::texts(&attribute.arguments)) {
            modules.extend(self.in_file(&self.path_base.join(file), self.path_of(name)));
        }
        if paths.iter().all(|attribute| attribute.is_conditional) {
            modules.extend(self.child(name));
        }
        modules
    }

    /// What `mod name;` gives without `#[path]`.
    pub fn child(&self, name: &str) -> Option<Self> {
        let dir = self.dir.join(name);
        let files = [dir.with_extension("rs"), dir.join("mod.rs")];
        let module = files.iter().find_map(|file| self.in_file(file, self.path_of(name)))?;
        Some(Self { dir, ..module })
    }

    /// What `mod name { ... }` gives.
    pub fn inline(&self, name: &str, attributes: &[Attribute]) -> Self {
        let paths = attribute::named(attributes, "path");
        let given = paths.iter().flat_map(|attribute| tokens::texts(&attribute.arguments)).next();
        let dir = match given {
            Some(path) => self.path_base.join(path),
            None => self.dir.join(name),
        };
        let own_options = attribute::named(attributes, "datadir");
        Self {
            path: self.path_of(name),
            path_base: dir.clone(),
            dir,
            options: DataOptions::alternatives(&self.options, &own_options),
            ..self.clone()
        }
    }

    /// The part of this module that `include!(file)` gives.
    pub fn included(&self, file: &str) -> Option<Self> {
        self.in_file(&self.file.with_file_name(file), self.path.clone())
    }

    /// `None` if there is no such file.
    fn in_file(&self, file: &Path, path: String) -> Option<Self> {
        let mut module = Self::new(file, path);
        module.parents.clone_from(&self.parents);
        module.parents.push(self.file.clone());
        (module.file.is_file() && !module.parents.contains(&module.file)).then_some(module)
    }

    fn path_of(&self, child: &str) -> String {
        format!("{}::{child}", self.path)
    }
}
