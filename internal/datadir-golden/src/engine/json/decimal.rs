//! Decimal numbers of any size, with just enough arithmetic to check a tolerance.

use std::cmp::{Ordering, Reverse};

/// The number `digits` times ten to the power of `exponent`. Equal numbers have equal fields.
#[derive(Clone, Default, PartialEq)]
pub struct Decimal {
    is_negative: bool,
    /// The digits, least significant first, with no zero at either end. The number zero has no
    /// digits.
    digits: Vec<u8>,
    exponent: i128,
}

impl Decimal {
    /// Parses `text`, which must be a valid JSON number.
    pub fn parse(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i128 = exponent.parse().unwrap_or_default();
        let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let written_digits = mantissa.bytes().rev().filter(u8::is_ascii_digit);
        let digits = written_digits.map(|digit| digit - b'0').collect();
        Self::new(text.starts_with('-'), digits, exponent - decimals as i128)
    }

    fn new(is_negative: bool, mut digits: Vec<u8>, exponent: i128) -> Self {
        let Some(highest) = digits.iter().rposition(|&digit| digit != 0) else {
            return Self::default();
        };
        digits.truncate(highest + 1);
        let zeros = digits.iter().take_while(|&&digit| digit == 0).count();
        digits.drain(..zeros);
        Self { is_negative, digits, exponent: exponent + zeros as i128 }
    }

    /// Returns the absolute value of the product. `factor` must have at most 17 significant digits,
    /// as a formatted `f64` does, so that the arithmetic fits in a `u128`.
    pub fn abs_product(&self, factor: &Self) -> Self {
        let integer =
            factor.digits.iter().rfold(0, |integer, &digit| integer * 10 + u128::from(digit));
        let mut digits = Vec::new();
        let mut carry = 0;
        while digits.len() < self.digits.len() || carry > 0 {
            let digit = self.digits.get(digits.len()).copied().unwrap_or(0);
            carry += integer * u128::from(digit);
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
        Self::new(false, digits, self.exponent + factor.exponent)
    }

    /// Returns whether `self` and `other` differ by at most `limit`, which must not be negative.
    pub fn is_within(&self, limit: &Self, other: &Self) -> bool {
        let exceeds = |larger: &Self, smaller: &Self| {
            sign_of_sum([larger, &smaller.negated(), &limit.negated()]).is_gt()
        };
        !exceeds(self, other) && !exceeds(other, self)
    }

    fn negated(&self) -> Self {
        Self::new(!self.is_negative, self.digits.clone(), self.exponent)
    }

    /// Returns the exponent of the position just above the most significant digit.
    fn top(&self) -> i128 {
        self.exponent + self.digits.len() as i128
    }
}

/// Compares the sum of the terms with zero, by adding their digits from the most significant down.
fn sign_of_sum(terms: [&Decimal; 3]) -> Ordering {
    let mut sum = 0;
    for column in column_sums(terms) {
        sum = sum * 10 + column;
        // The remaining digits of each of the three terms are worth less than 1 at this position,
        // so they cannot change the sign of a sum that has reached 3.
        if sum.abs() >= 3 {
            break;
        }
    }
    sum.cmp(&0)
}

/// Returns the sum of the digits in each *column*, or power of ten, the most significant first.
///
/// A run of empty columns is shortened to two, which does not change the sign of the total. That
/// way `1e999999 + 1` does not need a million columns.
fn column_sums(mut terms: [&Decimal; 3]) -> Vec<i32> {
    terms.sort_by_key(|term| Reverse(term.top()));
    let mut columns = Vec::new();
    let mut lowest_exponent: Option<i128> = None;
    for term in terms.into_iter().filter(|term| !term.digits.is_empty()) {
        // This is the number of empty columns between the previous terms and this one. It is
        // negative if they overlap, so that `start` is then within the existing columns.
        let gap = lowest_exponent.map_or(0, |lowest| (lowest - term.top()).min(2));
        let start = (columns.len() as i128 + gap) as usize;
        columns.resize(columns.len().max(start + term.digits.len()), 0);
        let sign = if term.is_negative { -1 } else { 1 };
        for (column, &digit) in columns[start..].iter_mut().zip(term.digits.iter().rev()) {
            *column += sign * i32::from(digit);
        }
        lowest_exponent =
            Some(lowest_exponent.map_or(term.exponent, |lowest| lowest.min(term.exponent)));
    }
    columns
}
