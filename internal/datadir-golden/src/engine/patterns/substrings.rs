//! Hashes every substring of a text, and maps those hashes to numbers.
//!
//! `LineIndex` looks up a hash for every byte of its input. Tests are built without optimizations,
//! and then `HashMap` is much slower than the simple table here.

/// A large odd number whose bits are well mixed: 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Returns the hash of each substring of `length` bytes. Different substrings rarely share a hash.
pub fn hashes(text: &str, length: usize) -> Vec<u64> {
    // This is a rolling hash: each step adds one byte, and removes the byte that leaves the window.
    let weight_of_oldest = MULTIPLIER.wrapping_pow(length as u32);
    let bytes = text.as_bytes();
    let mut hashes = Vec::with_capacity(bytes.len());
    let mut hash: u64 = 0;
    let mut end = 0;
    while end < bytes.len() {
        hash = hash.wrapping_add(bytes[end] as u64);
        if end >= length {
            hash = hash.wrapping_sub(weight_of_oldest.wrapping_mul(bytes[end - length] as u64));
        }
        hash = hash.wrapping_mul(MULTIPLIER);
        end += 1;
        if end >= length {
            hashes.push(hash);
        }
    }
    hashes
}

/// A map from the hash of a substring to a number, which uses linear probing.
pub struct SubstringMap {
    /// The number of slots is a power of two, and at most half of them are in use.
    slots: Box<[Option<(u64, usize)>]>,
    len: usize,
}

impl SubstringMap {
    pub fn new() -> Self {
        Self { slots: vec![None; 16].into(), len: 0 }
    }

    pub fn get(&self, hash: u64) -> Option<usize> {
        let (_, value) = self.slots[self.slot_of(hash)]?;
        Some(value)
    }

    /// Returns the value for `hash`, after inserting `default` if it has none.
    pub fn get_or_insert(&mut self, hash: u64, default: usize) -> &mut usize {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let slot = &mut self.slots[self.slot_of(hash)];
        if slot.is_none() {
            self.len += 1;
        }
        &mut slot.get_or_insert((hash, default)).1
    }

    /// Returns the slot that contains `hash`, or the empty slot where it belongs.
    fn slot_of(&self, hash: u64) -> usize {
        // The high bits of the hash are the well-mixed ones.
        let mut slot = (hash >> 32) as usize % self.slots.len();
        while matches!(self.slots[slot], Some((other, _)) if other != hash) {
            slot = (slot + 1) % self.slots.len();
        }
        slot
    }

    fn grow(&mut self) {
        let larger = vec![None; 2 * self.slots.len()].into();
        let old = std::mem::replace(&mut self.slots, larger);
        for &(hash, value) in old.iter().flatten() {
            self.slots[self.slot_of(hash)] = Some((hash, value));
        }
    }
}
