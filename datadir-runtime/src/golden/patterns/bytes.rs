//! Any bytes as text, with nothing lost, so that a program's output can be matched line by line.
//!
//! A byte that is not UTF-8 becomes one of Unicode's last 256 characters, which are for private use.
//! Where the output really holds one of those, each of its four bytes is treated so.

const FIRST: u32 = 0x10_ff00;

pub fn to_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let add_bytes = |text: &mut String, bytes: &[u8]| {
        text.extend(bytes.iter().filter_map(|&byte| char::from_u32(FIRST + u32::from(byte))));
    };
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c as u32 {
                ..FIRST => text.push(c),
                _ => add_bytes(&mut text, c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        add_bytes(&mut text, chunk.invalid());
    }
    text
}

/// `[%FF]`, for a character of such a text that a file could not hold as it is.
pub fn escape(c: char) -> Option<String> {
    let is_awkward = c as u32 >= FIRST || c == '\0' || c == '\r';
    is_awkward.then(|| format!("[%{:02X}]", c as u32 & 0xff))
}

/// What the escapes at the start of `pattern` stand for, and their length.
pub fn unescape(pattern: &str) -> Option<(String, usize)> {
    const LENGTH: usize = "[%FF]".len();
    let byte = |escape: &[u8]| match *escape {
        [b'[', b'%', high, low, b']'] => {
            let digit = |byte: u8| char::from(byte).to_digit(16);
            Some((digit(high)? * 16 + digit(low)?) as u8)
        }
        _ => None,
    };
    let bytes: Vec<u8> = pattern.as_bytes().chunks(LENGTH).map_while(byte).collect();
    (!bytes.is_empty()).then(|| (to_text(&bytes), bytes.len() * LENGTH))
}
