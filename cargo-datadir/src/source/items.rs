//! Splits a source file into its functions, modules and macros.

use std::{fs, mem};

use super::attribute::Attribute;
use super::doctest;
use super::function::{COMPUTED_NAME, Function, VARIABLE_NAME};
use super::module::Module;
use super::tokens::{self, Delimiter, Token};

/// A macro call outside any function or macro definition. Such a call may generate tests.
pub struct MacroCall {
    pub name: String,
    pub arguments: Vec<Token>,
    pub module: Module,
}

/// A `macro_rules!` definition.
pub struct Macro {
    /// The macro's code outside its `templates`, stored as a `Function` named after the macro.
    pub body: Function,
    /// The functions that are written inside the definition, which a call of the macro generates.
    pub templates: Vec<Function>,
}

/// The items found so far in the files of one package.
#[derive(Default)]
pub struct Items {
    pub functions: Vec<Function>,
    pub macros: Vec<Macro>,
    pub calls: Vec<MacroCall>,
    /// The modules in other files that have not been read yet.
    pub modules: Vec<Module>,
}

/// The kind of code that encloses an item.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Module,
    MacroCall,
    Function,
}

impl Items {
    pub fn read_file(&mut self, tokens: &[Token], module: &Module) {
        let mut rest = Function::new(&module.file, &module.path, "(the file)");
        rest.read_code(&self.take_items(tokens, module, Scope::Module));
        self.functions.push(rest);
    }

    /// Records the functions, modules and macros in `tokens`, at any depth. Returns the code that
    /// is left after the function and macro definitions have been removed.
    fn take_items(&mut self, mut tokens: &[Token], module: &Module, scope: Scope) -> Vec<Token> {
        use Token::{Group, Punct, Word};
        let mut remaining = Vec::new();
        let mut attributes = Vec::new();
        while let [first, after @ ..] = tokens {
            if let Some(SplitFunction { name, signature, body, rest }) =
                split_function(tokens, scope)
            {
                let mut function = Function::new(&module.file, &module.path, name);
                self.extract_doctests(&mut attributes, module);
                function.read_signature(&mem::take(&mut attributes), signature, &module.options);
                function.read_code(&self.take_items(body, module, Scope::Function));
                if scope == Scope::MacroCall {
                    function.inconclusive_reason = Some("is made by a macro");
                }
                self.functions.push(function);
                tokens = rest;
                continue;
            }
            tokens = match tokens {
                [Punct('#'), Group(Delimiter::Bracket, inside), rest @ ..]
                | [Punct('#'), Punct('!'), Group(Delimiter::Bracket, inside), rest @ ..] => {
                    attributes.extend(Attribute::parse(inside));
                    // A `cfg` inside a function can skip part of it, so keep it for `read_code` to
                    // find. Elsewhere it removes a whole item, and a journal shows whether that
                    // item ran.
                    if scope == Scope::Function && inside.first().is_some_and(is_cfg) {
                        remaining.extend_from_slice(inside);
                    }
                    rest
                }
                [keyword, Word(name), Punct(';'), rest @ ..] if keyword.is("mod") => {
                    self.modules.extend(module.declared(name, &attributes));
                    self.flush_attributes(&mut attributes, module, &mut remaining);
                    rest
                }
                [keyword, Word(name), Group(_, inside), rest @ ..] if keyword.is("mod") => {
                    let inner = module.inline(name, &attributes);
                    self.flush_attributes(&mut attributes, module, &mut remaining);
                    remaining.extend(self.take_items(inside, &inner, scope));
                    rest
                }
                [keyword, Punct('!'), Word(name), Group(_, rules), rest @ ..]
                    if keyword.is("macro_rules") =>
                {
                    self.flush_attributes(&mut attributes, module, &mut remaining);
                    self.define_macro(name, rules, module);
                    rest
                }
                [Word(name), Punct('!'), Group(delimiter, arguments), rest @ ..] => {
                    self.flush_attributes(&mut attributes, module, &mut remaining);
                    self.record_macro_call(name, arguments, module, scope);
                    let scope = if scope == Scope::Module { Scope::MacroCall } else { scope };
                    let arguments = self.take_items(arguments, module, scope);
                    remaining.extend([first.clone(), Punct('!'), Group(*delimiter, arguments)]);
                    rest
                }
                [Group(delimiter, inside), ..] => {
                    // A group ends an item only if it is in braces. Other groups, such as those in
                    // `pub(crate)` and `$(...)`, can appear between an item and its attributes.
                    if *delimiter == Delimiter::Brace {
                        self.flush_attributes(&mut attributes, module, &mut remaining);
                    }
                    remaining.push(Group(*delimiter, self.take_items(inside, module, scope)));
                    after
                }
                _ => {
                    if *first == Punct(';') {
                        self.flush_attributes(&mut attributes, module, &mut remaining);
                    }
                    remaining.push(first.clone());
                    after
                }
            };
        }
        self.flush_attributes(&mut attributes, module, &mut remaining);
        remaining
    }

    /// Moves the attributes of an item that is not a function into `remaining`, so that their
    /// strings are still found. `#[datadir]`, `#[cfg]` and `#[path]` are dropped, because their
    /// strings are options, conditions and paths of modules.
    fn flush_attributes(
        &mut self,
        attributes: &mut Vec<Attribute>,
        module: &Module,
        remaining: &mut Vec<Token>,
    ) {
        self.extract_doctests(attributes, module);
        for Attribute { name, arguments, .. } in attributes.drain(..) {
            if !["datadir", "cfg", "path"].contains(&name.as_str()) {
                remaining.push(Token::Group(Delimiter::None, arguments));
            }
        }
    }

    /// Removes the doc comments from `attributes`, and records the code in them as one `Function`.
    /// That includes any file that `#[doc = include_str!("...")]` names.
    fn extract_doctests(&mut self, attributes: &mut Vec<Attribute>, module: &Module) {
        let mut markdown = String::new();
        let mut first_line = None;
        for attribute in attributes.extract_if(.., |attribute| attribute.name == "doc") {
            tokens::for_each_suffix(&attribute.arguments, &mut |tail| {
                let Token::Text(text, line) = &tail[0] else { return };
                first_line.get_or_insert(*line);
                if attribute.arguments[0].is("include_str") {
                    let included = fs::read(module.file.with_file_name(text)).unwrap_or_default();
                    markdown += &format!("\"{text}\"\n{}", String::from_utf8_lossy(&included));
                } else {
                    markdown += text;
                }
                markdown.push('\n');
            });
        }
        let code = doctest::code_in(&markdown, first_line.unwrap_or_default());
        if !code.is_empty() {
            let mut doctest = Function::new(&module.file, &module.path, "(a doctest)");
            doctest.read_code(&code);
            self.functions.push(doctest);
        }
    }

    fn define_macro(&mut self, name: &str, rules: &[Token], module: &Module) {
        let first = self.functions.len();
        let mut body = Function::new(&module.file, &module.path, name);
        // `Scope::Function` keeps the calls inside the definition out of `self.calls`. They are
        // expanded only when this macro is called.
        body.read_code(&self.take_items(rules, module, Scope::Function));
        self.macros.push(Macro { body, templates: self.functions.split_off(first) });
    }

    fn record_macro_call(
        &mut self,
        name: &str,
        arguments: &[Token],
        module: &Module,
        scope: Scope,
    ) {
        if let ("include", [Token::Text(file, _)]) = (name, arguments) {
            self.modules.extend(module.included(file));
        } else if scope != Scope::Function {
            self.calls.push(MacroCall {
                name: name.to_owned(),
                arguments: arguments.to_vec(),
                module: module.clone(),
            });
        }
    }
}

fn is_cfg(token: &Token) -> bool {
    token.is("cfg") || token.is("cfg_attr")
}

struct SplitFunction<'t> {
    name: &'t str,
    signature: &'t [Token],
    body: &'t [Token],
    /// The tokens after the function.
    rest: &'t [Token],
}

/// Splits off the function or static at the start of `tokens`, if there is one.
fn split_function(tokens: &[Token], scope: Scope) -> Option<SplitFunction<'_>> {
    use Token::{Group, Punct, Word};
    let (name, rest) = match tokens {
        [keyword, Word(name), rest @ ..] if keyword.is("fn") => (name.as_str(), rest),
        [keyword, Punct('$'), _, rest @ ..] if keyword.is("fn") => (VARIABLE_NAME, rest),
        [keyword, Group(Delimiter::Bracket, _), rest @ ..] if keyword.is("fn") => {
            (COMPUTED_NAME, rest)
        }
        // `data_dir!` in a static searches the same directories as it would in a function with the
        // static's name. A static inside a function counts as part of that function. The check for
        // a second `:` rules out a type such as `&'static a::B`.
        [keyword, Word(name), Punct(':'), first, rest @ ..]
            if keyword.is("static") && *first != Punct(':') && scope != Scope::Function =>
        {
            let end = rest.iter().position(|token| *token == Punct(';'))?;
            let (body, rest) = rest.split_at(end);
            return Some(SplitFunction { name, signature: &[], body, rest });
        }
        _ => return None,
    };
    let ends_signature = |token: &Token| matches!(token, Punct(';') | Group(Delimiter::Brace, _));
    let end = rest.iter().position(ends_signature)?;
    let Group(_, body) = &rest[end] else { return None };
    Some(SplitFunction { name, signature: &rest[..end], body, rest: &rest[end + 1..] })
}
