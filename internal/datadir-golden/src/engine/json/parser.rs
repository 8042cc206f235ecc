//! Parses JSON as RFC 8259 defines it, except that duplicate keys and unpaired surrogates are
//! errors.

use std::borrow::Cow;
use std::fmt;

use super::object::{Object, ParsedMember};
use super::value::Value;

/// The maximum nesting depth. It equals serde_json's, so that `read_json` can read whatever an
/// update stores.
const MAX_DEPTH: usize = 127;
/// The maximum number of digits in an exponent, which must fit in an `i128` with room for
/// arithmetic.
const MAX_EXPONENT_DIGITS: usize = 30;
/// The maximum number of characters of a key that an error shows.
const KEY_WIDTH: usize = 80;

#[derive(Debug)]
pub struct SyntaxError {
    line: usize,
    column: usize,
    pub cause: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

/// Parses a JSON document.
pub fn parse(text: &str) -> Result<Value<'_>, SyntaxError> {
    let mut parser = Parser { text, offset: 0 };
    parser.document().map_err(|cause| {
        let before = &text[..parser.offset];
        let last_line = before.rsplit('\n').next().unwrap_or(before);
        let line = before.matches('\n').count() + 1;
        SyntaxError { line, column: last_line.chars().count() + 1, cause }
    })
}

/// Parses the JSON string at the start of `text`, and returns it with the rest of the text.
pub fn string_at_start(text: &str) -> Result<(String, &str), String> {
    let mut parser = Parser { text, offset: 0 };
    let string = parser.string()?;
    Ok((string.into_owned(), parser.rest()))
}

struct Parser<'a> {
    text: &'a str,
    /// The byte offset of the next character to read. After an error, it is the position of the
    /// error.
    offset: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn peek_after_spaces(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\t' | b'\n' | b'\r') = self.peek() {
            self.offset += 1;
        }
        self.peek()
    }

    /// Consumes the next byte if it is `wanted`, and returns whether it was.
    fn take(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        if is_there {
            self.offset += 1;
        }
        is_there
    }

    fn take_after_spaces(&mut self, wanted: u8) -> bool {
        self.peek_after_spaces();
        self.take(wanted)
    }

    fn document(&mut self) -> Result<Value<'a>, String> {
        let value = self.value(0)?;
        match self.peek_after_spaces() {
            None => Ok(value),
            Some(_) => Err("unexpected text after the value".into()),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>, String> {
        match self.peek_after_spaces() {
            Some(b'[' | b'{') if depth == MAX_DEPTH => {
                Err(format!("arrays and objects are nested more than {MAX_DEPTH} levels deep"))
            }
            Some(b'[') => self.array(depth),
            Some(b'{') => self.object(depth),
            Some(b'"') => self.string().map(Value::String),
            Some(b'-' | b'0'..=b'9') => self.number(),
            _ => self.word(),
        }
    }

    fn word(&mut self) -> Result<Value<'a>, String> {
        let words =
            [("null", Value::Null), ("true", Value::Bool(true)), ("false", Value::Bool(false))];
        for (word, value) in words {
            if self.rest().starts_with(word) {
                self.offset += word.len();
                return Ok(value);
            }
        }
        Err("expected a value".into())
    }

    fn array(&mut self, depth: usize) -> Result<Value<'a>, String> {
        self.take(b'[');
        let mut items = Vec::new();
        while !self.take_after_spaces(b']') {
            if !items.is_empty() && !self.take(b',') {
                return Err("expected `,` or `]`".into());
            }
            items.push(self.value(depth + 1)?);
        }
        items.shrink_to_fit();
        Ok(Value::Array(items))
    }

    fn object(&mut self, depth: usize) -> Result<Value<'a>, String> {
        self.take(b'{');
        let mut members = Vec::new();
        while !self.take_after_spaces(b'}') {
            if !members.is_empty() && !self.take(b',') {
                return Err("expected `,` or `}`".into());
            }
            if self.peek_after_spaces() != Some(b'"') {
                return Err("expected a key in double quotes".into());
            }
            let offset = self.offset;
            let key = self.string()?;
            if !self.take_after_spaces(b':') {
                return Err("expected `:`".into());
            }
            members.push(ParsedMember { key, offset, value: self.value(depth + 1)? });
        }
        match Object::new(members) {
            Ok(object) => Ok(Value::Object(object)),
            Err(duplicate) => {
                self.offset = duplicate.offset;
                let start: String = duplicate.key.chars().take(KEY_WIDTH).collect();
                Err(format!("duplicate key {start:?} in an object"))
            }
        }
    }

    fn number(&mut self) -> Result<Value<'a>, String> {
        let start = self.offset;
        self.take(b'-');
        if !self.take(b'0') {
            self.digits()?;
        }
        if self.take(b'.') {
            self.digits()?;
        }
        if self.take(b'e') || self.take(b'E') {
            if !self.take(b'+') {
                self.take(b'-');
            }
            if self.digits()?.trim_start_matches('0').len() > MAX_EXPONENT_DIGITS {
                return Err(format!("an exponent has more than {MAX_EXPONENT_DIGITS} digits"));
            }
        }
        Ok(Value::Number(&self.text[start..self.offset]))
    }

    fn digits(&mut self) -> Result<&'a str, String> {
        let start = self.offset;
        while let Some(b'0'..=b'9') = self.peek() {
            self.offset += 1;
        }
        if self.offset == start {
            return Err("expected a digit".into());
        }
        Ok(&self.text[start..self.offset])
    }

    fn string(&mut self) -> Result<Cow<'a, str>, String> {
        self.take(b'"');
        let mut string = Cow::Borrowed(self.plain_text());
        while self.peek() == Some(b'\\') {
            let c = self.escape().ok_or("invalid escape sequence")?;
            string.to_mut().push(c);
            string.to_mut().push_str(self.plain_text());
        }
        if self.take(b'"') {
            Ok(string)
        } else if self.peek().is_some() {
            Err("unescaped control character in a string".into())
        } else {
            Err("unterminated string".into())
        }
    }

    /// Consumes the characters of a string up to the next quote, escape or control character.
    fn plain_text(&mut self) -> &'a str {
        let start = self.offset;
        while !matches!(self.peek(), None | Some(b'"' | b'\\' | ..b' ')) {
            self.offset += 1;
        }
        &self.text[start..self.offset]
    }

    fn escape(&mut self) -> Option<char> {
        let c = match self.rest().as_bytes().get(1)? {
            b'u' => return self.unicode_escape(),
            b'"' => '"',
            b'\\' => '\\',
            b'/' => '/',
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            _ => return None,
        };
        // Skip the backslash and the character after it.
        self.offset += 2;
        Some(c)
    }

    /// Consumes one `\uXXXX` escape, or two if they are a surrogate pair.
    fn unicode_escape(&mut self) -> Option<char> {
        const LENGTH: usize = r"\uXXXX".len();
        let unit_at = |offset: usize| {
            let digits = self.rest().get(offset..offset + LENGTH)?.strip_prefix(r"\u")?;
            let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            if is_hex { u16::from_str_radix(digits, 16).ok() } else { None }
        };
        let units = [0, LENGTH].into_iter().map_while(unit_at);
        let c = char::decode_utf16(units).next()?.ok()?;
        self.offset += LENGTH * c.len_utf16();
        Some(c)
    }
}
