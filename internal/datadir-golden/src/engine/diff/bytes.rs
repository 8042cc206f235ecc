//! Describes the first difference between two byte sequences.

/// The displayed part of a byte sequence. The whole sequence may be too large to hold in memory.
pub struct ByteSample {
    pub total_length: u64,
    /// Up to [`Self::LENGTH`] bytes, starting at the first difference.
    pub bytes: Vec<u8>,
}

impl ByteSample {
    pub const LENGTH: usize = 16;

    fn row(&self) -> String {
        if self.bytes.is_empty() {
            return "(the end)".into();
        }
        let hex: Vec<String> = self.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let width = "ff ".len() * Self::LENGTH;
        format!("{:width$} \"{}\"", hex.join(" "), self.bytes.escape_ascii())
    }
}

/// Describes two byte sequences that first differ at `offset`.
pub fn of_bytes(offset: u64, expected: &ByteSample, actual: &ByteSample) -> String {
    format!(
        "expected {} bytes, got {}; they first differ at offset {offset}:\n  \
         expected {}\n  actual   {}",
        expected.total_length,
        actual.total_length,
        expected.row(),
        actual.row()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_side_may_end_early() {
        let expected = ByteSample { total_length: 5, bytes: b"a\xff".to_vec() };
        let actual = ByteSample { total_length: 3, bytes: Vec::new() };
        let text = of_bytes(3, &expected, &actual);
        assert!(text.starts_with("expected 5 bytes, got 3; they first differ at offset 3:\n"));
        assert!(text.contains("  expected 61 ff  "));
        assert!(text.ends_with(" \"a\\xff\"\n  actual   (the end)"));
    }
}
