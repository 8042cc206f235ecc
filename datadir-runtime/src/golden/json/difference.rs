//! Where two JSON values differ.

use super::decimal::Decimal;
use super::value::{Value, write_string};

const MOST_SHOWN: usize = 50;
/// Characters shown of one value or key.
const WIDTH: usize = 80;

pub struct Tolerance {
    absolute: Decimal,
    relative: Decimal,
}

impl Tolerance {
    /// Each is taken as it was written, so that 1.0 and 1.1 are within 0.1 of each other.
    pub fn new(absolute: Option<f64>, relative: Option<f64>) -> Self {
        let [absolute, relative] =
            [absolute, relative].map(|it| Decimal::parse(&format!("{:e}", it.unwrap_or(0.0))));
        Self { absolute, relative }
    }

    fn allows(&self, expected: &str, actual: &str) -> bool {
        let is_integer = |text: &str| !text.contains(['.', 'e', 'E']);
        let (a, b) = (Decimal::parse(expected), Decimal::parse(actual));
        a == b || (!(is_integer(expected) && is_integer(actual)) && self.spans(&a, &b))
    }

    fn spans(&self, a: &Decimal, b: &Decimal) -> bool {
        a.is_within(&self.absolute, b)
            || [a, b].iter().any(|side| a.is_within(&side.times(&self.relative), b))
    }
}

/// One line for each of the first few; empty if the values are equal.
pub fn differences(expected: &Value, actual: &Value, tolerance: &Tolerance) -> String {
    let mut walk = Walk { tolerance, path: Vec::new(), lines: String::new(), count: 0 };
    walk.compare(Some(expected), Some(actual));
    match walk.count.saturating_sub(MOST_SHOWN) {
        0 => walk.lines,
        more => format!("{}(and {more} more differences)\n", walk.lines),
    }
}

enum Segment<'a> {
    Index(usize),
    Key(&'a str),
}

struct Walk<'a> {
    tolerance: &'a Tolerance,
    path: Vec<Segment<'a>>,
    lines: String,
    count: usize,
}

impl<'a> Walk<'a> {
    fn compare(&mut self, expected: Option<&'a Value>, actual: Option<&'a Value>) {
        match (expected, actual) {
            (Some(Value::Word(a)), Some(Value::Word(b))) if a == b => {}
            (Some(Value::String(a)), Some(Value::String(b))) if a == b => {}
            (Some(Value::Number(a)), Some(Value::Number(b)))
                if a == b || self.tolerance.allows(a, b) => {}
            (Some(Value::Array(a)), Some(Value::Array(b))) => {
                for index in 0..a.len().max(b.len()) {
                    self.descend(Segment::Index(index), a.get(index), b.get(index));
                }
            }
            (Some(Value::Object(a)), Some(Value::Object(b))) => {
                let (mut a, mut b) = (a.iter().peekable(), b.iter().peekable());
                while let Some(key) =
                    a.peek().into_iter().chain(b.peek()).map(|member| &*member.0).min()
                {
                    let [a, b] =
                        [&mut a, &mut b].map(|side| side.next_if(|member| member.0 == key));
                    self.descend(
                        Segment::Key(key),
                        a.map(|member| &member.1),
                        b.map(|member| &member.1),
                    );
                }
            }
            _ => {
                self.count += 1;
                if self.count <= MOST_SHOWN {
                    let why = match (expected, actual) {
                        (Some(Value::Number(a)), Some(Value::Number(b)))
                            if self.tolerance.spans(&Decimal::parse(a), &Decimal::parse(b)) =>
                        {
                            " (no tolerance applies to two integers)"
                        }
                        _ => "",
                    };
                    let [expected, actual] = shown([expected, actual]);
                    self.lines +=
                        &format!("{}: expected {expected}, got {actual}{why}\n", self.shown_path());
                }
            }
        }
    }

    fn descend(
        &mut self,
        segment: Segment<'a>,
        expected: Option<&'a Value>,
        actual: Option<&'a Value>,
    ) {
        self.path.push(segment);
        self.compare(expected, actual);
        self.path.pop();
    }

    /// As jq writes it.
    fn shown_path(&self) -> String {
        let mut path = String::new();
        for segment in &self.path {
            match *segment {
                Segment::Index(index) => path += &format!("[{index}]"),
                Segment::Key(key)
                    if key.starts_with(char::is_alphabetic)
                        && key.chars().all(|c| c.is_alphanumeric() || c == '_') =>
                {
                    path += &format!(".{}", cut(key, 0));
                }
                Segment::Key(key) => {
                    path.push('[');
                    write_string(&cut(key, 0), &mut path);
                    path.push(']');
                }
            }
        }
        if path.starts_with('.') { path } else { format!(".{path}") }
    }
}

/// Two long strings or numbers are shown from just before where they part.
fn shown(values: [Option<&Value>; 2]) -> [String; 2] {
    let [a, b] = values.map(|value| value.map_or("nothing".into(), |value| value.start(4 * WIDTH)));
    let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let start = if same < WIDTH * 3 / 4 { 0 } else { same - WIDTH / 4 };
    [cut(&a, start), cut(&b, start)]
}

fn cut(text: &str, start: usize) -> String {
    let mut chars = text.chars().skip(start);
    let part: String = chars.by_ref().take(WIDTH).collect();
    format!(
        "{}{part}{}",
        if start > 0 { "…" } else { "" },
        if chars.next().is_some() { "…" } else { "" }
    )
}
