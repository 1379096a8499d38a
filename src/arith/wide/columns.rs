//! The scalar kernel: products column by column, with the reduction woven in. Digits of about 60
//! bits let a column fit 128 bits, so that a product costs one multiplication and two additions.

use super::Kernel;
use super::digits::Layout;
use super::fold::Fold;
use crate::arith::word::inverse_mod_word;
use num_bigint::BigUint;
use std::cell::RefCell;

/// The longest digits for numbers of `length` bits with which no column overflows.
pub(super) fn layout(length: u64) -> Layout {
    let digits = |bits: u32| length.div_ceil(bits.into());
    let bits = (48..=62).rev().find(|&bits| digits(bits) < 1 << (127 - 2 * bits)).unwrap_or(48);
    Layout { bits, digits: digits(bits) as usize, words: digits(bits) as usize }
}

pub(super) struct Columns {
    layout: Layout,
    /// The digits of n from the top down.
    n_reversed: Vec<u64>,
    /// `-1/n` modulo `2^64`.
    minus_inverse: u64,
    /// The second factor from the top down, and then the multiple q of n or a whole product.
    scratch: RefCell<Vec<u64>>,
}

#[inline(always)]
fn times(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline(always)]
fn dot(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| sum.wrapping_add(times(a, b)))
}

/// A column of a product, from the digits that meet in it.
#[inline(always)]
fn column(a: &[u64], b_reversed: &[u64], squaring: bool) -> u128 {
    if !squaring {
        return dot(a, b_reversed);
    }
    let half = a.len() / 2;
    (dot(&a[..half], b_reversed) << 1) + if a.len() % 2 == 1 { times(a[half], a[half]) } else { 0 }
}

impl Columns {
    pub(super) fn new(layout: Layout, n: &BigUint) -> Self {
        let mut n_reversed = layout.split(n);
        let minus_inverse = inverse_mod_word(n_reversed[0]).wrapping_neg();
        n_reversed.reverse();
        Self { layout, n_reversed, minus_inverse, scratch: vec![0; 3 * layout.digits].into() }
    }
}

impl Kernel for Columns {
    fn mul(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>) {
        let (k, bits, mask, squaring) = (a.len(), self.layout.bits % 64, self.layout.mask(), b.is_none());
        let mut scratch = self.scratch.borrow_mut();
        let (reversed, rest) = scratch.split_at_mut(k);
        reversed.iter_mut().zip(b.unwrap_or(a).iter().rev()).for_each(|(to, &from)| *to = from);
        let mut sum = 0;
        if let Some(fold) = fold {
            for (i, digit) in rest.iter_mut().enumerate() {
                let meeting = &a[(i + 1).saturating_sub(k)..k.min(i + 1)];
                sum += column(meeting, &reversed[k.saturating_sub(i + 1)..], squaring);
                (*digit, sum) = (sum as u64 & mask, sum >> bits);
            }
            fold.reduce(rest, a);
            return self.layout.carry(a);
        }
        let (n, q) = (&self.n_reversed[..k], &mut rest[..k]);
        for i in 0..k {
            sum += column(&a[..=i], &reversed[k - 1 - i..], squaring) + dot(&q[..i], &n[k - 1 - i..]);
            q[i] = (sum as u64).wrapping_mul(self.minus_inverse) & mask;
            sum = (sum + times(q[i], n[k - 1])) >> bits;
        }
        for i in 1..k {
            sum += column(&a[i..], reversed, squaring) + dot(&q[i..], n);
            (a[i - 1], sum) = (sum as u64 & mask, sum >> bits);
        }
        a[k - 1] = sum as u64;
    }

    fn add(&self, a: &mut [u64], b: &[u64], negate: bool) {
        self.layout.add(a, b, negate);
    }
}
