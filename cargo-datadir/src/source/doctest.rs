//! Extracts code from doc comments.

use super::tokens::{self, Token};

/// Returns the tokens of each fenced code block in `markdown`. From prose, and from a block that
/// cannot be tokenized, only the text in double quotes is returned. Every string gets the line
/// number `line`, where the doc comment starts.
pub fn code_in(markdown: &str, line: usize) -> Vec<Token> {
    let mut code = Vec::new();
    for (index, part) in markdown.split("```").enumerate() {
        let is_fenced = index % 2 == 1;
        if is_fenced && let Some(tokens) = lex_block(part) {
            code.extend(tokens);
            continue;
        }
        for text_line in part.lines() {
            let quoted = text_line.split('"').skip(1).step_by(2);
            code.extend(quoted.map(|text| Token::Text(text.to_owned(), line)));
        }
    }
    set_line_numbers(line, &mut code);
    code
}

/// Tokenizes a code block as Rust, whichever language its first line names. Returns `None` if that
/// fails.
fn lex_block(block: &str) -> Option<Vec<Token>> {
    let (_language, code) = block.split_once('\n')?;
    let with_hidden_lines: Vec<&str> =
        code.lines().map(|line| line.trim_start().strip_prefix("# ").unwrap_or(line)).collect();
    tokens::lex(&with_hidden_lines.join("\n")).ok()
}

fn set_line_numbers(line: usize, tokens: &mut [Token]) {
    for token in tokens {
        match token {
            Token::Text(_, own_line) => *own_line = line,
            Token::Group(_, inside) => set_line_numbers(line, inside),
            _ => {}
        }
    }
}
