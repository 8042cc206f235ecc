//! Test names for the cases of `each`.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use proc_macro2::{Ident, Span};

/// Of every edition, since the names must be valid in the user's.
const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// A distinct name for each path. It depends on the other paths only where two would be the same.
pub fn of_cases(paths: &[&Path], reserved: &str) -> Vec<Ident> {
    let wishes: Vec<String> = paths.iter().map(|path| identifier(path)).collect();
    let mut counts = HashMap::from([(reserved, 1)]);
    for wish in &wishes {
        *counts.entry(wish).or_default() += 1;
    }
    let mut taken: HashSet<String> = counts.keys().map(|wish| (*wish).to_owned()).collect();
    let name = |(path, wish): (&&Path, &String)| {
        let is_verbatim = path.as_os_str() == wish.as_str() && wish != reserved;
        if counts[wish.as_str()] == 1 || is_verbatim {
            return Ident::new(wish, Span::call_site());
        }
        let mut name = format!("{wish}_{:06x}", hash(path) & 0xff_ffff);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        Ident::new(&name, Span::call_site())
    };
    paths.iter().zip(&wishes).map(name).collect()
}

fn identifier(path: &Path) -> String {
    // `is_alphanumeric` keeps to the Unicode version that this compiler knows.
    let is_allowed = |c: char| c.is_alphanumeric() && unicode_ident::is_xid_continue(c);
    let mut name: String =
        path.to_string_lossy().chars().map(|c| if is_allowed(c) { c } else { '_' }).collect();
    if !name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) {
        name.insert(0, '_');
    }
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        name.push('_');
    }
    // The compiler normalises identifiers, so two spellings of a letter may be one name.
    Ident::new(&name, Span::call_site()).to_string()
}

/// FNV-1a: the same on every system and in every release, as users filter by these names.
fn hash(path: &Path) -> u32 {
    let bytes = path.iter().flat_map(|name| name.as_encoded_bytes().iter().chain(b"/"));
    bytes.fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
