//! A test's source file and inline modules, worked out from text alone: the `.rs` files may be absent.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Debug, PartialEq)]
pub(crate) struct SourceFile {
    /// The file without `.rs`, where `x/mod.rs` counts as `x.rs`. Relative to the package if it can be.
    pub file: PathBuf,
    /// The same without its top folder: its place below a shared root.
    pub scope: PathBuf,
    /// The modules written inline in the file, as folders.
    pub modules: PathBuf,
}

impl SourceFile {
    pub fn new(path: &Path, module_path: &str) -> Self {
        let mut modules = module_path.split("::").map(plain);
        let crate_name = modules.next().unwrap_or_default();
        let modules: Vec<&str> = modules.collect();

        let mut file = path.with_extension("");
        let names: Vec<OsString> = file.iter().map(Into::into).collect();
        if stands_for_its_dir(&names) {
            file.pop();
        }
        let own = count_own_modules(module_names(&names, crate_name), &modules);
        Self { scope: scope_of(&file), file, modules: modules[own..].iter().collect() }
    }
}

/// True of `x/mod.rs` and of `tests/x/main.rs`.
fn stands_for_its_dir(names: &[OsString]) -> bool {
    match names {
        // Cargo compiles this one as a test named `mod`.
        [top, _] if top == "tests" => false,
        [top, _, main] if top == "tests" && main == "main" => true,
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

/// How many of the modules are the file itself: the longest start of them that ends the file's path.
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

/// The names in a file's path that can be modules: `net` and `http` in `src/net/http.rs`. In
/// `tests/it/cli.rs`, `it` can be one too, as `tests/it.rs` may say `mod it { mod cli; }`.
fn module_names<'a>(names: &'a [OsString], crate_name: &str) -> &'a [OsString] {
    let below_target_dir = match names {
        [src, bin, rest @ ..] if src == "src" && bin == "bin" && !rest.is_empty() => {
            if !same_name(&rest[0], crate_name) {
                // `bin` may be an ordinary module.
                return &names[1..];
            }
            rest
        }
        [src, root] if src == "src" && (root == "lib" || root == "main") => return &[],
        [src, rest @ ..] if src == "src" => return rest,
        [top, rest @ ..] if top == "tests" || top == "benches" || top == "examples" => rest,
        _ => return names,
    };
    match below_target_dir {
        [target, main] if same_name(target, crate_name) && main == "main" => &[],
        [target] if same_name(target, crate_name) => &[],
        other => other,
    }
}

fn same_name(file: &OsString, module: &str) -> bool {
    file.to_string_lossy().replace('-', "_") == module
}

fn plain(identifier: &str) -> &str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
}

/// The function that an item is written in, from the item's `type_name`.
pub(crate) fn enclosing_function(item: &'static str) -> &'static str {
    let (mut path, _) = split_last(item);
    loop {
        let (outer, last) = split_last(without_generics(path));
        let is_closure = last.starts_with('{');
        if !is_closure {
            return plain(last);
        }
        path = outer;
    }
}

/// `a::b` and `c` for `a::b::c`.
fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once("::").unwrap_or(("", path))
}

/// `a::b` for `a::b<c::D>`.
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
