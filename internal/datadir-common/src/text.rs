//! Decodes and encodes text files. All handling of encodings and line endings is in this module.

use std::borrow::Cow;

const BOM: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithBom,
    Utf16Le,
    Utf16Be,
}

/// The encoding and line endings that a text file was saved with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub encoding: Encoding,
    /// Whether at least half of the file's line endings are CRLF.
    pub crlf: bool,
}

/// Replaces each CRLF with LF.
pub fn with_lf(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() }
}

/// Decodes a text file, removing its byte-order mark and converting its line endings to LF. If the
/// bytes are not text in a supported encoding, the error explains why.
pub fn decode(bytes: &[u8]) -> Result<(String, Form), String> {
    let (text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(
                "the byte-order mark at offset 0 indicates UTF-32, which is not supported".into()
            );
        }
        [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes)?.into(), Encoding::Utf16Le),
        [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes)?.into(), Encoding::Utf16Be),
        [0xef, 0xbb, 0xbf, ..] => (Cow::from(&utf8(bytes)?[BOM.len()..]), Encoding::Utf8WithBom),
        _ => match detect_utf16_without_bom(bytes) {
            Some(offset) => {
                return Err(format!(
                    "every other byte from offset {offset} is zero, which suggests UTF-16 without \
                     a byte-order mark"
                ));
            }
            None => (utf8(bytes)?.into(), Encoding::Utf8),
        },
    };
    let normal = with_lf(&text);
    let crlf_count = text.len() - normal.len();
    let crlf = crlf_count > 0 && 2 * crlf_count >= normal.matches('\n').count();
    Ok((normal.into_owned(), Form { encoding, crlf }))
}

fn utf8(bytes: &[u8]) -> Result<&str, String> {
    std::str::from_utf8(bytes).map_err(|error| describe_bad_utf8(bytes, error))
}

/// Returns a message that gives the value and position of the first byte that is not valid UTF-8.
pub fn describe_bad_utf8(bytes: &[u8], error: std::str::Utf8Error) -> String {
    let offset = error.valid_up_to();
    let line = 1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count();
    format!("the byte {:#04X} at offset {offset} (line {line}) is not UTF-8", bytes[offset])
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let pairs = bytes.chunks_exact(2);
    let has_odd_length = !pairs.remainder().is_empty();
    let mut text = String::with_capacity(pairs.len());
    let mut offset = 2;
    for decoded in char::decode_utf16(pairs.map(|pair| unit([pair[0], pair[1]]))) {
        let c = decoded
            .map_err(|_| format!("the UTF-16 text has an unpaired surrogate at offset {offset}"))?;
        offset += 2 * c.len_utf16();
        text.push(c);
    }
    if has_odd_length {
        return Err(format!(
            "the UTF-16 text ends with an incomplete character at offset {offset}"
        ));
    }
    Ok(text)
}

/// Returns the offset of the first zero byte if the bytes look like UTF-16 without a byte-order
/// mark. ASCII text in UTF-16 is also valid UTF-8, so it would otherwise be silently misread.
fn detect_utf16_without_bom(bytes: &[u8]) -> Option<usize> {
    let start = &bytes[..bytes.len().min(256)];
    let first_zero = start.iter().position(|&byte| byte == 0)?;
    let pairs = start.chunks_exact(2);
    let zeros_on = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let side = first_zero % 2;
    let is_mostly_zero = zeros_on(side) >= 2 && 3 * zeros_on(side) >= 2 * pairs.len();
    let looks_like_utf16 = bytes.len() % 2 == 0 && is_mostly_zero && zeros_on(1 - side) == 0;
    looks_like_utf16.then_some(first_zero)
}

/// Encodes `text` in the given form, such that [`decode`] returns exactly `text` again.
pub fn encode(text: &str, form: Form) -> Vec<u8> {
    // A line whose content ends in CR must be followed by CRLF, or decoding would drop the CR.
    let saved = if form.crlf { text.replace('\n', "\r\n") } else { text.replace("\r\n", "\r\r\n") };
    let with_bom = format!("{BOM}{saved}");
    let bytes = match form.encoding {
        Encoding::Utf8 => saved.into_bytes(),
        Encoding::Utf8WithBom => return with_bom.into_bytes(),
        Encoding::Utf16Le => encode_utf16(&with_bom, u16::to_le_bytes),
        Encoding::Utf16Be => encode_utf16(&with_bom, u16::to_be_bytes),
    };
    // Text that starts with U+FEFF or zero bytes can be mistaken for another encoding. A UTF-8
    // byte-order mark removes the ambiguity.
    if decode(&bytes).is_ok_and(|(read, _)| read == text) { bytes } else { with_bom.into_bytes() }
}

fn encode_utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for unit in text.encode_utf16() {
        bytes.extend_from_slice(&to_bytes(unit));
    }
    bytes
}
