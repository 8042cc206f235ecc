//! Checks that the attribute preserves the meaning of various signatures, bodies and modules.

use std::process::{ExitCode, Termination};

use datadir_runtime::{DataDir, Fixture, TestContext, TmpFactory, TmpPath, datadir};

use crate::support::{Sandbox, assert_panics_with};

fn is_copy(datadir: &DataDir) -> bool {
    datadir.path("input.txt") != datadir.source("input.txt")
}

struct Pair(u8, String);

impl Fixture for Pair {
    fn setup(test: &TestContext) -> Self {
        Self(7, test.name().to_owned())
    }
}

impl<T: Fixture, U: Default> Fixture for Generic<T, U> {
    fn setup(test: &TestContext) -> Self {
        Self(T::setup(test), U::default())
    }
}

struct Generic<T, U>(T, U);

#[datadir]
#[test]
#[allow(clippy::type_complexity)]
fn a_parameter_can_have_any_name_pattern_or_type_path(
    files: &datadir_runtime::DataDir,
    _: TmpPath,
    #[allow(unused_variables)] unused: &'_ ::datadir_runtime::TmpFactory,
    #[inject] self::Pair(number, ref name): Pair,
    #[inject] pair: &mut Pair,
    #[inject] mut generic: Generic<TmpFactory, Vec<fn(u8, u8) -> u8>>,
    #[cfg(any())] absent: DataDir,
) {
    pair.0 += 1;
    generic.1.push(u8::max);
    assert!(files.contains("input.txt") && generic.0.base().is_dir());
    assert_eq!(
        (number, pair.0, name.as_str()),
        (7, 8, "a_parameter_can_have_any_name_pattern_or_type_path")
    );
}

#[datadir]
#[test]
fn a_body_can_use_the_question_mark_and_return(
    datadir: DataDir,
) -> Result<(), Box<dyn std::error::Error>> {
    if std::fs::read(datadir.try_path("input.txt")?)? == b"shared\n" {
        return Ok(());
    }
    Err("wrong contents".into())
}

#[datadir]
#[test]
fn a_test_can_return_an_exit_code(datadir: DataDir) -> ExitCode {
    ExitCode::from(u8::from(!datadir.contains("input.txt")))
}

#[datadir]
#[test]
fn a_test_can_return_impl_termination(datadir: DataDir) -> impl Termination {
    datadir.try_path("input.txt").map(drop)
}

/// This mainly checks that the code compiles. rstest's `#[fixture]` makes the function callable.
#[test]
fn a_body_that_always_panics_compiles() {
    #[datadir]
    #[rstest::fixture]
    fn body(_datadir: DataDir) -> impl Termination {
        panic!("only diverges")
    }
    // Use a child process, because this run's journal would record the panic as a failed test.
    Sandbox::run(|| assert_panics_with("only diverges", || body().report()));
}

#[datadir]
#[test]
fn a_return_type_can_contain_impl_trait(
    datadir: DataDir,
) -> Result<(), impl std::fmt::Debug + Send> {
    datadir.try_path("input.txt").map(drop)
}

#[datadir]
#[test]
fn the_body_keeps_its_line_numbers_and_variable_names(datadir: DataDir) {
    #![allow(unused_variables)]
    let (test, fixture0, value) = (1, 2, 3);
    assert_eq!((std::panic::Location::caller().line(), line!()), (LINE + 1, LINE + 1));
    assert!(datadir.contains("input.txt"));
}
const LINE: u32 = line!() - 4;

macro_rules! generate {
    ($(#[$meta:meta])* $vis:vis $name:ident($parameter:pat_param, $type:ty) -> $result:ty $body:block, $($option:tt)*) => {
        #[datadir($($option)*)]
        $(#[$meta])*
        $vis fn $name($parameter: $type) -> $result $body
    };
}

generate!(#[test] pub(crate) from_fragments(d, &DataDir) -> () { assert!(is_copy(d)) }, copy = "once");

macro_rules! in_module {
    ($root:literal, $sum:expr, $($item:item)*) => {
        #[datadir(root = $root, copy)]
        mod from_items {
            use super::*;
            $($item)*
            #[test]
            fn expression_fragments_keep_their_precedence(_: DataDir) {
                assert_eq!($sum * 2, 6);
            }
        }
    };
}

in_module!(
    "tests/data",
    1 + 2,
    #[test]
    fn copies(d: DataDir) {
        assert!(is_copy(&d))
    }
);

#[datadir(copy, root = "tests/data")]
mod module {
    //! An inner attribute.
    use super::*;

    const UNTOUCHED: std::ops::Range<u8> = std::ops::Range { start: 1, end: 2 };

    #[inline]
    #[cfg_attr(test, allow(unused))]
    fn helper(datadir: &DataDir) -> bool {
        is_copy(datadir)
    }

    #[test]
    fn inherits(datadir: DataDir) {
        assert!(helper(&datadir));
    }

    #[cfg_attr(all(), tokio::test)]
    async fn conditional(datadir: DataDir) {
        assert!(helper(&datadir));
    }

    #[test]
    fn plain() {
        assert_eq!(UNTOUCHED.len(), 1);
    }

    #[datadir(copy = false)]
    #[test]
    fn overrides_copy(datadir: DataDir) {
        assert!(!helper(&datadir));
    }

    #[test]
    #[datadir(root = "other")]
    fn overrides_root(datadir: DataDir) {
        assert!(datadir.search_dirs().last().unwrap().ends_with("other"));
    }

    #[cfg_attr(all(), datadir(copy = false))]
    #[test]
    fn cfg_attr_options_apply_if_the_condition_is_true(datadir: DataDir) {
        assert!(!helper(&datadir) && datadir.search_dirs().len() == 9);
    }

    #[cfg_attr(any(), datadir(copy = false))]
    #[test]
    fn cfg_attr_options_do_not_apply_if_the_condition_is_false(datadir: DataDir) {
        assert!(helper(&datadir));
    }

    pub mod nested {
        #[test]
        fn inherits(datadir: datadir_runtime::DataDir) {
            assert!(super::helper(&datadir));
            assert!(datadir.search_dirs()[0].ends_with("signatures/module/nested/inherits"));
        }
    }

    #[datadir(copy = false)]
    mod nested_override {
        #[test]
        fn inherits(datadir: datadir_runtime::DataDir) {
            assert!(!super::helper(&datadir));
        }
    }
}

#[allow(non_upper_case_globals)]
mod beside_constants {
    const test: u8 = 1;
    const value: u8 = 2;
    const fixture0: u8 = 3;

    #[datadir_runtime::datadir]
    #[test]
    fn generated_variables_do_not_clash_with_constants(
        _: datadir_runtime::DataDir,
    ) -> Result<(), u8> {
        let sum = test + value;
        if sum == fixture0 { Ok(()) } else { Err(sum) }
    }
}
