//! The code in documentation.

use super::tokens::{self, Token};

/// The tokens of each fenced block. Elsewhere, and in a block that is not Rust, only what stands in
/// quotes. Every string is given `line`, where the documentation starts.
pub fn code_in(markdown: &str, line: usize) -> Vec<Token> {
    let mut code = Vec::new();
    for (index, part) in markdown.split("```").enumerate() {
        let block = part.split_once('\n').filter(|_| index % 2 == 1);
        match block.and_then(|(_, block)| tokens::lex(&show_hidden_lines(block)).ok()) {
            Some(tokens) => code.extend(tokens),
            None => {
                let quoted = part.lines().flat_map(|line| line.split('"').skip(1).step_by(2));
                code.extend(quoted.map(|text| Token::Text(text.to_owned(), line)));
            }
        }
    }
    move_to(line, &mut code);
    code
}

fn show_hidden_lines(block: &str) -> String {
    let lines = block.lines().map(|line| line.trim_start().strip_prefix("# ").unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}

fn move_to(line: usize, tokens: &mut [Token]) {
    for token in tokens {
        match token {
            Token::Text(_, own_line) => *own_line = line,
            Token::Group(_, inside) => move_to(line, inside),
            _ => {}
        }
    }
}
