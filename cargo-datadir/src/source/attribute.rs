//! Parses attributes, including those nested in `cfg_attr`.

use super::tokens::{self, Token};

pub struct Attribute {
    /// The last segment of the attribute's path, such as `test` for `#[tokio::test]`.
    pub name: String,
    /// The tokens inside the attribute's parentheses, or after its `=`.
    pub arguments: Vec<Token>,
    /// Whether the attribute was inside a `cfg_attr`.
    pub is_conditional: bool,
}

impl Attribute {
    /// Parses the tokens between `#[` and `]`. A `cfg_attr` yields the attributes inside it.
    pub fn parse(inside: &[Token]) -> Vec<Self> {
        let is_path = |token: &&Token| matches!(token, Token::Word(_) | Token::Punct(':' | '$'));
        let (path, rest) = inside.split_at(inside.iter().take_while(is_path).count());
        let name = path.last().and_then(Token::word).unwrap_or_default().to_owned();
        let arguments = match rest {
            [Token::Group(_, arguments)] => arguments.as_slice(),
            [_, value @ ..] => value,
            [] => &[],
        };
        if name != "cfg_attr" {
            return vec![Self { name, arguments: arguments.to_vec(), is_conditional: false }];
        }
        let inner = tokens::split_commas(arguments).skip(1).flat_map(Self::parse);
        inner.map(|attribute| Self { is_conditional: true, ..attribute }).collect()
    }

    /// Returns `true` if the attribute marks a test. This must agree with `looks_like_test` in
    /// `datadir-macros`, which finds the tests in a `#[datadir]` module.
    pub fn makes_a_test(&self) -> bool {
        self.name.contains("test") || ["quickcheck", "apply"].contains(&self.name.as_str())
    }

    /// Returns `true` if the attribute generates several cases, as `#[rstest]` and `#[test_case]`
    /// do. A journal cannot show whether all of those cases ran.
    pub fn makes_cases(&self) -> bool {
        self.makes_a_test() && !["test", "traced_test"].contains(&self.name.as_str())
    }
}

pub fn named<'a>(attributes: &'a [Attribute], name: &str) -> Vec<&'a Attribute> {
    attributes.iter().filter(|attribute| attribute.name == name).collect()
}
