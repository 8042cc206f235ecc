//! Extracts the code blocks from a page of the manual.

use std::path::Path;

use crate::support::*;

/// A fenced code block that is not indented.
pub struct CodeBlock {
    /// The last sentence before the block, on one line.
    pub introduction: String,
    pub language: String,
    pub code: String,
}

/// Returns the code blocks of `page`, which is a path relative to the repository root.
pub fn code_blocks(page: &str) -> Vec<CodeBlock> {
    let text = Path::new(CHECKOUT).text(page);
    let parts: Vec<&str> = text.split("\n```").collect();
    assert!(parts.len() % 2 == 1, "{page} has a code block that is not closed");

    let mut blocks = Vec::new();
    for pair in parts.chunks_exact(2) {
        let paragraph = pair[0].trim().rsplit("\n\n").next().unwrap().replace('\n', " ");
        let (language, code) = pair[1].split_once('\n').unwrap();
        blocks.push(CodeBlock {
            introduction: paragraph.rsplit(". ").next().unwrap().to_owned(),
            language: language.to_owned(),
            code: format!("{code}\n"),
        });
    }
    blocks
}
