//! Schoolbook operations on little-endian 64-bit limbs. They are inlined, so that callers with a
//! fixed number of limbs get straight-line code.

use num_bigint::BigUint;

/// `a * b + c + d` as (low, high); it cannot overflow.
#[inline(always)]
pub(crate) fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (wide as u64, (wide >> 64) as u64)
}

/// Adds `b` to `a` and returns the carry.
#[inline(always)]
pub(crate) fn add(a: &mut [u64], b: &[u64]) -> bool {
    let mut carry = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let (sum, first) = a.overflowing_add(b);
        let (sum, second) = sum.overflowing_add(carry.into());
        (*a, carry) = (sum, first | second);
    }
    carry
}

/// Subtracts `b` from `a` and returns the borrow.
#[inline(always)]
pub(crate) fn sub(a: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let (difference, first) = a.overflowing_sub(b);
        let (difference, second) = difference.overflowing_sub(borrow.into());
        (*a, borrow) = (difference, first | second);
    }
    borrow
}

/// Adds `a * b` to `sum`, which is as long as `a`, and returns the limb carried out.
#[inline(always)]
pub(crate) fn add_product(sum: &mut [u64], a: &[u64], b: u64) -> u64 {
    let mut carry = 0;
    for (sum, &a) in sum.iter_mut().zip(a) {
        (*sum, carry) = mul_add(a, b, *sum, carry);
    }
    carry
}

/// Writes `a * b` to `product`, which is zero on entry and as long as both together.
#[inline(always)]
pub(crate) fn mul(product: &mut [u64], a: &[u64], b: &[u64]) {
    for i in 0..b.len() {
        product[i + a.len()] = add_product(&mut product[i..i + a.len()], a, b[i]);
    }
}

/// Writes `a * a` to `product`, which is zero on entry and twice as long.
#[inline(always)]
pub(crate) fn square(product: &mut [u64], a: &[u64]) {
    let len = a.len();
    for i in 0..len - 1 {
        product[i + len] = add_product(&mut product[2 * i + 1..i + len], &a[i + 1..], a[i]);
    }
    let (mut shifted_out, mut carry) = (0, false);
    for i in 0..len {
        let cross = u128::from(product[2 * i]) | u128::from(product[2 * i + 1]) << 64;
        let (sum, first) = (cross << 1 | shifted_out).overflowing_add(u128::from(a[i]).pow(2));
        let (sum, second) = sum.overflowing_add(carry.into());
        (shifted_out, carry) = (cross >> 127, first | second);
        (product[2 * i], product[2 * i + 1]) = (sum as u64, (sum >> 64) as u64);
    }
}

/// The low `L` limbs of `value`.
pub(crate) fn to_array<const L: usize>(value: &BigUint) -> [u64; L] {
    let mut digits = value.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}
