//! Tests the methods that look up data. `tests/search_order.rs` tests the search order itself.

use crate::support::*;
use datadir_runtime::{DataDir, data_dir};

#[test]
fn the_root_option_overrides_the_environment_variable() {
    let sandbox = Sandbox::running(|| {
        assert_eq!(data_dir!().read_to_string("a"), "outside");
        assert_eq!(data_dir!().path("a"), sandbox_root().join("common files/a"));
        assert_eq!(data_dir!(root = "tests/own").read_to_string("a"), "own");
    });
    sandbox.root.put("common files/a", "outside");
    sandbox.put("tests/own/a", "own");
    sandbox.put("tests/data/a", "default");
    sandbox.command().env("DATADIR_ROOT", "../common files").passes();
}

#[test]
fn a_lookup_does_not_create_a_temp_dir() {
    let sandbox = Sandbox::running(|| {
        let _ = (data_dir!().path("a"), data_dir!().glob("*"), data_dir!().shared_dir());
        let copying = data_dir!(copy);
        assert!(copying.contains("a"));
        assert!(copying.source("a").is_file());
        assert!(copying.read("a") == b"a");
    });
    sandbox.put("tests/data/a", "a");
    sandbox.passes();
    assert_eq!(sandbox.root.join("tmp").names(), [""; 0]);
}

#[test]
#[cfg(unix)]
fn keys_may_be_nested_and_several_may_be_borrowed() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        let own = &datadir["a/own"];
        let shared = &datadir[std::path::PathBuf::from("./a//shared")];
        assert_eq!(own, package().join("tests/testsuite/files/lookup/a/own"));
        assert_eq!(shared.as_os_str(), package().join("tests/data/a/shared"));
        assert_eq!(datadir.path("a/"), package().join("tests/testsuite/files/lookup/a"));
        assert_eq!(
            datadir.path("link"),
            package().join("tests/data/link"),
            "symlinks must not be resolved"
        );
        assert_eq!(datadir.read("b/inner"), b"past a file");
    });
    sandbox.put("tests/testsuite/files/lookup/a/own", "");
    sandbox.put("tests/data/a/shared", "");
    sandbox.symlink("tests/data/link", "a/shared");
    sandbox.put("tests/testsuite/files/lookup/b", "");
    sandbox.put("tests/data/b/inner", "past a file");
    sandbox.passes();
}

#[test]
fn keys_that_could_escape_are_refused() {
    let datadir = data_dir!();
    for (key, why) in [
        ("", "it is empty"),
        (".", "use `dir()` or `shared_dir()`"),
        ("/etc/passwd", "it is an absolute path"),
        ("../lookup.rs", "`..`, which could lead out"),
        ("a/../input.txt", "`..`, which could lead out"),
    ] {
        let error = datadir.try_path(key).unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
        assert_eq!(panic_message(|| datadir.contains(key)), error);
        assert_eq!(panic_message(|| datadir.read(key)), error);
        assert_eq!(panic_message(|| datadir.overlay(key)), error);
    }
}

#[test]
#[cfg(unix)]
fn an_io_error_stops_the_search() {
    let sandbox = Sandbox::running(|| {
        for (key, cause) in [
            ("dangling", "cannot follow the symlink"),
            ("dangling/inner", "cannot follow the symlink"),
            ("loop", "cannot follow the symlink"),
            ("closed/inner", "Permission denied"),
        ] {
            let error = data_dir!().try_path(key).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
            assert!(error.contains("tests/testsuite/files/lookup/"), "{error}");
        }
        for pattern in ["dang*", "dangling/*", "dang*/inner", "dang*/"] {
            let error = data_dir!().try_glob(pattern).unwrap_err().to_string();
            assert!(error.contains("cannot follow"), "{error}");
        }
        assert!(
            data_dir!().try_glob("closed/*").unwrap_err().to_string().contains("Permission denied")
        );
        fn gone() -> datadir_runtime::Error {
            data_dir!().try_path("loop").unwrap_err()
        }
        assert!(
            gone().to_string().contains("tests/testsuite/files/lookup/gone to nowhere"),
            "{}",
            gone()
        );
    });
    for key in ["dangling/inner", "loop", "closed/inner"] {
        sandbox.join("tests/data").put(key, "less specific");
    }
    sandbox.symlink("tests/testsuite/files/lookup/dangling", "nowhere");
    sandbox.symlink("tests/testsuite/files/lookup/gone", "nowhere");
    sandbox.symlink("tests/testsuite/files/lookup/loop", "loop");
    chmod(sandbox.create_dir("tests/testsuite/files/lookup/closed"), 0);
    sandbox.passes();
}

#[test]
fn dir_and_shared_dir_return_existing_search_dirs() {
    Sandbox::run(|| {
        let datadir = data_dir!(root = "fx");
        assert!(panic_message(|| datadir.shared_dir()).starts_with("no shared data directory"));
        let first = package().create_dir("tests/fx");
        assert_eq!(datadir.shared_dir(), first);
        assert!(panic_message(|| datadir.dir()).starts_with("no data directory"));
        let last = package().create_dir("fx");
        assert_eq!(datadir.shared_dir(), last);
        for dir in [
            "fx/testsuite/files/lookup",
            "tests/fx/testsuite/files/lookup/dir_and_shared_dir_return_existing_search_dirs",
            "tests/testsuite/files/lookup",
        ] {
            let made = package().create_dir(dir);
            assert_eq!(datadir.dir(), made);
        }
    });
}

#[test]
fn glob_searches_every_level_and_sorts_by_key() {
    let sandbox = Sandbox::running(|| {
        let found =
            |pattern: &str| -> Vec<String> { data_dir!().glob(pattern).iter().map(read).collect() };
        assert_eq!(found("*.txt"), ["shared a", "own b", "shared c"]);
        assert_eq!(
            found("**/*.md"),
            ["deep", "top"],
            "`**` must not follow symlinks or enter hidden directories"
        );
        assert_eq!(found(".*.txt"), ["hidden"]);
        assert_eq!(found("[ac].t?t"), ["shared a", "shared c"]);
        for (pattern, why) in [
            ("*.png", "no test data matches \"*.png\""),
            ("*.txt/", "no test data matches"),
            ("[a", "is not valid"),
            ("../*", "without `..`"),
            ("/*", "must be a relative path"),
            ("", "does not name a file"),
        ] {
            assert!(panic_message(|| data_dir!().glob(pattern)).contains(why), "{pattern}");
        }
    });
    for (path, text) in [
        ("tests/data/a.txt", "shared a"),
        ("tests/data/b.txt", "shared b"),
        ("tests/data/c.txt", "shared c"),
        ("tests/testsuite/files/lookup/b.txt", "own b"),
        ("tests/data/.h.txt", "hidden"),
        ("tests/data/x/y/z.md", "deep"),
        ("tests/data/z.md", "top"),
        ("tests/data/.git/z.md", "hidden"),
    ] {
        sandbox.put(path, text);
    }
    #[cfg(unix)]
    sandbox.symlink("tests/data/x/round", "..");
    sandbox.passes();
}

#[test]
fn text_is_decoded_and_invalid_encodings_are_reported() {
    Sandbox::run(|| {
        let datadir = data_dir!();
        let data = package().create_dir("tests/data");
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            "\u{feff}é😀\r\nb\r".encode_utf16().flat_map(to_bytes).collect()
        };
        for bytes in [
            "é😀\nb\r".into(),
            "\u{feff}é😀\r\nb\r".into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ] {
            data.put("text", &bytes);
            assert_eq!(datadir.read_normalized("text"), "é😀\nb\r");
            assert_eq!(datadir.read("text"), bytes);
        }
        data.put("text", "\u{feff}a\r\n");
        assert_eq!(datadir.read_to_string("text"), "\u{feff}a\r\n");

        for (bytes, cause) in [
            (&b"one\ncaf\xe9"[..], "the byte 0xE9 at offset 7 (line 2) is not UTF-8"),
            (b"\xef\xbb\xbfa\xff", "at offset 4"),
            (b"\xff\xfea\0\x00\xd8a\0", "an unpaired surrogate at offset 4"),
            (b"\xff\xfea\0b", "an incomplete character at offset 4"),
            (b"\xff\xfe\0\0a\0\0\0", "at offset 0 indicates UTF-32"),
            (b"a\0b\0c\0", "every other byte from offset 1 is zero"),
        ] {
            let path = data.put("text", bytes);
            let message = panic_message(|| datadir.read_normalized("text"));
            assert!(message.contains(cause), "{message}");
            assert!(slashed(&message).contains(&slashed(path.to_str().unwrap())), "{message}");
        }
        data.put("text", b"caf\xe9");
        assert!(panic_message(|| datadir.read_to_string("text")).contains("at offset 3"));

        #[cfg(unix)]
        {
            data.fifo("pipe");
            assert!(panic_message(|| datadir.read("pipe")).contains("it is a FIFO"));
        }
        data.create_dir("dir");
        assert!(panic_message(|| datadir.read("dir")).contains("it is a directory"));
    });
}

#[test]
fn errors_and_handles_implement_the_standard_traits() {
    fn shareable<T: Clone + Send + Sync + std::fmt::Debug + std::panic::RefUnwindSafe>() {}
    shareable::<DataDir>();
    shareable::<datadir_runtime::TmpPath>();
    shareable::<datadir_runtime::TmpFactory>();
    shareable::<datadir_runtime::Case>();

    let error = || data_dir!().try_path("absent").unwrap_err();
    assert_eq!(format!("{:?}", error()), error().to_string());
    let boxed: Box<dyn std::error::Error + Send + Sync> = error().into();
    let io = std::io::Error::from(error());
    assert_eq!(io.kind(), std::io::ErrorKind::NotFound);
    assert_eq!(io.to_string(), boxed.to_string());
}

#[test]
fn a_glob_matches_dotfiles_only_with_an_explicit_dot() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!();
        let root = datadir.shared_dir();
        assert_eq!(datadir.glob("home/*"), [root.join("home/notes")]);
        assert_eq!(datadir.glob("home/.*"), [root.join("home/.config"), root.join("home/.rc")]);
        assert_eq!(datadir.glob("**/.rc"), [root.join("home/.rc")]);
        assert_eq!(datadir.glob("home/.config/**/.rc"), [root.join("home/.config/.rc")]);
    });
    for file in ["notes", ".rc", ".config/.rc"] {
        sandbox.put(format!("tests/data/home/{file}"), "");
    }
    sandbox.passes();
}

#[test]
fn a_root_of_dot_makes_keys_relative_to_the_package() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(root = ".");
        assert_eq!(datadir.read_to_string("examples/demo.toml"), "demo");
        assert_eq!(datadir.shared_dir(), package());
        assert!(!datadir.contains("shared.txt"));
    });
    sandbox.put("examples/demo.toml", "demo");
    sandbox.put("tests/data/shared.txt", "");
    sandbox.passes();
}
