//! Reads every Rust file that a Cargo target reaches, under any `cfg`, for its tests and strings.

mod attribute;
mod doctest;
mod function;
mod items;
mod literal;
mod macros;
mod options;
mod tokens;

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;
use std::{fs, mem};

use anyhow::{Context, Result, anyhow};

pub use function::{COMPUTED_NAME, DIR_CALL, Function};
use items::{Items, MacroCall, Module};
pub use literal::{Literal, Role};
use macros::Macros;
pub use options::Options;

use crate::workspace::Package;

/// The code of one package.
pub struct Source {
    pub files: HashSet<Rc<Path>>,
    /// Those that may be tests, or that `data_dir!` may be written in.
    pub functions: Vec<Function>,
    /// The code of macros, which belongs to no one place.
    pub templates: Vec<Function>,
}

impl Source {
    /// One for each package, in their order.
    pub fn read_all(packages: &[Package]) -> Result<Vec<Self>> {
        let mut readers: Vec<Reader> = packages.iter().map(Reader::new).collect();
        // A macro of any package may declare modules, which may define more macros.
        while readers.iter().any(|reader| !reader.items.modules.is_empty()) {
            readers.iter_mut().try_for_each(Reader::read_waiting_modules)?;
            let macros = Macros::new(readers.iter().flat_map(|reader| &reader.items.macros));
            let found: Vec<_> = readers.iter().map(|it| it.modules_from_macros(&macros)).collect();
            for (reader, modules) in readers.iter_mut().zip(found) {
                reader.items.modules = modules;
            }
        }
        let definitions: Vec<_> =
            readers.iter_mut().map(|reader| mem::take(&mut reader.items.macros)).collect();
        let macros = Macros::new(definitions.iter().flatten());
        let finish = |(reader, definitions): (Reader, &Vec<items::Macro>)| {
            let Items { mut functions, calls, .. } = reader.items;
            functions.iter_mut().for_each(|function| macros.inline_into(function));
            functions.extend(calls.iter().flat_map(|call| macros.tests_made_by(call)));
            let templates = definitions.iter().flat_map(|it| it.templates.iter().chain([&it.body]));
            let files = reader.seen.into_iter().map(|(file, _)| file).collect();
            Self { files, functions, templates: templates.cloned().collect() }
        };
        Ok(readers.into_iter().zip(&definitions).map(finish).collect())
    }
}

struct Reader<'w> {
    package: &'w Package,
    items: Items,
    /// A file that two targets share is read for each, as its tests are compiled for each.
    seen: HashSet<(Rc<Path>, String)>,
}

impl<'w> Reader<'w> {
    fn new(package: &'w Package) -> Self {
        let roots = package.targets.iter().filter(|(_, file)| file.is_file());
        let modules = roots.map(|(name, file)| Module::crate_root(file, name)).collect();
        Self { package, items: Items { modules, ..Items::default() }, seen: HashSet::new() }
    }

    fn read_waiting_modules(&mut self) -> Result<()> {
        while let Some(module) = self.items.modules.pop() {
            if self.seen.insert((module.file.clone(), module.path.clone())) {
                let tokens = lex_file(&module.file).with_context(|| {
                    format!("cannot tell which files {} needs", module.file.display())
                })?;
                self.items.read_file(&tokens, &module);
            }
        }
        Ok(())
    }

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

    /// `automod::dir!("tests/suite")` declares a module for each file in that folder.
    fn automod_modules(&self, call: &MacroCall) -> Vec<Module> {
        let folders = tokens::texts(&call.arguments);
        let entries = folders.iter().flat_map(|it| fs::read_dir(self.package.folder.join(it)));
        let files = entries.flatten().flatten().map(|entry| entry.path());
        files.filter_map(|file| call.module.child(file.file_stem()?.to_str()?)).collect()
    }
}

fn lex_file(file: &Path) -> Result<Vec<tokens::Token>> {
    let text = String::from_utf8_lossy(&fs::read(file)?).into_owned();
    tokens::lex(&text)
        .map_err(|error| anyhow!("it is not valid Rust near line {}", error.span().start().line))
}
