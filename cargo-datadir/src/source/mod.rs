//! Finds the tests and string literals in every Rust file that a Cargo target includes, under any
//! `cfg`.

mod attribute;
mod doctest;
mod function;
mod items;
mod literal;
mod macros;
mod module;
mod options;
mod tokens;

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;
use std::{fs, mem};

use anyhow::{Context, Result, anyhow};
pub use function::{COMPUTED_NAME, DIR_CALL, Function, PARENT_CALL};
use items::{Items, Macro, MacroCall};
pub use literal::{Literal, Usage};
use macros::Macros;
use module::Module;
pub use options::DataOptions;

use crate::workspace::{Crate, Package};

/// The analyzed source code of one package.
pub struct PackageSource {
    pub files: HashSet<Rc<Path>>,
    /// Every [`Function`] outside a macro definition, and the tests that macro calls may generate.
    pub functions: Vec<Function>,
    /// The code inside macro definitions, which could be expanded anywhere.
    pub templates: Vec<Function>,
}

impl PackageSource {
    /// Reads the source of each package, and returns the results in the same order.
    pub fn read_all(packages: &[Package]) -> Result<Vec<Self>> {
        let mut readers: Vec<Reader> = packages.iter().map(Reader::new).collect();
        // A macro from any package can declare modules, which can in turn define more macros, so
        // repeat until no new module is found.
        while readers.iter().any(|reader| !reader.items.modules.is_empty()) {
            for reader in &mut readers {
                reader.read_waiting_modules()?;
            }
            let macros = Macros::new(readers.iter().flat_map(|reader| &reader.items.macros));
            let found: Vec<_> =
                readers.iter().map(|reader| reader.modules_from_macros(&macros)).collect();
            for (reader, modules) in readers.iter_mut().zip(found) {
                reader.items.modules = modules;
            }
        }
        let definitions: Vec<_> =
            readers.iter_mut().map(|reader| mem::take(&mut reader.items.macros)).collect();
        let macros = Macros::new(definitions.iter().flatten());
        let mut sources = Vec::new();
        for (reader, own_macros) in readers.into_iter().zip(&definitions) {
            sources.push(reader.finish(own_macros, &macros));
        }
        Ok(sources)
    }

    pub fn all_code(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().chain(&self.templates)
    }
}

/// Reads the source files of one package, starting from its crate roots.
struct Reader<'w> {
    package: &'w Package,
    items: Items,
    /// The file and module path of each module read so far. A file that two targets share is read
    /// once for each, because its tests are compiled for each.
    seen: HashSet<(Rc<Path>, String)>,
}

impl<'w> Reader<'w> {
    fn new(package: &'w Package) -> Self {
        let mut modules = Vec::new();
        for Crate { name, root_file } in &package.crates {
            if root_file.is_file() {
                modules.push(Module::crate_root(root_file, name));
            }
        }
        Self { package, items: Items { modules, ..Items::default() }, seen: HashSet::new() }
    }

    fn read_waiting_modules(&mut self) -> Result<()> {
        while let Some(module) = self.items.modules.pop() {
            if self.seen.insert((module.file.clone(), module.path.clone())) {
                let tokens = lex_file(&module.file)
                    .with_context(|| format!("failed to analyze {}", module.file.display()))?;
                self.items.read_file(&tokens, &module);
            }
        }
        Ok(())
    }

    /// Returns the modules that the package's macro calls may declare, except those already read.
    fn modules_from_macros(&self, macros: &Macros) -> Vec<Module> {
        let mut modules = Vec::new();
        for call in &self.items.calls {
            if macros.declares_modules(call) {
                let names = tokens::words(&call.arguments);
                modules.extend(names.into_iter().filter_map(|name| call.module.child(name)));
            } else if call.name == "dir" {
                modules.extend(self.automod_modules(call));
            }
        }
        modules.retain(|module| !self.seen.contains(&(module.file.clone(), module.path.clone())));
        modules
    }

    /// Returns the modules declared by a call such as `automod::dir!("tests/suite")`: one for each
    /// file in that directory.
    fn automod_modules(&self, call: &MacroCall) -> Vec<Module> {
        let mut modules = Vec::new();
        for dir in tokens::texts(&call.arguments) {
            let Ok(entries) = fs::read_dir(self.package.dir.join(dir)) else { continue };
            for file in entries.flatten().map(|entry| entry.path()) {
                if let Some(name) = file.file_stem().and_then(|stem| stem.to_str()) {
                    modules.extend(call.module.child(name));
                }
            }
        }
        modules
    }

    fn finish(self, own_macros: &[Macro], all_macros: &Macros) -> PackageSource {
        let mut functions = self.items.functions;
        for function in &mut functions {
            all_macros.inline_into(function);
        }
        for call in &self.items.calls {
            functions.extend(all_macros.tests_made_by(call));
        }
        let mut templates = Vec::new();
        for definition in own_macros {
            templates.extend_from_slice(&definition.templates);
            templates.push(definition.body.clone());
        }
        let files = self.seen.into_iter().map(|(file, _)| file).collect();
        PackageSource { files, functions, templates }
    }
}

fn lex_file(file: &Path) -> Result<Vec<tokens::Token>> {
    let text = String::from_utf8_lossy(&fs::read(file)?).into_owned();
    tokens::lex(&text)
        .map_err(|error| anyhow!("it is not valid Rust near line {}", error.span().start().line))
}
