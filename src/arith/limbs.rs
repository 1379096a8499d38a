//! Schoolbook operations on little-endian 64-bit limbs. They are inlined, so that callers with a
//! fixed number of limbs get straight-line code.

use num_bigint::BigUint;

/// `a * b` as (low, high).
#[inline(always)]
fn mul_wide(a: u64, b: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b);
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

/// Adds `a * b` to `sum`, which is as long as `a`, and returns the limb carried out. All products
/// come first and then two plain carry chains, because a multiplication would clobber the carry.
#[inline(always)]
pub(crate) fn add_product<const L: usize>(sum: &mut [u64], a: &[u64], b: u64) -> u64 {
    let (len, mut low, mut high) = (a.len(), [0; L], [0; L]);
    for i in 0..len {
        (low[i], high[i]) = mul_wide(a[i], b);
    }
    let top = high[len - 1] + u64::from(add(&mut low[1..len], &high));
    top + u64::from(add(sum, &low[..len]))
}

/// `a * b`, as its low and high halves.
#[inline(always)]
pub(crate) fn mul<const L: usize>(a: &[u64; L], b: &[u64; L]) -> [[u64; L]; 2] {
    let mut halves = [[0; L]; 2];
    let product = halves.as_flattened_mut();
    for i in 0..L {
        product[i + L] = add_product::<L>(&mut product[i..i + L], a, b[i]);
    }
    halves
}

/// `a * a`, as its low and high halves.
#[inline(always)]
pub(crate) fn square<const L: usize>(a: &[u64; L]) -> [[u64; L]; 2] {
    let (mut cross, mut squares) = ([[0; L]; 2], [[0; L]; 2]);
    let (products, sum) = (cross.as_flattened_mut(), squares.as_flattened_mut());
    macro_rules! rows {
        ($($i:literal)*) => {$(if $i + 1 < L {
            products[$i + L] = add_product::<L>(&mut products[2 * $i + 1..$i + L], &a[$i + 1..], a[$i]);
        })*};
    }
    rows!(0 1 2 3 4 5 6);
    for i in 0..L {
        (sum[2 * i], sum[2 * i + 1]) = mul_wide(a[i], a[i]);
    }
    add(&mut sum[1..], &products[1..]);
    add(&mut sum[1..], &products[1..]);
    squares
}

/// The low `L` limbs of `value`.
pub(crate) fn to_array<const L: usize>(value: &BigUint) -> [u64; L] {
    let mut digits = value.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}
