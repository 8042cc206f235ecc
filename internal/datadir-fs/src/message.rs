//! Messages for the user that keep track of the names in their text.
//!
//! A *name* is a path, a key or the name of a test. Names are tracked separately from the other
//! words so that `#[should_panic(expected = "overflow")]` does not pass merely because
//! `overflow.bin` is missing.

use std::fmt;
use std::path::{Path, PathBuf};

/// Formats a [`Message`], with the same template syntax as `format!`.
///
/// Each listed argument is recorded as a name, or contributes its own names if it is a `Message`. A
/// variable that the template only captures, such as `what` below, is plain text.
///
/// ```text
/// message!("cannot read {path}: it is {what}", path)
/// message!("cannot write below {dir}", dir = root.join("a"))
/// ```
#[macro_export]
macro_rules! message {
    ($template:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        $(
            $(let $name = &$value;)?
            let $name = $crate::message::ToMessage::to_message(&$name);
        )*
        $crate::message::Message::from_template(
            $template,
            format_args!($template $(, $name = $name.text())*),
            &[$((concat!("{", stringify!($name), "}"), &$name)),*],
        )
    }};
}

/// Text for the user, together with the names that appear in it.
///
/// This type does not implement `Display`, so that `format!` cannot lose the names by accident.
#[derive(Clone, Debug, Default)]
pub struct Message {
    text: String,
    /// The names in the text, with one element for each occurrence.
    names: Vec<Name>,
}

/// A path, key or test name that appears in a message.
#[derive(Clone, Debug)]
struct Name {
    text: String,
    /// Whether this is the requested key, in quotes. Unlike other names, a key can satisfy
    /// `#[should_panic(expected = ...)]`, if the expected text contains the whole key.
    is_key: bool,
}

impl Message {
    /// Creates a message that consists of the requested key, in quotes.
    pub fn key(key: &Path) -> Self {
        let text = quoted(key);
        Self { names: vec![Name { text: text.clone(), is_key: true }], text }
    }

    /// Returns the text of the message.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Appends text or another message.
    pub fn push(&mut self, more: impl Into<Self>) {
        let more = more.into();
        self.text.push_str(&more.text);
        self.names.extend(more.names);
    }

    /// Appends text or another message on a new line.
    pub fn push_line(&mut self, line: impl Into<Self>) {
        self.text.push('\n');
        self.push(line);
    }

    /// Implements [`message!`]. Each argument is paired with its placeholder, such as `{path}`.
    pub fn from_template(
        template: &str,
        text: fmt::Arguments,
        arguments: &[(&str, &Self)],
    ) -> Self {
        let mut message = Self::from(fmt::format(text));
        for &(placeholder, argument) in arguments {
            for _ in template.matches(placeholder) {
                message.names.extend_from_slice(&argument.names);
            }
        }
        message
    }

    /// Returns whether `words` appears in `whole` anywhere other than inside one of this message's
    /// names. The requested key does count if `words` contains all of it.
    ///
    /// `whole` is a text that contains the message, such as that of a panic.
    pub fn appears_outside_names(&self, whole: &str, words: &str) -> bool {
        let mut within_names = 0;
        for name in &self.names {
            let is_whole_key = name.is_key && words.contains(name.text.trim_matches('"'));
            if !is_whole_key {
                within_names += name.text.matches(words).count();
            }
        }
        // `whole` may contain the message more than once. If it has only a modified form, such as
        // an indented one, count that as once.
        let times = whole.matches(&self.text).count().max(1);
        whole.matches(words).count() > within_names * times
    }
}

/// Creates a message that contains no names.
impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, names: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        Self::from(text.to_owned())
    }
}

/// A value that can be passed as an argument to [`message!`].
pub trait ToMessage {
    /// Converts the value to a message. A string or a path becomes a single name.
    fn to_message(&self) -> Message;
}

impl ToMessage for Message {
    fn to_message(&self) -> Message {
        self.clone()
    }
}

impl ToMessage for str {
    fn to_message(&self) -> Message {
        Message {
            text: self.to_owned(),
            names: vec![Name { text: self.to_owned(), is_key: false }],
        }
    }
}

impl ToMessage for String {
    fn to_message(&self) -> Message {
        self.as_str().to_message()
    }
}

/// Formats a relative path with `/` on every platform, like a key.
impl ToMessage for Path {
    fn to_message(&self) -> Message {
        let text = self.to_string_lossy();
        if cfg!(windows) && self.is_relative() {
            return text.replace('\\', "/").to_message();
        }
        str::to_message(&text)
    }
}

impl ToMessage for PathBuf {
    fn to_message(&self) -> Message {
        self.as_path().to_message()
    }
}

impl<T: ToMessage + ?Sized> ToMessage for &T {
    fn to_message(&self) -> Message {
        T::to_message(self)
    }
}

/// Formats a relative path as it would be written in a test: in quotes, and with `/` even on
/// Windows.
pub fn quoted(path: &Path) -> String {
    let quoted = format!("{path:?}");
    if cfg!(windows) { quoted.replace(r"\\", "/") } else { quoted }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mentions(message: &Message, words: &str) -> bool {
        message.appears_outside_names(message.text(), words)
    }

    #[test]
    fn part_of_a_name_does_not_count_as_a_mention() {
        let path = Path::new("data/overflow.bin");
        let inner = message!("{path} and again {path}", path);
        let message = message!("no test data in {inner}", inner);
        assert_eq!(message.text(), "no test data in data/overflow.bin and again data/overflow.bin");
        assert!(!mentions(&message, "overflow"));
        assert!(mentions(&message, "data"));
        assert!(mentions(&message, "in data/overflow"));
    }

    #[test]
    fn whole_key_counts_as_a_mention() {
        let key = Message::key(Path::new("overflow.bin"));
        let message = message!("no test data {key} for {test}", key, test = "t::overflow");
        assert!(mentions(&message, "overflow.bin"));
        assert!(mentions(&message, "\"overflow.bin\""));
        assert!(!mentions(&message, "overflow"));
    }

    #[test]
    fn text_around_the_message_counts_as_a_mention() {
        let message = message!("cannot read {path}", path = Path::new("overflow.bin"));
        let panic = format!("should overflow: {}", message.text());
        assert!(message.appears_outside_names(&panic, "overflow"));
    }
}
