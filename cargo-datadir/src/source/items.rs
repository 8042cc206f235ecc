//! Splits one file into its functions, modules and macros.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, mem};

use datadir_common::paths;

use super::attribute::Attribute;
use super::doctest;
use super::function::{COMPUTED_NAME, Function};
use super::options::Options;
use super::tokens::{self, Delimiter, Token};

/// A module, as far as one file holds it.
#[derive(Clone)]
pub struct Module {
    pub file: Rc<Path>,
    pub path: String,
    /// Where `mod name;` looks.
    folder: PathBuf,
    /// Where `#[path]` starts.
    path_base: PathBuf,
    /// The files that lead to this one, which it must not lead back to.
    parents: Vec<Rc<Path>>,
    pub options: Vec<Options>,
}

impl Module {
    pub fn crate_root(file: &Path, name: &str) -> Self {
        let file: Rc<Path> = paths::normalize(file).into();
        let folder = file.with_file_name("");
        let (path, path_base) = (name.replace('-', "_"), folder.clone());
        Self { file, path, folder, path_base, parents: Vec::new(), options: Vec::new() }
    }

    /// `None` if there is no such file.
    fn in_file(&self, file: &Path, path: String) -> Option<Self> {
        let mut module = Self { path, parents: self.parents.clone(), ..Self::crate_root(file, "") };
        module.parents.push(self.file.clone());
        (module.file.is_file() && !module.parents.contains(&module.file)).then_some(module)
    }

    /// What `mod name;` gives without `#[path]`.
    pub fn child(&self, name: &str) -> Option<Self> {
        let (folder, path) = (self.folder.join(name), format!("{}::{name}", self.path));
        let plain = self.in_file(&folder.with_extension("rs"), path.clone());
        let module = plain.or_else(|| self.in_file(&folder.join("mod.rs"), path))?;
        Some(Self { folder, ..module })
    }
}

/// A macro that is called outside any function, where it may make tests.
pub struct MacroCall {
    pub name: String,
    pub arguments: Vec<Token>,
    pub module: Module,
}

/// A `macro_rules!`.
pub struct Macro {
    /// All its code that is outside its functions. It has the macro's name.
    pub body: Function,
    /// The functions that it makes. A name is `$` if a variable gives it.
    pub templates: Vec<Function>,
}

#[derive(Default)]
pub struct Items {
    pub functions: Vec<Function>,
    pub macros: Vec<Macro>,
    pub calls: Vec<MacroCall>,
    /// Those in other files, which are still to be read.
    pub modules: Vec<Module>,
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Module,
    MacroCall,
    Function,
}

impl Items {
    pub fn read_file(&mut self, tokens: &[Token], module: &Module) {
        let mut rest = Function::new(&module.file, &module.path, "(the file)");
        rest.read_code(&self.take_items(tokens, module, Within::Module));
        self.functions.push(rest);
    }

    /// Notes the items at any depth, and returns the code that is left without them.
    fn take_items(&mut self, mut tokens: &[Token], module: &Module, within: Within) -> Vec<Token> {
        use Token::{Group, Punct, Word};
        let (mut left, mut attributes) = (Vec::new(), Vec::new());
        while let [first, after @ ..] = tokens {
            if let Some((name, head, body, rest)) = split_function(tokens, within) {
                let mut function = Function::new(&module.file, &module.path, name);
                self.take_documentation(&mut attributes, module);
                function.read_head(&mem::take(&mut attributes), head, &module.options);
                function.read_code(&self.take_items(body, module, Within::Function));
                if within == Within::MacroCall {
                    function.doubt = Some("is made by a macro");
                }
                self.functions.push(function);
                tokens = rest;
                continue;
            }
            tokens = match tokens {
                [Punct('#'), Group(Delimiter::Bracket, inside), rest @ ..]
                | [Punct('#'), Punct('!'), Group(Delimiter::Bracket, inside), rest @ ..] => {
                    attributes.extend(Attribute::parse(inside));
                    if within == Within::Function && inside.first().is_some_and(is_cfg) {
                        left.extend_from_slice(inside);
                    }
                    rest
                }
                [keyword, Word(name), Punct(';'), rest @ ..] if keyword.is("mod") => {
                    self.declare_module(name, &attributes, module);
                    self.flush(&mut attributes, module, &mut left);
                    rest
                }
                [keyword, Word(name), Group(_, inside), rest @ ..] if keyword.is("mod") => {
                    let inner = inline_module(name, &attributes, module);
                    self.flush(&mut attributes, module, &mut left);
                    left.extend(self.take_items(inside, &inner, within));
                    rest
                }
                [keyword, Punct('!'), Word(name), Group(_, rules), rest @ ..]
                    if keyword.is("macro_rules") =>
                {
                    self.flush(&mut attributes, module, &mut left);
                    self.define_macro(name, rules, module);
                    rest
                }
                [Word(name), Punct('!'), Group(delimiter, arguments), rest @ ..] => {
                    self.flush(&mut attributes, module, &mut left);
                    self.call_macro(name, arguments, module, within);
                    let within = if within == Within::Module { Within::MacroCall } else { within };
                    let arguments = self.take_items(arguments, module, within);
                    left.extend([first.clone(), Punct('!'), Group(*delimiter, arguments)]);
                    rest
                }
                [Group(delimiter, inside), ..] => {
                    // `pub(crate)` and a macro's `$(...)` stand between attributes and their item.
                    if *delimiter == Delimiter::Brace {
                        self.flush(&mut attributes, module, &mut left);
                    }
                    left.push(Group(*delimiter, self.take_items(inside, module, within)));
                    after
                }
                _ => {
                    if *first == Punct(';') {
                        self.flush(&mut attributes, module, &mut left);
                    }
                    left.push(first.clone());
                    after
                }
            };
        }
        self.flush(&mut attributes, module, &mut left);
        left
    }

    /// Hands the attributes of an item that is no function to the code around it.
    fn flush(&mut self, attributes: &mut Vec<Attribute>, module: &Module, left: &mut Vec<Token>) {
        self.take_documentation(attributes, module);
        for Attribute { name, arguments, .. } in attributes.drain(..) {
            if !["datadir", "cfg", "path"].contains(&name.as_str()) {
                left.push(Token::Group(Delimiter::None, arguments));
            }
        }
    }

    fn take_documentation(&mut self, attributes: &mut Vec<Attribute>, module: &Module) {
        let (mut markdown, mut first_line) = (String::new(), None);
        for attribute in attributes.extract_if(.., |attribute| attribute.name == "doc") {
            tokens::each_tail(&attribute.arguments, &mut |tail| {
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

    fn declare_module(&mut self, name: &str, attributes: &[Attribute], parent: &Module) {
        let paths: Vec<&Attribute> = attributes.iter().filter(|it| it.name == "path").collect();
        for file in paths.iter().flat_map(|attribute| tokens::texts(&attribute.arguments)) {
            let path = format!("{}::{name}", parent.path);
            self.modules.extend(parent.in_file(&parent.path_base.join(file), path));
        }
        if paths.iter().all(|attribute| attribute.is_conditional) {
            self.modules.extend(parent.child(name));
        }
    }

    fn define_macro(&mut self, name: &str, rules: &[Token], module: &Module) {
        let first = self.functions.len();
        let mut body = Function::new(&module.file, &module.path, name);
        // As in a function, since the macros that it calls are not called here.
        body.read_code(&self.take_items(rules, module, Within::Function));
        self.macros.push(Macro { body, templates: self.functions.split_off(first) });
    }

    fn call_macro(&mut self, name: &str, arguments: &[Token], module: &Module, within: Within) {
        if let ("include", [Token::Text(file, _)]) = (name, arguments) {
            let file = module.file.with_file_name(file);
            self.modules.extend(module.in_file(&file, module.path.clone()));
        } else if within != Within::Function {
            let (name, arguments) = (name.to_owned(), arguments.to_vec());
            self.calls.push(MacroCall { name, arguments, module: module.clone() });
        }
    }
}

fn is_cfg(token: &Token) -> bool {
    token.is("cfg") || token.is("cfg_attr")
}

fn inline_module(name: &str, attributes: &[Attribute], parent: &Module) -> Module {
    let named = |wanted| attributes.iter().filter(move |attribute| attribute.name == wanted);
    let folder = match named("path").flat_map(|it| tokens::texts(&it.arguments)).next() {
        Some(path) => parent.path_base.join(path),
        None => parent.folder.join(name),
    };
    Module {
        path: format!("{}::{name}", parent.path),
        path_base: folder.clone(),
        folder,
        options: Options::alternatives(&parent.options, &named("datadir").collect::<Vec<_>>()),
        ..parent.clone()
    }
}

type SplitFunction<'t> = (&'t str, &'t [Token], &'t [Token], &'t [Token]);

/// The name, head and body of the function or static that starts here, and what follows it.
fn split_function(tokens: &[Token], within: Within) -> Option<SplitFunction<'_>> {
    use Token::{Group, Punct, Word};
    let (name, rest) = match tokens {
        [keyword, Word(name), rest @ ..] if keyword.is("fn") => (name.as_str(), rest),
        [keyword, Punct('$'), _, rest @ ..] if keyword.is("fn") => ("$", rest),
        [keyword, Group(Delimiter::Bracket, _), rest @ ..] if keyword.is("fn") => {
            (COMPUTED_NAME, rest)
        }
        // `data_dir!` in a static searches as for a function of that name.
        [keyword, Word(name), Punct(':'), first, rest @ ..]
            if keyword.is("static") && *first != Punct(':') && within != Within::Function =>
        {
            let (body, rest) = rest.split_at(rest.iter().position(|it| *it == Punct(';'))?);
            return Some((name, &[], body, rest));
        }
        _ => return None,
    };
    let end = rest.iter().position(|it| matches!(it, Punct(';') | Group(Delimiter::Brace, _)))?;
    let Group(_, body) = &rest[end] else { return None };
    Some((name, &rest[..end], body, &rest[end + 1..]))
}
