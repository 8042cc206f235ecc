//! Estimates what calls of `macro_rules!` macros expand to. Nothing is actually expanded, so the
//! result may include more than the real expansion does.

use std::collections::{BTreeSet, HashMap};

use datadir_common::wildcard::SPECIAL;

use super::function::{Function, VARIABLE_MODULE, VARIABLE_NAME};
use super::items::{Macro, MacroCall};
use super::literal::{Literal, Usage};
use super::options::DataOptions;
use super::tokens;

/// The macros of the whole workspace. Macros with the same name are treated as one.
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

    /// Returns the macros with these names, and all the macros that they call in turn.
    fn reached_from<'w>(&self, names: impl IntoIterator<Item = &'w String>) -> Vec<&'s Macro> {
        let known = |name: &String| Some(*self.by_name.get_key_value(name.as_str())?.0);
        let mut waiting: BTreeSet<&str> = names.into_iter().filter_map(known).collect();
        let mut seen = waiting.clone();
        let mut reached = Vec::new();
        while let Some(name) = waiting.pop_first() {
            for &definition in &self.by_name[name] {
                reached.push(definition);
                for called in definition.body.words.iter().filter_map(known) {
                    if seen.insert(called) {
                        waiting.insert(called);
                    }
                }
            }
        }
        reached
    }

    /// Updates `function` as if the macros that it calls were expanded in it. For example, if one
    /// of them contains `return`, then the function may return early too.
    pub fn inline_into(&self, function: &mut Function) {
        for Macro { body, .. } in self.reached_from(&function.words) {
            function.inconclusive_reason =
                function.inconclusive_reason.or(body.inconclusive_reason);
            function.reads_data |= body.reads_data;
            function.options.extend_from_slice(&body.options);
        }
    }

    /// Returns `true` if the call may declare modules that are named in its arguments, because the
    /// macro contains `mod $name;`.
    pub fn declares_modules(&self, call: &MacroCall) -> bool {
        let reached = self.reached_from([&call.name]);
        reached.iter().any(|definition| definition.body.words.contains(VARIABLE_MODULE))
    }

    /// Returns the tests that the call may generate. Any identifier in its arguments could be a
    /// test's name.
    pub fn tests_made_by(&self, call: &MacroCall) -> Vec<Function> {
        let arguments: BTreeSet<&str> = tokens::words(&call.arguments).into_iter().collect();
        let reached = self.reached_from([&call.name]);
        if reached.is_empty() {
            // A macro from outside the workspace could generate anything.
            let unknown = Function::new(&call.module.file, &call.module.path, VARIABLE_NAME);
            return arguments.iter().map(|name| make_test(&unknown, name, call)).collect();
        }
        let mut tests = Vec::new();
        for definition in reached {
            for template in &definition.templates {
                if !template.is_test && !template.words.contains("DataDir") {
                    continue;
                }
                let fixed_name = fixed_name(template, definition);
                for name in arguments.iter().copied().chain(fixed_name) {
                    tests.push(make_test(template, name, call));
                }
            }
        }
        tests
    }
}

/// Returns the name of `template` if the macro hard-codes it. If the macro wraps the function in a
/// module, returns the module's name instead, because the module's data directory contains the
/// function's data directory.
fn fixed_name<'f>(template: &'f Function, definition: &Macro) -> Option<&'f str> {
    let inner_modules = &template.module_path[definition.body.module_path.len()..];
    let name = inner_modules.split("::").nth(1).unwrap_or(&template.name);
    (name != VARIABLE_NAME).then_some(name)
}

fn make_test(template: &Function, name: &str, call: &MacroCall) -> Function {
    let mut test = Function {
        options: template.options.iter().map(|options| fill_in_each(options, call)).collect(),
        reads_data: template.reads_data,
        inconclusive_reason: Some("is made by a macro"),
        words: template.words.clone(),
        is_test: true,
        ..Function::new(&call.module.file, &call.module.path, name)
    };
    // `stringify!($name)` turns the name into a string, which may be used as a key.
    if template.words.contains("stringify") {
        test.literals.push(Literal { text: name.to_owned(), line: None, usage: Usage::Key });
    }
    test
}

/// Returns `options` with the value of `each = $pattern` filled in. Every string in the call's
/// arguments that contains a wildcard is taken as a pattern.
fn fill_in_each(options: &DataOptions, call: &MacroCall) -> DataOptions {
    let mut options = options.clone();
    if options.has_variable_each {
        options.cases.each = tokens::texts(&call.arguments);
        options.cases.each.retain(|text| text.contains(SPECIAL));
    }
    options
}
