//! Works out which directories are named after a test's source file and inline modules.
//!
//! This only uses `file!()` and `module_path!()`, because the source files may be absent at run
//! time.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The parts of a test's source location that determine its search directories.
#[derive(Debug, PartialEq)]
pub(crate) struct SourceFile {
    /// The path of the file without `.rs`, relative to the package if possible. For example, both
    /// `tests/it/cli.rs` and `tests/it/cli/mod.rs` become `tests/it/cli`.
    pub file: PathBuf,
    /// `file` without its first component, such as `it/cli`. The source file's data has this path
    /// below a shared root. If the file is outside the package or at the package's top level, this
    /// is only the last component.
    pub scope: PathBuf,
    /// The inline modules that enclose the test, as a relative path.
    pub modules: PathBuf,
}

impl SourceFile {
    pub fn new(path: &Path, module_path: &str) -> Self {
        let mut modules = module_path.split("::").map(without_raw_prefix);
        let crate_name = modules.next().unwrap_or_default();
        let modules: Vec<&str> = modules.collect();

        let mut file = path.with_extension("");
        let names: Vec<OsString> = file.iter().map(Into::into).collect();
        if uses_parent_dir(&names) {
            file.pop();
        }
        let own = count_own_modules(module_names(&names, crate_name), &modules);
        Self { scope: scope_of(&file), file, modules: modules[own..].iter().collect() }
    }
}

/// Returns whether the file uses its parent directory as its data directory, as `x/mod.rs` and
/// `tests/x/main.rs` do.
fn uses_parent_dir(names: &[OsString]) -> bool {
    match names {
        // Cargo compiles `tests/mod.rs` as a test binary named `mod`.
        [first, _] if first == "tests" => false,
        [first, _, main] if first == "tests" && main == "main" => true,
        [.., _, last] => last == "mod",
        _ => false,
    }
}

fn scope_of(file: &Path) -> PathBuf {
    let is_outside = file.has_root() || file.starts_with("..");
    if is_outside || file.iter().count() < 2 {
        return file.file_name().unwrap_or_default().into();
    }
    file.iter().skip(1).collect()
}

/// Returns how many of the leading `modules` correspond to the file, as opposed to inline modules.
///
/// That is the longest prefix of `modules` that is a suffix of the file's path. For
/// `src/net/http.rs` and `net::http::tests`, the result is 2.
fn count_own_modules(mut names: &[OsString], modules: &[&str]) -> usize {
    if let [dirs @ .., last] = names {
        if last == "mod" {
            names = dirs;
        }
    }
    for count in (1..=names.len().min(modules.len())).rev() {
        let end = &names[names.len() - count..];
        if end.iter().zip(modules).all(|(name, module)| same_name(name, module)) {
            return count;
        }
    }
    0
}

/// Returns the components of a file's path that can be module names.
///
/// For `src/net/http.rs`, they are `net` and `http`. For `tests/suite/cli.rs`, they are `suite` and
/// `cli`, because `tests/suite.rs` may contain `mod suite { mod cli; }`.
fn module_names<'a>(names: &'a [OsString], crate_name: &str) -> &'a [OsString] {
    let starting_at_crate = match names {
        [src, bin, rest @ ..] if src == "src" && bin == "bin" && !rest.is_empty() => {
            if !same_name(&rest[0], crate_name) {
                // The crate has a different name, so `bin` may be an ordinary module.
                return &names[1..];
            }
            rest
        }
        [src, root] if src == "src" && (root == "lib" || root == "main") => return &[],
        [src, rest @ ..] if src == "src" => return rest,
        [first, rest @ ..] if first == "tests" || first == "benches" || first == "examples" => rest,
        _ => return names,
    };
    match starting_at_crate {
        [target, main] if same_name(target, crate_name) && main == "main" => &[],
        [target] if same_name(target, crate_name) => &[],
        other => other,
    }
}

fn same_name(file: &OsString, module: &str) -> bool {
    file.to_string_lossy().replace('-', "_") == module
}

fn without_raw_prefix(identifier: &str) -> &str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
}

/// Returns the name of the function that contains an item, given the item's `type_name`.
pub(crate) fn enclosing_function(item: &'static str) -> &'static str {
    let (mut path, _) = split_last(item);
    loop {
        let (outer, last) = split_last(without_generics(path));
        let is_closure = last.starts_with('{');
        if !is_closure {
            return without_raw_prefix(last);
        }
        path = outer;
    }
}

/// Splits `a::b::c` into `a::b` and `c`.
fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once("::").unwrap_or(("", path))
}

/// Removes trailing generic arguments, so `a::b<c::D>` becomes `a::b`.
fn without_generics(path: &str) -> &str {
    if !path.ends_with('>') {
        return path;
    }
    let mut depth = 0;
    for (index, letter) in path.char_indices().rev() {
        match letter {
            '>' => depth += 1,
            '<' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return &path[..index];
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_scopes_and_inline_modules() {
        for (path, module_path, file, scope, modules) in [
            ("tests/two.rs", "two::class", "tests/two", "two", "class"),
            ("tests/two.rs", "two::two", "tests/two", "two", "two"),
            ("tests/a-b.rs", "a_b::a_b::r#type", "tests/a-b", "a-b", "a_b type"),
            ("tests/v1.2.rs", "renamed::inner", "tests/v1.2", "v1.2", "inner"),
            ("tests/two.rs", "renamed::two::inner", "tests/two", "two", "inner"),
            ("tests/mod.rs", "r#mod::inner", "tests/mod", "mod", "inner"),
            ("tests/it/main.rs", "it::it", "tests/it", "it", "it"),
            ("tests/it/it.rs", "it::it::inner", "tests/it/it", "it/it", "inner"),
            ("tests/it/cli.rs", "it::it::cli::flags", "tests/it/cli", "it/cli", "flags"),
            ("tests/it/cli/mod.rs", "it::cli::flags", "tests/it/cli", "it/cli", "flags"),
            ("tests/common/mod.rs", "two::common", "tests/common", "common", ""),
            ("src/lib.rs", "app::tests", "src/lib", "lib", "tests"),
            ("src/main.rs", "app::main", "src/main", "main", "main"),
            ("src/app.rs", "app::app::tests", "src/app", "app", "tests"),
            ("src/type.rs", "app::r#type::tests", "src/type", "type", "tests"),
            ("src/net/http.rs", "app::net::http::http", "src/net/http", "net/http", "http"),
            ("src/net/tests.rs", "app::net::tests", "src/net/tests", "net/tests", ""),
            ("src/bin/tool.rs", "tool::tool", "src/bin/tool", "bin/tool", "tool"),
            ("src/bin/read.rs", "app::bin::read::tests", "src/bin/read", "bin/read", "tests"),
            ("lib.rs", "app::tests", "lib", "lib", "tests"),
            ("src/imp/unix.rs", "app::sys::tests", "src/imp/unix", "imp/unix", "sys tests"),
            ("../common/util.rs", "app::util::tests", "../common/util", "util", "tests"),
        ] {
            let modules = modules.split_whitespace().collect();
            let expected = SourceFile { file: file.into(), scope: scope.into(), modules };
            assert_eq!(
                SourceFile::new(Path::new(path), module_path),
                expected,
                "{path} as {module_path}"
            );
        }
    }

    #[test]
    fn the_enclosing_function_is_the_innermost_named_one() {
        for item in [
            "app::load::here",
            "app::tests::r#load::{{closure}}::{{closure}}::here",
            "app::load<app::Thing<u8>>::here",
            "<app::Db as app::Fixture>::load::here",
        ] {
            assert_eq!(enclosing_function(item), "load", "{item}");
        }
    }
}
