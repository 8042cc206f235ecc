//! Text for the user, which knows the names that stand in it.
//!
//! A name is a path, a key or a test's name. Names are kept apart from the other words so that
//! `#[should_panic(expected = "overflow")]` does not pass because `overflow.bin` is missing.

use std::path::{Path, PathBuf};

/// Like `format!`, but each argument that is listed is a name, or a message that has some:
///
/// ```text
/// message!("cannot read {path}: it is {what}", path)
/// message!("cannot write below {folder}", folder = top.join("a"))
/// ```
#[macro_export]
macro_rules! message {
    ($template:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        $(
            $(let $name = &$value;)?
            let $name = $crate::message::ToMessage::to_message(&$name);
        )*
        $crate::message::Message::from(format!($template $(, $name = $name.text())*))
            $(.with_names_of(&$name, $template.matches(concat!("{", stringify!($name), "}")).count()))*
    }};
}

/// It has no `Display`, so that `format!` cannot drop its names by accident.
#[derive(Clone, Debug, Default)]
pub struct Message {
    text: String,
    /// One for each time that a name stands in the text.
    names: Vec<Name>,
}

#[derive(Clone, Debug)]
struct Name {
    text: String,
    /// The key that was asked for, in quotes. A test may expect the whole of it.
    is_key: bool,
}

impl Message {
    /// The key that was asked for, in quotes.
    pub fn key(key: &Path) -> Self {
        let text = quoted(key);
        Self { names: vec![Name { text: text.clone(), is_key: true }], text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn push(&mut self, more: impl Into<Self>) {
        let more = more.into();
        self.text.push_str(&more.text);
        self.names.extend(more.names);
    }

    pub fn push_line(&mut self, line: impl Into<Self>) {
        self.text.push('\n');
        self.push(line);
    }

    /// For [`message!`]: `part` stands in the text this many times.
    pub fn with_names_of(mut self, part: &Self, times: usize) -> Self {
        for _ in 0..times {
            self.names.extend_from_slice(&part.names);
        }
        self
    }

    /// Whether `words` stand in `whole`, which holds this message, other than within a name.
    pub fn appears_outside_names(&self, whole: &str, words: &str) -> bool {
        let mut within_names = 0;
        for name in &self.names {
            let is_whole_key = name.is_key && words.contains(name.text.trim_matches('"'));
            if !is_whole_key {
                within_names += name.text.matches(words).count();
            }
        }
        // It may be there twice, or only in another form, such as indented.
        let times = whole.matches(&self.text).count().max(1);
        whole.matches(words).count() > within_names * times
    }
}

/// Plain words.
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

/// What [`message!`] takes as an argument.
pub trait ToMessage {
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

/// A relative path has `/` on every system, as a key does.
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

/// A relative path as one writes it in a test: in quotes, and with `/` on Windows too.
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
    fn a_part_of_a_name_is_not_said() {
        let path = Path::new("data/overflow.bin");
        let inner = message!("{path} and again {path}", path);
        let message = message!("no test data in {inner}", inner);
        assert_eq!(message.text(), "no test data in data/overflow.bin and again data/overflow.bin");
        assert!(!mentions(&message, "overflow"));
        assert!(mentions(&message, "data"));
        assert!(mentions(&message, "in data/overflow"));
    }

    #[test]
    fn the_whole_key_is_said() {
        let key = Message::key(Path::new("overflow.bin"));
        let message = message!("no test data {key} for {test}", key, test = "t::overflow");
        assert!(mentions(&message, "overflow.bin"));
        assert!(mentions(&message, "\"overflow.bin\""));
        assert!(!mentions(&message, "overflow"));
    }

    #[test]
    fn words_around_the_message_are_said() {
        let message = message!("cannot read {path}", path = Path::new("overflow.bin"));
        let panic = format!("should overflow: {}", message.text());
        assert!(message.appears_outside_names(&panic, "overflow"));
    }
}
