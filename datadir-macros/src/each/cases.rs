//! Lists the cases while the test is compiled.
//!
//! What is wrong with the data, and not with the source, is left for the extra test to report. A
//! compile error would stop every other test of a crate that is packaged without its data.

use std::path::{Path, PathBuf};

use datadir_common::cases::{CasePatterns, InvalidPattern, ListedCase, Selection};
use proc_macro2::Span;
use syn::{Error, LitStr};

use crate::options::Options;

const MOST_CASES: usize = 20_000;

pub struct Found {
    pub cases: Vec<ListedCase>,
    /// The `@file` lists that exist.
    pub list_files: Vec<PathBuf>,
    pub has_whole_lists: bool,
    /// Under `optional`: a folder that is missing or empty, as the pattern writes it.
    pub missing_or_empty_dir: Option<PathBuf>,
}

pub fn find(package: &Path, options: &Options) -> syn::Result<Found> {
    let values = |strings: &[LitStr]| strings.iter().map(LitStr::value).collect();
    let patterns = CasePatterns {
        each: values(&options.each),
        exclude: values(&options.exclude),
        ignore: values(&options.ignore),
        xfail: values(&options.xfail),
    };
    let selection =
        Selection::new(package, &patterns).map_err(|invalid| located(invalid, options))?;
    let missing_or_empty_dir =
        if options.is_optional { selection.missing_or_empty_dir() } else { None };
    let cases = match selection.listing() {
        Ok(listing) if missing_or_empty_dir.is_none() => listing.cases,
        _ => Vec::new(),
    };
    if cases.len() > MOST_CASES {
        let message = format!(
            "{} matches, and `each` takes at most {MOST_CASES}: narrow the pattern, or loop over \
             `datadir.glob(...)`",
            cases.len()
        );
        return Err(Error::new(options.each[0].span(), message));
    }
    let list_files = patterns.list_files().into_iter().map(|file| package.join(file));
    Ok(Found {
        cases,
        list_files: list_files.filter(|path| path.is_file()).collect(),
        has_whole_lists: selection.has_whole_lists(),
        missing_or_empty_dir,
    })
}

/// The error, at the string that caused it.
fn located(invalid: InvalidPattern, options: &Options) -> Error {
    let lists = [&options.each, &options.exclude, &options.ignore, &options.xfail];
    let string = lists.into_iter().flatten().find(|string| string.value() == invalid.text);
    Error::new(string.map_or_else(Span::call_site, LitStr::span), invalid.message)
}
