//! Normalizes text for the options that ignore some kinds of difference.

use std::borrow::Cow;

/// The characters that `trim_line_ends` removes from the end of a line.
pub const BLANKS: [char; 2] = [' ', '\t'];

/// The kinds of difference that a comparison of text ignores.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leniency {
    pub slashes: bool,
    pub trim_line_ends: bool,
}

impl Leniency {
    /// Returns `text` in the form in which it is compared.
    pub fn normalize(self, text: &str) -> String {
        self.trimmed(&self.with_slashes(text)).into_owned()
    }

    /// Replaces each `\` with `/` if `slashes` is set.
    pub fn with_slashes(self, text: &str) -> Cow<'_, str> {
        if self.slashes { text.replace('\\', "/").into() } else { text.into() }
    }

    /// Removes trailing spaces and tabs from each line, and blank lines from the end, if
    /// `trim_line_ends` is set. The result then ends in one newline, unless it is empty.
    fn trimmed(self, text: &str) -> Cow<'_, str> {
        if !self.trim_line_ends {
            return text.into();
        }
        let mut trimmed = String::new();
        for line in text.trim_end_matches([' ', '\t', '\n']).split_terminator('\n') {
            trimmed.push_str(line.trim_end_matches(BLANKS));
            trimmed.push('\n');
        }
        trimmed.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_option_changes_only_its_own_part() {
        let text = "a\\b \t\n\n c\n \n";
        let slashes = Leniency { slashes: true, trim_line_ends: false };
        let trimming = Leniency { slashes: false, trim_line_ends: true };
        assert_eq!(Leniency::default().normalize(text), text);
        assert_eq!(slashes.normalize(text), "a/b \t\n\n c\n \n");
        assert_eq!(trimming.normalize(text), "a\\b\n\n c\n");
        assert_eq!(trimming.normalize(" \n"), "");
    }
}
