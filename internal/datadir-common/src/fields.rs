//! Reads and writes lines of tab-separated fields, the format used by journals.
//!
//! Bytes below 0x20, `%` and bytes that are not valid UTF-8 are escaped as `%XX`.

use std::path::PathBuf;

/// Escapes the fields and joins them into one line, which ends with a newline.
pub fn line(fields: &[&[u8]]) -> String {
    let mut line = String::new();
    for (index, field) in fields.iter().enumerate() {
        if index > 0 {
            line.push('\t');
        }
        escape(field, &mut line);
    }
    line.push('\n');
    line
}

fn escape(field: &[u8], line: &mut String) {
    for chunk in field.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character < ' ' || character == '%' {
                line.push_str(&format!("%{:02X}", u32::from(character)));
            } else {
                line.push(character);
            }
        }
        for byte in chunk.invalid() {
            line.push_str(&format!("%{byte:02X}"));
        }
    }
}

/// Splits a line, which must not include its newline, into unescaped fields. Returns `None` if the
/// line contains an invalid escape.
pub fn split(line: &str) -> Option<Vec<Vec<u8>>> {
    line.split('\t').map(unescape).collect()
}

fn unescape(field: &str) -> Option<Vec<u8>> {
    let mut parts = field.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        // `from_str_radix` would accept a leading `+`.
        if digits.starts_with('+') {
            return None;
        }
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend_from_slice(rest.as_bytes());
    }
    Some(bytes)
}

/// Converts a field written by [`portable`](crate::paths::portable) back into a path.
#[cfg(unix)]
pub fn to_path(field: &[u8]) -> PathBuf {
    use std::os::unix::ffi::OsStrExt;
    std::ffi::OsStr::from_bytes(field).into()
}

/// Converts a field written by [`portable`](crate::paths::portable) back into a path.
#[cfg(not(unix))]
pub fn to_path(field: &[u8]) -> PathBuf {
    // File names on this platform are Unicode, so a lossy conversion does not confuse two files.
    let text = String::from_utf8_lossy(field);
    std::path::Path::new(&*text).components().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arbitrary_bytes_round_trip() {
        let fields: [&[u8]; 4] = [b"", b"5% \t\r\n", b"\xff", "é".as_bytes()];
        assert_eq!(line(&fields), "\t5%25 %09%0D%0A\t%FF\té\n");
        assert_eq!(split(line(&fields).trim_end_matches('\n')).unwrap(), fields);
    }

    #[test]
    fn an_escape_without_two_hex_digits_is_rejected() {
        for damaged in ["%", "a%4", "%zz", "%+1", "%aé"] {
            assert_eq!(split(damaged), None, "{damaged}");
        }
    }
}
