//! Lines of fields, as in the journal: tabs between them, and `%XX` for a byte that could confuse.

use std::fmt::Write;

/// One record, with its newline.
pub(crate) fn line(fields: &[&[u8]]) -> String {
    let mut line = String::with_capacity(128);
    for field in fields {
        match str::from_utf8(field) {
            Ok(text) if is_plain(field) => line.push_str(text),
            _ => escape(field, &mut line),
        }
        line.push('\t');
    }
    line.pop();
    line.push('\n');
    line
}

/// A plain loop, as tests are built unoptimised and the journal runs this for every request.
fn is_plain(mut bytes: &[u8]) -> bool {
    while let [b' '..=b'$' | b'&'.., rest @ ..] = bytes {
        bytes = rest;
    }
    bytes.is_empty()
}

fn escape(field: &[u8], line: &mut String) {
    for chunk in field.utf8_chunks() {
        for c in chunk.valid().chars() {
            let _ = if c < ' ' || c == '%' {
                write!(line, "%{:02X}", c as u32)
            } else {
                line.write_char(c)
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(line, "%{byte:02X}");
        }
    }
}

/// The fields of a record, or `None` if it is damaged.
#[cfg(feature = "golden")]
pub(crate) fn split(line: &str) -> Option<Vec<Vec<u8>>> {
    let mut fields = Vec::new();
    for field in line.split('\t') {
        let mut parts = field.split('%');
        let mut bytes = parts.next()?.as_bytes().to_vec();
        for part in parts {
            let (digits, rest) = part.split_at_checked(2)?;
            bytes.push(u8::from_str_radix(digits, 16).ok()?);
            bytes.extend_from_slice(rest.as_bytes());
        }
        fields.push(bytes);
    }
    Some(fields)
}
