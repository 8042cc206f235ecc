//! Lists the cases of `each` at compile time.
//!
//! Problems with the data files, as opposed to the source code, are reported at run time by the
//! `added_since_build` test. A compile error would stop all the other tests from running in a crate
//! that is packaged without its data. However, having more than `MAX_CASES` cases is a compile
//! error.

use std::path::{Path, PathBuf};

use datadir_common::cases::{CasePatterns, InvalidPattern, ListedCase, Selection};
use proc_macro2::Span;
use syn::{Error, LitStr};

use crate::options::Options;

const MAX_CASES: usize = 20_000;

/// The cases and list files that exist at compile time.
pub struct FoundCases {
    pub cases: Vec<ListedCase>,
    /// The `@file` lists that exist.
    pub list_files: Vec<PathBuf>,
    /// Whether every `@file` list could be read and contains only valid entries.
    pub has_valid_lists: bool,
    /// The directory that a pattern starts with, as written in the pattern, if `optional` is set
    /// and that directory is missing or empty.
    pub missing_or_empty_dir: Option<PathBuf>,
}

pub fn find(package: &Path, options: &Options) -> syn::Result<FoundCases> {
    let values = |strings: &[LitStr]| strings.iter().map(LitStr::value).collect();
    let patterns = CasePatterns {
        each: values(&options.each),
        exclude: values(&options.exclude),
        ignore: values(&options.ignore),
        xfail: values(&options.xfail),
    };
    let selection =
        Selection::new(package, &patterns).map_err(|invalid| to_compile_error(invalid, options))?;
    let missing_or_empty_dir =
        if options.is_optional { selection.missing_or_empty_dir() } else { None };
    let cases = match selection.listing() {
        Ok(listing) if missing_or_empty_dir.is_none() => listing.cases,
        _ => Vec::new(),
    };
    if cases.len() > MAX_CASES {
        let message = format!(
            "`each` matches {} cases, but the limit is {MAX_CASES}\n\
             help: use a narrower pattern, or loop over `datadir.glob(...)` in a single test",
            cases.len()
        );
        return Err(Error::new(options.each[0].span(), message));
    }
    let list_files = patterns.list_files().into_iter().map(|file| package.join(file));
    Ok(FoundCases {
        cases,
        list_files: list_files.filter(|path| path.is_file()).collect(),
        has_valid_lists: selection.has_valid_lists(),
        missing_or_empty_dir,
    })
}

/// Converts the error into a compile error that points at the invalid string literal.
fn to_compile_error(invalid: InvalidPattern, options: &Options) -> Error {
    let lists = [&options.each, &options.exclude, &options.ignore, &options.xfail];
    let string = lists.into_iter().flatten().find(|string| string.value() == invalid.text);
    Error::new(string.map_or_else(Span::call_site, LitStr::span), invalid.message)
}
