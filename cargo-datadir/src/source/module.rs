//! Resolves module declarations to files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use datadir_common::paths;

use super::attribute::{self, Attribute};
use super::options::DataOptions;
use super::tokens;

/// A module in one file. Each file that `include!` adds to a module is a separate `Module` with the
/// same `path`.
#[derive(Clone)]
pub struct Module {
    pub file: Rc<Path>,
    /// The value of `module_path!()` in the module.
    pub path: String,
    /// The directory in which `mod name;` looks for a file.
    dir: PathBuf,
    /// The directory that `#[path]` attributes are relative to.
    path_base: PathBuf,
    /// The chain of files that led to this one, used to detect cycles.
    parents: Vec<Rc<Path>>,
    /// The options from `#[datadir]` on this module or an enclosing one in the same file, with one
    /// set for each `cfg` variant.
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

    /// Returns every module that `mod name;` with these attributes can refer to, under any `cfg`.
    pub fn declared(&self, name: &str, attributes: &[Attribute]) -> Vec<Self> {
        let paths = attribute::named(attributes, "path");
        let mut modules = Vec::new();
        for file in paths.iter().flat_map(|attribute| tokens::texts(&attribute.arguments)) {
            modules.extend(self.in_file(&self.path_base.join(file), self.path_of(name)));
        }
        // The default file applies if there is no `#[path]`, or if each one is inside a `cfg_attr`.
        if paths.iter().all(|attribute| attribute.is_conditional) {
            modules.extend(self.child(name));
        }
        modules
    }

    /// Returns the module that `mod name;` refers to when it has no `#[path]` attribute.
    pub fn child(&self, name: &str) -> Option<Self> {
        let dir = self.dir.join(name);
        let files = [dir.with_extension("rs"), dir.join("mod.rs")];
        let module = files.iter().find_map(|file| self.in_file(file, self.path_of(name)))?;
        Some(Self { dir, ..module })
    }

    /// Returns the module defined by `mod name { ... }`.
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

    /// Returns the part of this module that `include!(file)` adds.
    pub fn included(&self, file: &str) -> Option<Self> {
        self.in_file(&self.file.with_file_name(file), self.path.clone())
    }

    /// Returns the module in `file`, or `None` if the file does not exist or would form a cycle.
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
