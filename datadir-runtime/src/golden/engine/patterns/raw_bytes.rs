//! Any bytes as text, with nothing lost, so that a program's output can be matched line by line.
//!
//! A byte that is not UTF-8 becomes one of Unicode's last 256 characters, which are for private use.
//! Where the output really holds one of those, each of its four bytes is treated so.

const FIRST_STAND_IN: char = '\u{10ff00}';
/// The first bytes, in UTF-8, of the characters for which [`needs_escape`] is true.
pub const FIRST_BYTES: [u8; 3] = [b'\0', b'\r', 0xf4];
const ESCAPE_LENGTH: usize = "[%FF]".len();

pub fn to_text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if c < FIRST_STAND_IN {
                text.push(c);
            } else {
                text.extend(c.to_string().bytes().map(stand_in));
            }
        }
        text.extend(chunk.invalid().iter().copied().map(stand_in));
    }
    text
}

fn stand_in(byte: u8) -> char {
    char::from_u32(u32::from(FIRST_STAND_IN) + u32::from(byte)).expect("256 characters follow it")
}

/// Whether a file could not hold this character of such a text as it is.
pub fn needs_escape(c: char) -> bool {
    c >= FIRST_STAND_IN || c == '\0' || c == '\r'
}

/// `[%FF]`, for an ASCII character or a byte's stand-in.
pub fn escape(c: char) -> String {
    format!("[%{:02X}]", u32::from(c) % 256)
}

/// What the escapes at the start of `pattern` stand for, and their length. They are read together, as
/// several may make up one character.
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
