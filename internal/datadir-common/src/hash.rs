//! The 64-bit FNV-1a hash.
//!
//! Unlike the standard library's hasher, it returns the same value in every build, so different
//! processes and releases agree on the names and fingerprints derived from it.

use std::io::{self, Write};

const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x0100_0000_01b3;

/// An incremental hasher. It implements [`Write`], so a file can be hashed with [`io::copy`].
#[derive(Clone, Copy)]
pub struct Fnv(u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(OFFSET_BASIS)
    }
}

impl Fnv {
    /// Creates a hasher that continues from an earlier result of [`finish`](Self::finish).
    pub fn resume(hash: u64) -> Self {
        Self(hash)
    }

    pub fn update(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(PRIME);
        }
    }

    pub fn finish(self) -> u64 {
        self.0
    }
}

impl Write for Fnv {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn of_bytes(bytes: &[u8]) -> u64 {
    let mut hash = Fnv::default();
    hash.update(bytes);
    hash.finish()
}

/// Hashes a sequence of byte strings. A zero byte is added after each one, so that `["ab", "c"]`
/// and `["a", "bc"]` have different hashes.
pub fn of_parts(parts: &[&[u8]]) -> u64 {
    let mut hash = Fnv::default();
    for part in parts {
        hash.update(part);
        hash.update(&[0]);
    }
    hash.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_match_the_fnv_specification() {
        assert_eq!(of_bytes(b"foobar"), 0x8594_4171_f739_67e8);
        assert_eq!(of_parts(&[b"a", b"bc"]), of_bytes(b"a\0bc\0"));
    }
}
