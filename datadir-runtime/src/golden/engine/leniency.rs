//! Differences between two texts that an option tells a comparison to overlook.

use std::borrow::Cow;

/// What `trim_line_ends` takes off the end of a line.
pub const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Clone, Copy, Debug, Default)]
pub struct Leniency {
    pub slashes: bool,
    pub trim_line_ends: bool,
}

impl Leniency {
    /// The form in which two texts are compared.
    pub fn normalize(self, text: &str) -> String {
        self.trimmed(&self.with_slashes(text)).into_owned()
    }

    pub fn with_slashes(self, text: &str) -> Cow<'_, str> {
        if self.slashes { text.replace('\\', "/").into() } else { text.into() }
    }

    /// No blanks end a line, and one newline ends the text unless it is empty.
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
