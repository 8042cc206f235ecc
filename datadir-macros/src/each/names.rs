//! Generates test names for the cases of `each`.

use std::collections::HashMap;
use std::path::Path;

use proc_macro2::{Ident, Span};

/// The keywords of all editions, because the names must be valid in whichever one the user chose.
const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// Returns a unique test name for each path, such as `a_b_txt` for `a/b.txt`. No name is equal to
/// `reserved`. A name gets a hash of its path as a suffix only if it would otherwise collide.
pub fn of_cases(paths: &[&Path], reserved: &str) -> Vec<Ident> {
    let preferred_names: Vec<String> = paths.iter().map(|path| identifier(path)).collect();
    // This maps each name that is taken to the number of times that it is wanted.
    let mut counts: HashMap<String, usize> = HashMap::new();
    counts.entry(reserved.to_owned()).or_insert(1);
    for preferred in &preferred_names {
        *counts.entry(preferred.clone()).or_insert(0) += 1;
    }
    let name = |(path, preferred): (&&Path, &String)| {
        // The paths `a_b` and `a-b` both prefer the name `a_b`. The path that is already spelled
        // that way gets it, and the other path gets a suffix.
        let is_verbatim = path.as_os_str() == preferred.as_str() && preferred != reserved;
        if counts[preferred] == 1 || is_verbatim {
            return Ident::new(preferred, Span::call_site());
        }
        let mut name = format!("{preferred}_{:06x}", hash(path) & 0xff_ffff);
        while counts.contains_key(&name) {
            name.push('_');
        }
        counts.entry(name.clone()).or_insert(1);
        Ident::new(&name, Span::call_site())
    };
    paths.iter().zip(&preferred_names).map(name).collect()
}

fn identifier(path: &Path) -> String {
    // `unicode_ident` may know a newer Unicode version than the compiler does. `is_alphanumeric`
    // limits the name to the compiler's version.
    let is_allowed = |c: char| c.is_alphanumeric() && unicode_ident::is_xid_continue(c);
    let mut name: String =
        path.to_string_lossy().chars().map(|c| if is_allowed(c) { c } else { '_' }).collect();
    if !name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) {
        name.insert(0, '_');
    }
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        name.push('_');
    }
    // The compiler normalizes identifiers, so two encodings of `é` are the same name. Normalize the
    // name here too, by way of `Ident`, so that the caller detects such a collision.
    Ident::new(&name, Span::call_site()).to_string()
}

/// Hashes a path with 32-bit FNV-1a. The result must be the same on every platform and in every
/// release, because users filter tests by these names.
fn hash(path: &Path) -> u32 {
    let bytes = path.iter().flat_map(|name| name.as_encoded_bytes().iter().chain(b"/"));
    bytes.fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
