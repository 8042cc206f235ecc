//! What calls of `macro_rules!` macros may come to. Nothing is expanded, so this errs towards more.

use std::collections::{BTreeSet, HashMap};

use datadir_common::wildcard::SPECIAL;

use super::function::{Function, VARIABLE_MODULE};
use super::items::{Macro, MacroCall};
use super::literal::{Literal, Role};
use super::options::Options;
use super::tokens;

/// The macros of the whole workspace. Those of one name count as one.
pub struct Macros<'s> {
    by_name: HashMap<&'s str, Vec<&'s Macro>>,
}

impl<'s> Macros<'s> {
    pub fn new(all: impl Iterator<Item = &'s Macro>) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for definition in all {
            by_name.entry(definition.body.name.as_str()).or_default().push(definition);
        }
        Self { by_name }
    }

    /// The macros of these names, and those that they call in turn.
    fn reached_from<'w>(&self, names: impl IntoIterator<Item = &'w String>) -> Vec<&'s Macro> {
        let known = |name: &String| Some(*self.by_name.get_key_value(name.as_str())?.0);
        let mut waiting: BTreeSet<&str> = names.into_iter().filter_map(known).collect();
        let (mut seen, mut reached) = (waiting.clone(), Vec::new());
        while let Some(name) = waiting.pop_first() {
            for &definition in &self.by_name[name] {
                reached.push(definition);
                let called = definition.body.words.iter().filter_map(known);
                waiting.extend(called.filter(|name| seen.insert(name)));
            }
        }
        reached
    }

    /// Gives a function the `return`, `cfg` and `data_dir!` that are in the macros it calls.
    pub fn inline_into(&self, function: &mut Function) {
        for Macro { body, .. } in self.reached_from(&function.words) {
            function.doubt = function.doubt.or(body.doubt);
            function.reads_data |= body.reads_data;
            function.options.extend_from_slice(&body.options);
        }
    }

    /// Whether the call may declare modules that its arguments name.
    pub fn declares_modules(&self, call: &MacroCall) -> bool {
        self.reached_from([&call.name]).iter().any(|it| it.body.words.contains(VARIABLE_MODULE))
    }

    /// The tests that the call may make. Any word among its arguments may be the name of one.
    pub fn tests_made_by(&self, call: &MacroCall) -> Vec<Function> {
        let module = &call.module;
        let foreign = [Function::new(&module.file, &module.path, "$")];
        let templates: Vec<(&Function, &str)> = match self.reached_from([&call.name]).as_slice() {
            [] => vec![(&foreign[0], &module.path)],
            reached => (reached.iter())
                .flat_map(|it| it.templates.iter().map(|made| (made, it.body.module_path.as_str())))
                .filter(|(template, _)| template.is_test || template.words.contains("DataDir"))
                .collect(),
        };
        let arguments: BTreeSet<&str> = tokens::words(&call.arguments).into_iter().collect();
        let mut tests = Vec::new();
        for (template, defined_in) in templates {
            // The folder of a module that the macro makes holds those of the tests in it.
            let inner_modules = template.module_path[defined_in.len()..].split("::").skip(1);
            let own_name = inner_modules.chain([template.name.as_str()]).take(1);
            for name in arguments.iter().copied().chain(own_name).filter(|&name| name != "$") {
                // `stringify!($name)` makes a string of the word, which may be a key.
                let as_key = Literal { text: name.to_owned(), line: 0, role: Role::Key };
                tests.push(Function {
                    literals: Vec::from_iter(
                        template.words.contains("stringify").then_some(as_key),
                    ),
                    options: template.options.iter().map(|it| fill_in(it, call)).collect(),
                    reads_data: template.reads_data,
                    doubt: Some("is made by a macro"),
                    words: template.words.clone(),
                    is_test: true,
                    ..Function::new(&module.file, &module.path, name)
                });
            }
        }
        tests
    }
}

fn fill_in(options: &Options, call: &MacroCall) -> Options {
    let mut options = options.clone();
    if options.has_variable_each {
        options.cases.each = tokens::texts(&call.arguments);
        options.cases.each.retain(|text| text.contains(SPECIAL));
    }
    options
}
