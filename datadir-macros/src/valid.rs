//! Checks that the macros are used correctly, and reports mistakes as compile errors.

use proc_macro2::{Span, TokenTree};
use syn::spanned::Spanned;
use syn::{Error, FnArg, PatType, Result};

use crate::body::INVOCATION;
use crate::function::Function;
use crate::options::{Options, REQUIRE_EACH};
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

/// Checks the options of a function-like macro such as `data_dir!`.
pub fn check_macro(options: &Options) -> Result<()> {
    for name in ["each"].into_iter().chain(REQUIRE_EACH) {
        forbid(
            options,
            name,
            "`each` and its related options can only be used with the `#[datadir]` attribute\n\
             help: loop over `data_dir!().glob(...)` instead",
        )?;
    }
    check_flat(options)
}

/// Returns an error that points at the option `name`, if that option is set.
fn forbid(options: &Options, name: &str, message: &str) -> Result<()> {
    match options.span_of(name) {
        Some(span) => Err(Error::new(span, message)),
        None => Ok(()),
    }
}

fn check_attributes(function: &Function) -> Result<()> {
    if !function.attrs.iter().any(attr::could_make_test) {
        let message = "`#[datadir]` must be followed by a test attribute\n\
                       help: write `#[datadir]`, then `#[test]`\n\
                       help: in a helper function, take a `&DataDir` or call `data_dir!()` instead";
        return Err(Error::new(Span::call_site(), message));
    }
    if let Some(again) = function.attrs.iter().find(|attr| attr::is_datadir(&attr.meta)) {
        let message = "`#[datadir]` is applied more than once\n\
                       help: put all the options in a single attribute";
        return Err(Error::new(again.bracket_token.span.join(), message));
    }
    if is_expanded_already(function) {
        let message = "`#[datadir]` is applied more than once\n\
                       help: a module's `#[datadir]` recognizes the attribute on a function only \
                       by the name `datadir`, so do not rename it";
        return Err(Error::new(Span::call_site(), message));
    }
    Ok(())
}

/// Returns `true` if the body starts with the generated `let` that binds the invocation.
fn is_expanded_already(function: &Function) -> bool {
    let is_equals =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == '=');
    let start = function.body.stream().into_iter().take_while(|tree| !is_equals(tree));
    fragments::mentions(start.collect(), INVOCATION)
}

fn check_options(function: &Function, options: &Options) -> Result<()> {
    let message = "`scoped` can only be used with `tmp_path!` and `data_dir!`\n\
                   help: remove `scoped`, because `#[datadir]` already deletes the temporary \
                   directory of a test that passes";
    forbid(options, "scoped", message)?;
    if !options.has_each() {
        for name in REQUIRE_EACH {
            let mut message = format!(
                "`{name}` can only be used together with `each`\nhelp: add `each` or remove `{name}`"
            );
            if name == "ignore" {
                message += "\nhelp: to ignore the whole test, write `#[ignore]`";
            }
            forbid(options, name, &message)?;
        }
    }
    if function.has_attr("should_panic") {
        let message = "`xfail` cannot be used with `#[should_panic]`\nhelp: remove one of them";
        forbid(options, "xfail", message)?;
    }
    Ok(())
}

fn check_flat(options: &Options) -> Result<()> {
    if options.is_flat && options.has_each() {
        let message = "`flat` cannot be used with `each`, which stores golden files under each \
                       case's relative path\n\
                       help: remove `flat`";
        forbid(options, "flat", message)?;
    }
    if options.is_flat && options.golden.is_none() {
        let message = "`flat` requires the `golden` option\n\
                       help: set a directory, as in `golden = \"tests/expected\", flat`";
        forbid(options, "flat", message)?;
    }
    Ok(())
}

fn check_parameter(param: &FnArg, function: &Function, options: &Options) -> Result<()> {
    if let Some(fixture) = param::as_fixture(param, options.has_each()) {
        return check_inject(fixture);
    }
    match param {
        // The parameter has a `cfg`, so only the compiler knows whether it exists.
        FnArg::Typed(param) if !param::cfg_attrs(param).is_empty() => Ok(()),
        _ if options.has_each() => Err(not_a_fixture_error(param)),
        FnArg::Typed(param) => check_case_without_each(param, function),
        FnArg::Receiver(_) => Ok(()),
    }
}

fn check_inject(fixture: &PatType) -> Result<()> {
    match param::inject_attr(fixture) {
        Some(inject) if !attr::arguments(inject).is_empty() => {
            let message = "`#[inject]` takes no arguments\nhelp: write `#[inject] name: Type`";
            Err(Error::new(inject.bracket_token.span.join(), message))
        }
        _ => Ok(()),
    }
}

/// Returns the error for a parameter that is not a fixture, in a function that uses `each`.
pub fn not_a_fixture_error(param: &FnArg) -> Error {
    let message = "every parameter of a test that uses `each` must be a fixture\n\
                   help: use `DataDir`, `Case`, `TmpPath` or `TmpFactory`, or add `#[inject]` to \
                   a parameter whose type implements `Fixture`";
    match param {
        FnArg::Typed(param) => Error::new(param.pat.span(), message),
        FnArg::Receiver(receiver) => Error::new(receiver.span(), message),
    }
}

fn check_case_without_each(param: &PatType, function: &Function) -> Result<()> {
    // With another macro, such as rstest, the type may be the user's own `Case`.
    let has_other_macro =
        function.attrs.iter().any(|attr| attr::could_make_test(attr) && !attr::is(attr, "test"));
    match param::unclaimed_type(param) {
        Some(name) if name == "Case" && !has_other_macro => {
            let message = "a `Case` parameter requires the `each` option\n\
                           help: add a pattern, as in `#[datadir(each = \"tests/data/cases/*\")]`";
            Err(Error::new(name.span(), message))
        }
        _ => Ok(()),
    }
}
