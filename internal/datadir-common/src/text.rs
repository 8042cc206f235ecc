//! Text as editors save it: the one place that knows encodings and line ends.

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

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub encoding: Encoding,
    /// Whether most of its lines end in CRLF.
    pub crlf: bool,
}

pub fn with_lf(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() }
}

/// The text without its byte-order mark and with LF line ends, or why it is not text.
pub fn decode(bytes: &[u8]) -> Result<(String, Form), String> {
    let (text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("its byte-order mark at offset 0 says UTF-32".into());
        }
        [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes)?.into(), Encoding::Utf16Le),
        [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes)?.into(), Encoding::Utf16Be),
        [0xef, 0xbb, 0xbf, ..] => (Cow::from(&utf8(bytes)?[BOM.len()..]), Encoding::Utf8WithBom),
        _ => match unmarked_utf16(bytes) {
            Some(offset) => {
                return Err(format!(
                    "from offset {offset} every other byte is zero, as in UTF-16 without a byte-order mark"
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

pub fn describe_bad_utf8(bytes: &[u8], error: std::str::Utf8Error) -> String {
    let offset = error.valid_up_to();
    let line = 1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count();
    format!("the byte {:#04X} at offset {offset} (line {line}) is not UTF-8", bytes[offset])
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let pairs = bytes.chunks_exact(2);
    let ends_in_half = !pairs.remainder().is_empty();
    let mut text = String::with_capacity(pairs.len());
    let mut offset = 2;
    for decoded in char::decode_utf16(pairs.map(|pair| unit([pair[0], pair[1]]))) {
        let c = decoded
            .map_err(|_| format!("its UTF-16 has half a surrogate pair at offset {offset}"))?;
        offset += 2 * c.len_utf16();
        text.push(c);
    }
    if ends_in_half {
        return Err(format!("its UTF-16 ends in half a character at offset {offset}"));
    }
    Ok(text)
}

/// UTF-16 of plain letters is also valid UTF-8, and would be misread in silence.
fn unmarked_utf16(bytes: &[u8]) -> Option<usize> {
    let start = &bytes[..bytes.len().min(256)];
    let first_zero = start.iter().position(|&byte| byte == 0)?;
    let pairs = start.chunks_exact(2);
    let zeros_on = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let side = first_zero % 2;
    let is_mostly_zero = zeros_on(side) >= 2 && 3 * zeros_on(side) >= 2 * pairs.len();
    let looks_like_utf16 = bytes.len() % 2 == 0 && is_mostly_zero && zeros_on(1 - side) == 0;
    looks_like_utf16.then_some(first_zero)
}

/// Bytes in the given form that [`decode`] turns back into exactly `text`.
pub fn encode(text: &str, form: Form) -> Vec<u8> {
    // A line that itself ends in CR needs a CRLF after it, or it would lose the CR when read.
    let saved = if form.crlf { text.replace('\n', "\r\n") } else { text.replace("\r\n", "\r\r\n") };
    let marked = format!("{BOM}{saved}");
    let bytes = match form.encoding {
        Encoding::Utf8 => saved.into_bytes(),
        Encoding::Utf8WithBom => return marked.into_bytes(),
        Encoding::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    };
    // Text that opens with U+FEFF or zeros can pass for another encoding; a UTF-8 mark settles it.
    if decode(&bytes).is_ok_and(|(read, _)| read == text) { bytes } else { marked.into_bytes() }
}
