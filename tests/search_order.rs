//! Tests the search order for a source file directly in `tests/`, which is where most users put
//! their tests. No module of `testsuite` is located there, so this is a separate test binary.

#[path = "testsuite/support/mod.rs"]
mod support;

use std::fs;
use std::path::{self, PathBuf};

use datadir_runtime::{DataDir, data_dir, datadir};
use support::{CHECKOUT, PathExt, Run, Sandbox, is_child, package, slashed};

fn order(datadir: &DataDir) -> Vec<String> {
    let checkout = path::absolute(CHECKOUT).unwrap();
    let package = if is_child() { package() } else { checkout };
    let shown =
        |dir: &PathBuf| slashed(dir.strip_prefix(&package).unwrap_or(dir).to_str().unwrap());
    datadir.search_dirs().iter().map(shown).collect()
}

/// Creates the key at every level, then repeatedly checks that the first level wins and removes it.
fn each_level_wins_in_turn(datadir: &DataDir, levels: &[&str]) {
    assert_eq!(order(datadir), levels);
    if !is_child() {
        Sandbox::new().command().passes().says("1 passed");
        return;
    }
    for level in levels {
        package().join(level).put("key.txt", level);
    }
    for level in levels {
        assert_eq!(datadir.read_to_string("key.txt"), *level);
        assert_eq!(&datadir["key.txt"], package().join(level).join("key.txt"));
        fs::remove_file(datadir.path("key.txt")).unwrap();
    }
    assert!(!datadir.contains("key.txt"));
}

#[datadir]
#[test]
fn a_top_level_test_searches_five_dirs(datadir: DataDir) {
    let levels = [
        "tests/search_order/a_top_level_test_searches_five_dirs",
        "tests/search_order",
        "tests/data/search_order/a_top_level_test_searches_five_dirs",
        "tests/data/search_order",
        "tests/data",
    ];
    each_level_wins_in_turn(&datadir, &levels);
}

mod class {
    use super::*;

    #[datadir]
    #[test]
    fn a_test_in_a_module_searches_seven_dirs(datadir: DataDir) {
        let levels = [
            "tests/search_order/class/a_test_in_a_module_searches_seven_dirs",
            "tests/search_order/class",
            "tests/search_order",
            "tests/data/search_order/class/a_test_in_a_module_searches_seven_dirs",
            "tests/data/search_order/class",
            "tests/data/search_order",
            "tests/data",
        ];
        each_level_wins_in_turn(&datadir, &levels);
    }
}

#[datadir(root = "fixtures")]
#[test]
fn a_custom_root_is_searched_in_tests_and_in_the_package(datadir: DataDir) {
    let levels = [
        "tests/search_order/a_custom_root_is_searched_in_tests_and_in_the_package",
        "tests/search_order",
        "tests/fixtures/search_order/a_custom_root_is_searched_in_tests_and_in_the_package",
        "tests/fixtures/search_order",
        "tests/fixtures",
        "fixtures/search_order/a_custom_root_is_searched_in_tests_and_in_the_package",
        "fixtures/search_order",
        "fixtures",
    ];
    each_level_wins_in_turn(&datadir, &levels);
}

mod search_order {
    mod r#type {
        use crate::*;

        #[datadir]
        #[test]
        fn r#match(datadir: DataDir) {
            assert_eq!(order(&datadir)[0], "tests/search_order/search_order/type/match");
            assert_eq!(order(&data_dir!()), order(&datadir));
        }
    }
}

#[test]
fn the_macro_is_scoped_to_the_function_that_it_is_written_in() {
    struct Loader;
    impl Loader {
        fn method<T>(_: T) -> DataDir {
            [()].map(|()| data_dir!())[0].clone()
        }
    }
    fn helper() -> DataDir {
        data_dir!()
    }
    assert_eq!(order(&helper())[0], "tests/search_order/helper");
    assert_eq!(order(&Loader::method(vec![0_u8]))[0], "tests/search_order/method");
}
