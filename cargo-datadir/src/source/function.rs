//! What the source code reveals about one function.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use super::attribute::{self, Attribute};
use super::literal::{self, Literal};
use super::options::DataOptions;
use super::tokens::{self, Token};

/// The marker in [`Function::words`] for a call of `DataDir::dir`. The word `dir` alone is too
/// common to mean that.
pub const DIR_CALL: &str = ".dir()";
/// The marker in [`Function::words`] for a call of any of the [`PARENT_METHODS`].
pub const PARENT_CALL: &str = ".parent()";
/// The methods that lead from a path to its directory, or to another file in that directory.
const PARENT_METHODS: [&str; 5] = ["parent", "ancestors", "pop", "with_file_name", "set_file_name"];
/// The marker in [`Function::words`] for `mod $name;`.
pub const VARIABLE_MODULE: &str = "mod $";

/// The placeholder name of a function that a macro definition declares as `fn $name`.
pub const VARIABLE_NAME: &str = "$";
/// The placeholder name of a function whose name a macro computes, as `paste!` does. It could be
/// any name.
pub const COMPUTED_NAME: &str = "*";

/// A function, or another unit of code that is treated like one: a static, a doctest, a macro
/// definition, or the code in a file that is outside all of those.
#[derive(Clone)]
pub struct Function {
    pub file: Rc<Path>,
    /// The value of `module_path!()`, without any `r#` prefixes.
    pub module_path: String,
    pub name: String,
    pub is_test: bool,
    /// The datadir options that the function can run with: one set for each `cfg` variant of
    /// `#[datadir]`, and one for each `data_dir!`. It is empty if the function uses neither, as
    /// with a helper that only takes a `DataDir` parameter.
    pub options: Vec<DataOptions>,
    /// Whether `#[datadir]` or `data_dir!` can give the function a `DataDir` or a `Case`, rather
    /// than only a temporary directory.
    pub reads_data: bool,
    /// Why a passing run may not show every file that the function can read, such as "may return
    /// early". The text completes the phrase "NAME, which ...".
    pub inconclusive_reason: Option<&'static str>,
    /// The identifiers and keywords in the function, which include the names of everything that it
    /// may call. The set also holds markers such as [`DIR_CALL`].
    pub words: HashSet<String>,
    pub literals: Vec<Literal>,
}

impl Function {
    pub fn new(file: &Rc<Path>, module_path: &str, name: &str) -> Self {
        Self {
            file: file.clone(),
            module_path: module_path.to_owned(),
            name: name.to_owned(),
            is_test: false,
            options: Vec::new(),
            reads_data: false,
            inconclusive_reason: None,
            words: HashSet::new(),
            literals: Vec::new(),
        }
    }

    pub fn has_any_word(&self, words: &[&str]) -> bool {
        words.iter().any(|&word| self.words.contains(word))
    }

    /// Analyzes the function's attributes and signature. `inherited` holds the options of the
    /// enclosing module.
    pub fn read_signature(
        &mut self,
        attributes: &[Attribute],
        signature: &[Token],
        inherited: &[DataOptions],
    ) {
        self.read_code(signature);
        let takes_data = self.has_any_word(&["DataDir", "Case", "inject"]);
        let takes_fixture = takes_data || self.has_any_word(&["TmpPath", "TmpFactory"]);
        let mut own = attribute::named(attributes, "datadir");
        self.is_test = !own.is_empty() || attributes.iter().any(Attribute::makes_a_test);
        let has_no_attribute = own.is_empty() && inherited.is_empty();
        if self.is_test && has_no_attribute && self.words.contains("DataDir") {
            // `#[datadir]` must have been imported under another name, so it is one of the
            // attributes above the test attribute.
            own.extend(attributes.iter().take_while(|attribute| !attribute.makes_a_test()));
        }
        if !own.is_empty() || (self.is_test && takes_fixture) {
            self.options = DataOptions::alternatives(inherited, &own);
            self.reads_data = takes_data && !self.options.is_empty();
        }
        if self.words.contains("inject") {
            // `#[inject]` calls the fixture's `setup` method.
            self.words.insert("setup".into());
        }
        if attributes.iter().any(Attribute::makes_cases) {
            self.inconclusive_reason = Some("gets its cases from another macro");
        }
        for attribute in attributes {
            // An attribute such as `#[case("a.txt")]` can name a file. The strings in `#[datadir]`
            // are read as options instead, and those in `#[cfg]` are not paths.
            if attribute.name != "datadir" && attribute.name != "cfg" {
                self.literals.extend(literal::collect(&attribute.arguments));
            }
        }
    }

    /// Collects the identifiers, strings and `data_dir!` calls in `code`. Also looks for signs that
    /// a run may skip part of it, such as `return` or `cfg!`.
    pub fn read_code(&mut self, code: &[Token]) {
        use Token::{Group, Punct, Word};
        self.literals.extend(literal::collect(code));
        tokens::for_each_suffix(code, &mut |tail| {
            self.words.extend(tail[0].word().map(str::to_owned));
            match tail {
                [Word(word), ..] if word == "return" => {
                    self.inconclusive_reason = Some("may return early")
                }
                [Word(word), Punct('!') | Group(..), ..] if word.starts_with("cfg") => {
                    self.inconclusive_reason = Some("has code under `cfg`");
                }
                [Word(name), ..] if ["OS", "ARCH", "FAMILY"].contains(&name.as_str()) => {
                    self.inconclusive_reason = Some("depends on the system");
                }
                [Word(name), Punct('!'), Group(_, arguments), ..] if name == "data_dir" => {
                    self.options.push(DataOptions::default().overridden_by(arguments));
                    self.reads_data = true;
                    self.inconclusive_reason =
                        Some("uses `data_dir!`, which cannot tell how a test ends");
                }
                [Punct('.'), name, Group(..), ..] if name.is("cached") => {
                    self.inconclusive_reason = Some("may have skipped the closure of `cached`");
                }
                [Punct('.' | ':'), name, Group(..), ..] if name.is("dir") => {
                    self.words.insert(DIR_CALL.into());
                }
                [Punct('.' | ':'), Word(name), ..] if PARENT_METHODS.contains(&name.as_str()) => {
                    self.words.insert(PARENT_CALL.into());
                }
                [keyword, Punct('$'), _, Punct(';'), ..] if keyword.is("mod") => {
                    self.words.insert(VARIABLE_MODULE.into());
                }
                _ => {}
            }
        });
    }
}
