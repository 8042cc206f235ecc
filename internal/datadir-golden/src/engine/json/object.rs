//! The members of a JSON object.

use std::borrow::Cow;

/// The members of an object, sorted by key.
///
/// This uses a `Vec` because most objects have only a few members. A `BTreeMap` allocates room for
/// eleven, which would double the memory that a typical document takes.
#[derive(PartialEq)]
pub struct Object<'a, V> {
    members: Vec<(Cow<'a, str>, V)>,
}

/// A member of an object, as the parser reads it.
pub struct ParsedMember<'a, V> {
    pub key: Cow<'a, str>,
    /// The byte offset of the key in the document.
    pub offset: usize,
    pub value: V,
}

impl<'a, V> Object<'a, V> {
    /// Creates an object. If two members have the same key, returns the later one as an error.
    pub fn new(mut parsed: Vec<ParsedMember<'a, V>>) -> Result<Self, ParsedMember<'a, V>> {
        // The sort is stable, so duplicates stay in the order of the document.
        parsed.sort_by(|one, other| one.key.cmp(&other.key));
        let mut members = Vec::with_capacity(parsed.len());
        for member in parsed {
            if matches!(members.last(), Some((previous, _)) if *previous == member.key) {
                return Err(member);
            }
            members.push((member.key, member.value));
        }
        Ok(Self { members })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn get(&self, key: &str) -> Option<&V> {
        let index = self.position(key)?;
        Some(&self.members[index].1)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut V> {
        let index = self.position(key)?;
        Some(&mut self.members[index].1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &V)> {
        self.members.iter().map(|(key, value)| (key.as_ref(), value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.members.iter_mut().map(|(_, value)| value)
    }

    fn position(&self, key: &str) -> Option<usize> {
        self.members.binary_search_by(|(other, _)| other.as_ref().cmp(key)).ok()
    }
}
