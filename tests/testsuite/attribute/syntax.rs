//! Tests valid Rust syntax that a macro could easily misinterpret. Most of these tests only need to
//! compile, and to mean the same as they would without the attribute.

use std::fmt::Debug;

use datadir_runtime::{Case, DataDir, datadir};

use crate::support::*;

macro_rules! with_fragments {
    ($ok:expr, $sum:expr, $negative:literal, $reference:ty, $either:pat, $condition:meta) => {
        #[datadir]
        #[test]
        fn fragments_keep_their_meaning_after_an_inner_attribute(_: DataDir) {
            #![allow(unused)]
            let is_bad = !$ok;
            let twice = $sum * 2;
            let &$either = &2_u8 else { panic!("no match") };
            assert_eq!((is_bad, twice), (true, 6));
        }

        #[datadir]
        #[rstest::rstest]
        #[case($sum * 2)]
        fn fragments_keep_their_meaning_in_the_signature(
            #[case] twice: usize,
            #[values([0; $sum * 2])] array: [u8; $sum * 2],
            datadir: $reference,
        ) {
            assert_eq!((twice, array.len()), (6, 6));
            assert!(datadir.contains("input.txt"));
        }

        #[datadir]
        mod in_a_module {
            use super::*;

            struct Number<const N: i8>;

            const BAD: bool = !$ok;
            const NESTED: [usize; 1] = [($sum * 2)];
            const GENERIC: Option<Number<$negative>> = None;

            #[cfg_attr($condition, test)]
            fn constants_keep_their_values(_: DataDir) {
                assert_eq!((BAD, NESTED, GENERIC.is_none()), (true, [6], true));
            }
        }
    };
}

with_fragments!(1u8 == 2, 1 + 2, -1, &DataDir, 1 | 2, all());

#[datadir]
#[test]
#[allow(unused_parens)]
fn a_parameter_can_have_attributes_and_parentheses(
    #[cfg_attr(windows, allow(unused_variables))] first: DataDir,
    #[cfg_attr(all(), cfg(any()))] absent: &DataDir,
    second: (DataDir),
    third: &(DataDir),
) {
    assert!([&first, &second, third].iter().all(|datadir| datadir.contains("input.txt")));
}

#[datadir]
#[test]
fn impl_trait_can_be_nested_in_the_return_type(
    datadir: DataDir,
) -> Result<(), (impl Debug, [impl Debug; 1])> {
    datadir.try_path("input.txt").map(drop).map_err(|error| (error, [0]))
}

#[datadir(copy, golden = "tests/data", flat)]
mod module {
    use super::*;

    struct Braces<const N: u8>;

    #[cfg_attr(all(), cfg_attr(all(), inline, test))]
    fn a_test_attribute_is_found_in_nested_cfg_attr(datadir: DataDir) {
        assert_ne!(datadir.path("input.txt"), datadir.source("input.txt"));
    }

    #[test]
    fn a_signature_can_contain_braces(datadir: DataDir) -> Result<(), u8>
    where
        Braces<{ 1 + 1 }>: Sized,
    {
        if datadir.contains("input.txt") { Ok(()) } else { Err(1) }
    }

    /// This test must not inherit `flat` from the module, because `flat` is an error with `each`.
    #[datadir(each = "tests/data/input.txt")]
    #[test]
    fn a_parameter_removed_by_cfg_is_allowed(case: Case, #[cfg(any())] other: u8) {
        assert_eq!(case.name(), "input");
    }
}

#[datadir(each = "tests/data/input.txt")]
#[test]
fn inner_should_panic(case: Case) {
    #![should_panic(expected = "input")]
    panic!("{}", case.name());
}

#[datadir(each = "tests/data/input.txt")]
#[test]
fn inner_ignore(case: Case) {
    #![ignore = "shows that the attribute is passed on"]
    assert_eq!(case.name(), "input");
}

#[test]
fn an_inner_ignore_applies_to_every_case() {
    Sandbox::new().tests("inner_ignore::").passes().says("0 passed; 0 failed; 2 ignored");
}
