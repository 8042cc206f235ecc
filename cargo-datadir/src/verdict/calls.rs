//! Which functions lead to a call of some method. It goes by names alone, so it errs towards more.

use std::collections::{HashMap, HashSet};

use crate::source::{DIR_CALL, Function, Source};
use crate::workspace::Package;

/// For one package.
pub struct Calls<'a> {
    pub dir: Callers<'a>,
    pub shared_dir: Callers<'a>,
    pub search_dirs: Callers<'a>,
    pub data_dir: Callers<'a>,
}

/// The helpers that lead to one call.
pub struct Callers<'a> {
    call: &'static str,
    helpers: HashSet<&'a str>,
}

impl<'a> Calls<'a> {
    pub fn new(index: usize, package: &Package, sources: &'a [Source]) -> Self {
        let sources = package.helpers.iter().chain([&index]).map(|&index| &sources[index]);
        let functions = sources.flat_map(|it| it.functions.iter().chain(&it.templates));
        let mut callers: HashMap<&str, Vec<&str>> = HashMap::new();
        for helper in functions.filter(|function| !function.is_test) {
            for word in &helper.words {
                callers.entry(word).or_default().push(&helper.name);
            }
        }
        let of = |call| {
            let (mut helpers, mut waiting) = (HashSet::new(), vec![call]);
            while let Some(name) = waiting.pop() {
                let direct = callers.get(name).into_iter().flatten();
                waiting.extend(direct.filter(|&&caller| helpers.insert(caller)));
            }
            Callers { call, helpers }
        };
        Self {
            dir: of(DIR_CALL),
            shared_dir: of("shared_dir"),
            search_dirs: of("search_dirs"),
            data_dir: of("data_dir"),
        }
    }
}

impl Callers<'_> {
    pub fn has_directly(&self, function: &Function) -> bool {
        function.words.contains(self.call)
    }

    pub fn has_through_helper(&self, function: &Function) -> bool {
        function.words.iter().any(|word| self.helpers.contains(word.as_str()))
    }

    pub fn has(&self, function: &Function) -> bool {
        self.has_directly(function) || self.has_through_helper(function)
    }
}
