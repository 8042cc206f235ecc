//! Mistakes in how the attribute is used.

use proc_macro2::{Span, TokenTree};
use syn::spanned::Spanned;
use syn::{Error, FnArg, PatType, Result};

use crate::body::INVOCATION;
use crate::function::Function;
use crate::options::{NEED_EACH, Options};
use crate::{attr, fragments, param};

pub fn check_test(function: &Function, options: &Options) -> Result<()> {
    check_attributes(function)?;
    check_options(function, options)?;
    check_flat(options)?;
    for param in &function.signature.inputs {
        check_parameter(param, function, options)?;
    }
    Ok(())
}

/// For `data_dir!` and its siblings.
pub fn check_macro(options: &Options) -> Result<()> {
    for name in ["each"].into_iter().chain(NEED_EACH) {
        forbid(
            options,
            name,
            "`each` needs the attribute: here, loop over `data_dir!().glob(...)`",
        )?;
    }
    check_flat(options)
}

/// An error at the option, if it is given.
fn forbid(options: &Options, name: &str, message: &str) -> Result<()> {
    match options.span_of(name) {
        Some(span) => Err(Error::new(span, message)),
        None => Ok(()),
    }
}

fn check_attributes(function: &Function) -> Result<()> {
    if !function.attrs.iter().any(attr::could_make_test) {
        let message = "`#[datadir]` needs a test attribute below it: write `#[datadir]`, then \
                       `#[test]`. In a helper, take a `&DataDir` or call `data_dir!()`";
        return Err(Error::new(Span::call_site(), message));
    }
    if let Some(again) = function.attrs.iter().find(|attr| attr::is_datadir(&attr.meta)) {
        let message = "`#[datadir]` is given twice: put all the options in one";
        return Err(Error::new(again.bracket_token.span.join(), message));
    }
    if is_expanded_already(function) {
        let message = "`#[datadir]` is given twice: a module's attribute knows a function's own \
                       only by that name, so do not rename it";
        return Err(Error::new(Span::call_site(), message));
    }
    Ok(())
}

/// An expansion begins the body with a `let` that binds the invocation.
fn is_expanded_already(function: &Function) -> bool {
    let is_equals =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == '=');
    let start = function.body.stream().into_iter().take_while(|tree| !is_equals(tree));
    fragments::mentions(start.collect(), INVOCATION)
}

fn check_options(function: &Function, options: &Options) -> Result<()> {
    let message = "`scoped` is for `tmp_path!` and `data_dir!`: the attribute removes a passing \
                   test's folder already";
    forbid(options, "scoped", message)?;
    if !options.has_each() {
        for name in NEED_EACH {
            let mut message =
                format!("`{name}` chooses among the cases of `each`, which is not given");
            if name == "ignore" {
                message += "; to ignore the whole test, write `#[ignore]`";
            }
            forbid(options, name, &message)?;
        }
    }
    if function.has_attr("should_panic") {
        forbid(options, "xfail", "`xfail` does not go with `#[should_panic]`: remove one")?;
    }
    Ok(())
}

fn check_flat(options: &Options) -> Result<()> {
    if options.is_flat && options.has_each() {
        let message = "`flat` does not go with `each`, whose golden files lie at each case's \
                       relative path: remove `flat`";
        forbid(options, "flat", message)?;
    }
    if options.is_flat && options.golden.is_none() {
        let message = r#"`flat` needs a folder, as in `golden = "tests/expected", flat`"#;
        forbid(options, "flat", message)?;
    }
    Ok(())
}

fn check_parameter(param: &FnArg, function: &Function, options: &Options) -> Result<()> {
    if let Some(fixture) = param::as_fixture(param, options.has_each()) {
        return check_inject(fixture);
    }
    match param {
        // Only the compiler knows whether it is there.
        FnArg::Typed(param) if !param::conditions(param).is_empty() => Ok(()),
        _ if options.has_each() => Err(not_supplied(param)),
        FnArg::Typed(param) => check_case_without_each(param, function),
        FnArg::Receiver(_) => Ok(()),
    }
}

fn check_inject(fixture: &PatType) -> Result<()> {
    match param::inject_attr(fixture) {
        Some(inject) if !attr::arguments(inject).is_empty() => {
            let message = "`#[inject]` takes no arguments: write `#[inject] name: Type`";
            Err(Error::new(inject.bracket_token.span.join(), message))
        }
        _ => Ok(()),
    }
}

/// The error for a parameter of a function with `each` that is no fixture.
pub fn not_supplied(param: &FnArg) -> Error {
    let message = "with `each`, nothing can supply this parameter: use `DataDir`, `Case`, \
                   `TmpPath`, `TmpFactory`, or `#[inject]` on a `Fixture`";
    match param {
        FnArg::Typed(param) => Error::new(param.pat.span(), message),
        FnArg::Receiver(receiver) => Error::new(receiver.span(), message),
    }
}

fn check_case_without_each(param: &PatType, function: &Function) -> Result<()> {
    // Under another macro, such as rstest, it may be the user's own `Case`.
    let has_other_macro =
        function.attrs.iter().any(|attr| attr::could_make_test(attr) && !attr::is(attr, "test"));
    match param::unclaimed_type(param) {
        Some(name) if name == "Case" && !has_other_macro => {
            let message =
                r#"`Case` needs a pattern, as in `#[datadir(each = "tests/data/cases/*")]`"#;
            Err(Error::new(name.span(), message))
        }
        _ => Ok(()),
    }
}
