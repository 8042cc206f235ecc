//! Mistakes in how the attribute is used on a function.

use proc_macro2::Span;

use crate::body::INVOCATION;
use crate::function::Function;
use crate::mistake::Mistake;
use crate::options::{CASE_LISTS, Options};
use crate::param::Param;
use crate::tokens::is_word;

pub fn find_mistake(function: &Function, options: &Options) -> Option<Mistake> {
    in_attributes(function)
        .or_else(|| in_options(function, options))
        .or_else(|| in_parameters(function, options))
}

/// For `data_dir!` and its siblings.
pub fn find_mistake_in_macro(options: &Options) -> Option<Mistake> {
    let span = ["each"].iter().chain(&CASE_LISTS).find_map(|option| options.span_of(option))?;
    Some(Mistake::new(span, "`each` needs the attribute: here, loop over `data_dir!().glob(...)`"))
}

fn in_attributes(function: &Function) -> Option<Mistake> {
    if !function.attrs.iter().any(|attr| attr.could_make_test()) {
        let message = "`#[datadir]` needs a test attribute below it: write `#[datadir]`, then \
                       `#[test]`. In a helper, take a `&DataDir` or call `data_dir!()`";
        return Some(Mistake::new(Span::call_site(), message));
    }
    if let Some(again) = function.attrs.iter().find(|attr| attr.name == "datadir") {
        return Some(Mistake::new(
            again.span(),
            "`#[datadir]` is given twice: put all the options in one",
        ));
    }
    // An earlier expansion has begun the body with `let __datadir_invocation`.
    let mut start = function.body.stream().into_iter().skip_while(|tree| !is_word(tree, "let"));
    start.nth(1).filter(|tree| is_word(tree, INVOCATION)).map(|_| {
        let message = "`#[datadir]` is given twice: a module's attribute knows a function's own only \
                       by that name, so do not rename it";
        Mistake::new(Span::call_site(), message)
    })
}

fn in_options(function: &Function, options: &Options) -> Option<Mistake> {
    if let Some(span) = options.span_of("scoped") {
        let message = "`scoped` is for `tmp_path!` and `data_dir!`: the attribute removes a passing test's folder already";
        return Some(Mistake::new(span, message));
    }
    if !options.has_each() {
        let (option, span) =
            CASE_LISTS.iter().find_map(|option| Some((option, options.span_of(option)?)))?;
        let instead =
            if *option == "ignore" { "; to ignore the whole test, write `#[ignore]`" } else { "" };
        return Some(Mistake::new(
            span,
            format!("`{option}` chooses among the cases of `each`, which is not given{instead}"),
        ));
    }
    let span = options
        .span_of("xfail")
        .filter(|_| function.attrs.iter().any(|attr| attr.is("should_panic")))?;
    Some(Mistake::new(span, "`xfail` does not go with `#[should_panic]`: remove one"))
}

fn in_parameters(function: &Function, options: &Options) -> Option<Mistake> {
    if let Some(mistake) = function.params.iter().find_map(Param::mistake) {
        return Some(mistake);
    }
    let mut left = function.params.iter().filter(|param| !param.is_fixture(options.has_each()));
    if options.has_each() {
        let message = "with `each`, nothing can supply this parameter: use `DataDir`, `Case`, \
                       `TmpPath`, `TmpFactory`, or `#[inject]` on a `Fixture`";
        return Some(Mistake::new(left.next()?.span(), message));
    }
    let case = left.find_map(|param| param.unclaimed_type().filter(|ty| is_word(ty, "Case")))?;
    // Under another macro, such as rstest, it may be the user's own `Case`.
    let is_plain =
        function.attrs.iter().filter(|attr| attr.could_make_test()).all(|attr| attr.is("test"));
    let message = r#"`Case` needs a pattern, as in `#[datadir(each = "tests/data/cases/*")]`"#;
    is_plain.then(|| Mistake::new(case.span(), message))
}
