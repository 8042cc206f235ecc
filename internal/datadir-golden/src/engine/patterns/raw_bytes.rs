//! Converts arbitrary bytes to text without loss, so that a program's output can be matched line by
//! line.
//!
//! A byte that is not valid UTF-8 becomes a *placeholder*, which is one of the last 256 Unicode
//! code points. If the output really contains one of those code points, each of the four bytes that
//! encode it becomes a placeholder.

const FIRST_PLACEHOLDER: char = '\u{10ff00}';
/// The first bytes, in UTF-8, of the characters for which [`needs_escape`] is true.
pub const FIRST_BYTES: [u8; 3] = [b'\0', b'\r', 0xf4];
const ESCAPE_LENGTH: usize = "[%FF]".len();

/// Converts `bytes` to text, with a placeholder for each invalid byte.
pub fn to_text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if c < FIRST_PLACEHOLDER {
                text.push(c);
            } else {
                text.extend(c.to_string().bytes().map(placeholder));
            }
        }
        text.extend(chunk.invalid().iter().copied().map(placeholder));
    }
    text
}

fn placeholder(byte: u8) -> char {
    char::from_u32(u32::from(FIRST_PLACEHOLDER) + u32::from(byte))
        .expect("256 characters follow it")
}

/// Returns whether this character of a converted text must be escaped in a golden file.
pub fn needs_escape(c: char) -> bool {
    c >= FIRST_PLACEHOLDER || c == '\0' || c == '\r'
}

/// Returns the escape, such as `[%FF]`, for an ASCII character or a placeholder.
pub fn escape(c: char) -> String {
    format!("[%{:02X}]", u32::from(c) % 256)
}

/// Decodes the escapes at the start of `pattern`, and returns their text and their length in bytes.
/// Consecutive escapes are decoded together, because several may form one character.
pub fn unescape(pattern: &str) -> Option<(String, usize)> {
    let bytes: Vec<u8> = pattern.as_bytes().chunks(ESCAPE_LENGTH).map_while(escaped_byte).collect();
    if bytes.is_empty() {
        return None;
    }
    Some((to_text(&bytes), bytes.len() * ESCAPE_LENGTH))
}

fn escaped_byte(escape: &[u8]) -> Option<u8> {
    let [b'[', b'%', high, low, b']'] = *escape else { return None };
    let high = char::from(high).to_digit(16)?;
    let low = char::from(low).to_digit(16)?;
    u8::try_from(high * 16 + low).ok()
}
