//! Decimal numbers of any size, with the little arithmetic that a tolerance needs.

use std::cmp::Ordering;

/// `digits` times ten to the power of `exponent`. Equal numbers have equal fields.
#[derive(Clone, Default, PartialEq)]
pub struct Decimal {
    is_negative: bool,
    /// The lowest first, with no zero at either end; none at all for zero.
    digits: Vec<u8>,
    exponent: i128,
}

impl Decimal {
    /// From a valid JSON number.
    pub fn parse(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let digits =
            mantissa.bytes().rev().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
        Self::new(
            text.starts_with('-'),
            digits,
            exponent.parse::<i128>().unwrap_or_default() - decimals as i128,
        )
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

    /// The size of the product, where `factor` has no more digits than an `f64`.
    pub fn times(&self, factor: &Self) -> Self {
        let whole = factor.digits.iter().rfold(0, |whole, &digit| whole * 10 + u128::from(digit));
        let (mut digits, mut carry) = (Vec::new(), 0);
        while digits.len() < self.digits.len() || carry > 0 {
            carry += whole * u128::from(self.digits.get(digits.len()).copied().unwrap_or(0));
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
        Self::new(false, digits, self.exponent + factor.exponent)
    }

    /// Whether the two differ by no more than `limit`, which is not negative.
    pub fn is_within(&self, limit: &Self, other: &Self) -> bool {
        [(self, other), (other, self)]
            .iter()
            .all(|(a, b)| sign_of_sum([(1, a), (-1, b), (-1, limit)]).is_le())
    }

    /// The power of ten just above its highest digit.
    fn top(&self) -> i128 {
        self.exponent + self.digits.len() as i128
    }
}

/// Each term is a factor, 1 or -1, and a number.
fn sign_of_sum(mut terms: [(i8, &Decimal); 3]) -> Ordering {
    terms.sort_by_key(|(_, number)| -number.top());
    // One column for each power of ten, the highest first. A run of empty columns is cut down to two,
    // which leaves the sign as it is: `1e999999 + 1` needs no million of them.
    let (mut columns, mut bottom) = (Vec::<i8>::new(), None);
    for (factor, number) in terms.into_iter().filter(|(_, number)| !number.digits.is_empty()) {
        let gap = bottom.map_or(0, |bottom: i128| (bottom - number.top()).min(2));
        let start = (columns.len() as i128 + gap) as usize;
        columns.resize(columns.len().max(start + number.digits.len()), 0);
        let sign = if number.is_negative { -factor } else { factor };
        for (column, &digit) in columns[start..].iter_mut().zip(number.digits.iter().rev()) {
            *column += sign * digit.cast_signed();
        }
        bottom = Some(bottom.map_or(number.exponent, |bottom| bottom.min(number.exponent)));
    }
    // The columns still to come add up to less than 3 of the current one.
    let mut sum = 0_i32;
    for column in columns {
        sum = sum * 10 + i32::from(column);
        if sum.abs() >= 3 {
            break;
        }
    }
    sum.cmp(&0)
}
