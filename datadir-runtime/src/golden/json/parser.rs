//! Reads JSON, by RFC 8259 and nothing more.

use std::borrow::Cow;
use std::fmt;

use super::value::Value;

/// The same as serde_json's, so that `read_json` can read whatever an update stores.
const DEEPEST: usize = 127;
/// An exponent must fit in an `i128`, with room to add to it.
const LONGEST_EXPONENT: usize = 30;

pub struct Fault {
    line: usize,
    column: usize,
    pub cause: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

pub fn parse(text: &str) -> Result<Value<'_>, Fault> {
    let mut parser = Parser { text, at: 0 };
    let value = parser.value(0).and_then(|value| match parser.next_token() {
        None => Ok(value),
        Some(_) => Err("expected nothing more after the value".into()),
    });
    value.map_err(|cause| {
        let before = &text[..parser.at];
        let column = before.rsplit('\n').next().unwrap_or(before).chars().count() + 1;
        Fault { line: before.matches('\n').count() + 1, column, cause }
    })
}

/// On an error, `at` is where the fault is.
struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<u8> {
        if self.at < self.text.len() { Some(self.text.as_bytes()[self.at]) } else { None }
    }

    fn next_token(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\t' | b'\n' | b'\r') = self.peek() {
            self.at += 1;
        }
        self.peek()
    }

    fn take(&mut self, wanted: u8) -> bool {
        let is_there = matches!(self.peek(), Some(byte) if byte == wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>, String> {
        match self.next_token() {
            Some(b'[' | b'{') if depth == DEEPEST => {
                Err(format!("it nests more than {DEEPEST} levels deep"))
            }
            Some(b'[') => {
                let mut items = Vec::new();
                while self.has_more(items.is_empty(), b']')? {
                    items.push(self.value(depth + 1)?);
                }
                Ok(Value::Array(items))
            }
            Some(b'{') => self.object(depth),
            Some(b'"') => self.string().map(Value::String),
            Some(b'-' | b'0'..=b'9') => self.number(),
            _ => {
                let word = ["null", "true", "false"]
                    .into_iter()
                    .find(|word| self.text[self.at..].starts_with(word));
                let word = word.ok_or("expected a value")?;
                self.at += word.len();
                Ok(Value::Word(word))
            }
        }
    }

    /// Takes the opening bracket or a comma, or else the closing bracket.
    fn has_more(&mut self, is_first: bool, closing: u8) -> Result<bool, String> {
        self.at += usize::from(is_first);
        self.next_token();
        if self.take(closing) {
            Ok(false)
        } else if is_first || self.take(b',') {
            Ok(true)
        } else {
            Err(format!("expected `,` or `{}`", char::from(closing)))
        }
    }

    fn object(&mut self, depth: usize) -> Result<Value<'a>, String> {
        let mut members = Vec::new();
        while self.has_more(members.is_empty(), b'}')? {
            if self.next_token() != Some(b'"') {
                return Err("expected a key in double quotes".into());
            }
            let (start, key) = (self.at, self.string()?);
            self.next_token();
            if !self.take(b':') {
                return Err("expected `:`".into());
            }
            members.push((key, start, self.value(depth + 1)?));
        }
        members.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some([_, (key, start, _)]) = members.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            self.at = *start;
            return Err(format!(
                "the key {:?} stands twice in one object",
                key.chars().take(80).collect::<String>()
            ));
        }
        Ok(Value::Object(members.into_iter().map(|(key, _, value)| (key, value)).collect()))
    }

    fn number(&mut self) -> Result<Value<'a>, String> {
        let start = self.at;
        self.take(b'-');
        if !self.take(b'0') {
            self.digits()?;
        }
        if self.take(b'.') {
            self.digits()?;
        }
        if self.take(b'e') || self.take(b'E') {
            let _ = self.take(b'+') || self.take(b'-');
            if self.digits()?.trim_start_matches('0').len() > LONGEST_EXPONENT {
                return Err(format!("an exponent has more than {LONGEST_EXPONENT} digits"));
            }
        }
        Ok(Value::Number(&self.text[start..self.at]))
    }

    fn digits(&mut self) -> Result<&'a str, String> {
        let start = self.at;
        while let Some(b'0'..=b'9') = self.peek() {
            self.at += 1;
        }
        if self.at > start {
            Ok(&self.text[start..self.at])
        } else {
            Err("expected a digit".into())
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, String> {
        self.at += 1;
        let (mut unescaped, mut start) = (String::new(), self.at);
        loop {
            match self.peek() {
                None => return Err("a string has no end".into()),
                Some(..b' ') => {
                    return Err("a string holds a control character that is not escaped".into());
                }
                Some(b'"') => {
                    let rest = &self.text[start..self.at];
                    self.at += 1;
                    return Ok(if unescaped.is_empty() {
                        rest.into()
                    } else {
                        (unescaped + rest).into()
                    });
                }
                Some(b'\\') => {
                    unescaped.push_str(&self.text[start..self.at]);
                    unescaped.push(self.escape().ok_or("an escape is not valid")?);
                    start = self.at;
                }
                Some(_) => self.at += 1,
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let rest = &self.text[self.at..];
        let unit = |offset: usize| {
            let digits = rest.get(offset..offset + 6)?.strip_prefix("\\u")?;
            u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
        };
        let (c, length) = match rest.as_bytes().get(1)? {
            b'u' => {
                let c = char::decode_utf16([unit(0)?].into_iter().chain(unit(6))).next()?.ok()?;
                (c, 6 * c.len_utf16())
            }
            letter => {
                let index = br#""\/bfnrt"#.iter().position(|known| known == letter)?;
                (['"', '\\', '/', '\u{8}', '\u{c}', '\n', '\r', '\t'][index], 2)
            }
        };
        self.at += length;
        Some(c)
    }
}
