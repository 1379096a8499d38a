//! Residues modulo `k 2^N ± 1` as balanced digits, with their weights and carries.
//!
//! Of D digits, digit j > 0 has the place value `k 2^ceil(jN/D)`. Its weight is that value divided
//! by `(k 2^N)^(j/D)`, which turns a product of residues into a product of polynomials modulo
//! `x^D ± 1`. The weights are Crandall and Fagin's (1994), and Percival's (2003) for k > 1.

use super::vector::{Buffer, Complex, Floats, MAX_LANES, dispatch, halves, halves_mut};
use crate::arith::{Isa, Special};
use bytemuck::Zeroable;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Adding this and taking it away again rounds a number below `2^51` to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// How many digits a carry is followed through where two chains of carries meet.
const RIPPLE: usize = 3;
/// A product is trusted if no coefficient is further than this from an integer. To slip through, a
/// wrong one must be off by 0.625 while all the others stay within 0.375.
const MAX_ERROR: f64 = 0.375;
/// Nor may a coefficient exceed this: it would have too few bits left to show its error.
const MAX_SIZE: f64 = (1u64 << 49) as f64;

/// How far a product was from being made of exact integers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    /// The greatest distance of a coefficient from an integer.
    pub(super) error: f64,
    /// The greatest magnitude of a coefficient.
    pub(super) size: f64,
}

impl Rounding {
    pub(super) fn is_safe(self) -> bool {
        self.error <= MAX_ERROR && self.size <= MAX_SIZE
    }
}

/// The way in which residues modulo one number are cut into digits.
///
/// Each table has a half for either half of the digits, and repeats if it is shorter than they are.
pub(super) struct Radix {
    pub(super) modulus: Special,
    pub(super) length: usize,
    isa: Isa,
    bases: Buffer,
    weights: Buffer,
    unweights: Buffer,
}

impl Radix {
    /// `length` digits, for a transform that multiplies its products by `gain`.
    pub(super) fn new(modulus: Special, length: usize, gain: f64, isa: Isa) -> Self {
        let (count, half, k) = (length as u64, length / 2, modulus.k as f64);
        let period = ((count / modulus.exponent.gcd(&count)) as usize).lcm(&MAX_LANES);
        let period = if modulus.k == 1 && half.is_multiple_of(period) { period } else { half };
        let [mut bases, mut weights, mut unweights] = [(); 3].map(|()| Buffer::zeros(2 * period));
        for (i, j) in (0..period).chain(half..half + period).enumerate() {
            let bits = modulus.exponent * j as u64;
            let place = bits.div_ceil(count);
            bases[i] = (1u64 << ((bits + modulus.exponent).div_ceil(count) - place)) as f64;
            weights[i] = ((place * count - bits) as f64 / count as f64).exp2();
            if modulus.k > 1 && j > 0 {
                weights[i] *= k.powf((length - j) as f64 / count as f64);
            }
            unweights[i] = 1.0 / (weights[i] * gain);
        }
        bases[0] *= k;
        Self { modulus, length, isa, bases, weights, unweights }
    }

    /// The bits of each digit, apart from the factor k of the first.
    fn widths(&self) -> impl Iterator<Item = u32> {
        let (count, exponent) = (self.length as u64, self.modulus.exponent);
        let (narrow, excess) = ((exponent / count) as u32, exponent % count);
        (0..).scan(0, move |ahead: &mut u64, _: u64| {
            let wide = *ahead < excess;
            *ahead = *ahead + u64::from(wide) * count - excess;
            Some(narrow + u32::from(wide))
        })
    }

    /// The first `length` digits of a value that is at most `k 2^N` and needs no more.
    pub(super) fn cut(&self, value: &BigUint, length: usize) -> Buffer {
        let Special { k, exponent, plus } = self.modulus;
        let divided = (k > 1).then(|| value.div_rem(&k.into()));
        let (value, rest) = divided.as_ref().map_or((value, 0.0), |(q, r)| (q, r.to_f64().unwrap_or(0.0)));
        let mut digits = Buffer::zeros(length);
        let (mut words, mut window, mut held) = (value.iter_u32_digits(), 0u64, 0);
        for (digit, width) in digits.iter_mut().zip(self.widths()) {
            if held < width {
                window |= u64::from(words.next().unwrap_or(0)) << held;
                held += 32;
            }
            *digit = f64::from(window as u32 & ((1 << width) - 1));
            (window, held) = (window >> width, held - width);
        }
        // The residue `k 2^N` alone has a bit above the digits.
        let above = f64::from(u8::from(value.bit(exponent)));
        digits[0] = digits[0] * k as f64 + rest + if plus { -above } else { above };
        self.balance(&mut digits);
        digits
    }

    /// The integer with these digits.
    pub(super) fn join(&self, digits: &[f64]) -> BigInt {
        let mut words = Vec::with_capacity((self.modulus.exponent / 32) as usize + 4);
        let (mut window, mut held) = (0i128, 0);
        for (&digit, width) in digits[1..].iter().zip(self.widths()) {
            held += width;
            if held >= 32 {
                words.push(window as u32);
                (window, held) = (window >> 32, held - 32);
            }
            window += i128::from(digit as i64) << held;
        }
        let top = BigInt::from(window) << (32 * words.len());
        (top + BigInt::new(Sign::Plus, words)) * self.modulus.k + digits[0] as i64
    }

    /// Adds `factor` times `b` to `a`, digit by digit and without carries.
    pub(super) fn add_multiple(&self, a: &mut [f64], factor: f64, b: &[f64]) {
        dispatch!(self.isa, |s| add_multiple(s, a, factor, b));
    }

    /// Carries until each digit is hardly more than half its base.
    pub(super) fn balance(&self, digits: &mut [f64]) {
        let (carries, _) = dispatch!(self.isa, |s| self.carry::<_, false, false>(s, &mut [], digits));
        self.close(digits, carries);
    }

    /// Weights the digits. The upper half, which may be left out, becomes the imaginary part.
    pub(super) fn weigh<S: Floats>(&self, s: S, digits: &[f64], weighted: &mut [f64]) {
        s.enter(
            #[inline(always)]
            move || {
                let (low, high) = bytemuck::cast_slice(digits).split_at(self.length / 2 / S::LANES);
                let (weights, mut t) = (halves::<S>(&self.weights), 0);
                let weighted: &mut [Complex<S>] = bytemuck::cast_slice_mut(weighted);
                for (i, (to, &low)) in weighted.iter_mut().zip(low).enumerate() {
                    let high = high.get(i).copied().unwrap_or(S::F::zeroed());
                    *to = [s.times(low, weights[0][t]), s.times(high, weights[1][t])];
                    t = if t + 1 == weights[0].len() { 0 } else { t + 1 };
                }
            },
        );
    }

    /// Undoes [`Radix::weigh`] on a product, rounds it and carries.
    pub(super) fn unweigh<S: Floats>(&self, s: S, weighted: &mut [f64], digits: &mut [f64]) -> Rounding {
        let (carries, rounding) = self.carry::<S, true, false>(s, weighted, digits);
        self.close(digits, carries);
        rounding
    }

    /// [`Radix::unweigh`] and [`Radix::weigh`] in one pass and in place.
    pub(super) fn reweigh<S: Floats>(&self, s: S, weighted: &mut [f64]) -> Rounding {
        let (carries, rounding) = self.carry::<S, true, true>(s, weighted, &mut []);
        for (half, carry) in carries.into_iter().enumerate() {
            let table = half * self.bases.len() / 2;
            let at = |j: usize| j + (j / S::LANES + half) * S::LANES;
            let weights = &self.weights[table..][..=RIPPLE];
            let mut digits: [f64; RIPPLE + 1] = std::array::from_fn(|j| round(weighted[at(j)] / weights[j]));
            ripple(&mut digits, &self.bases[table..], carry);
            (0..=RIPPLE).for_each(|j| weighted[at(j)] = digits[j] * weights[j]);
        }
        rounding
    }

    /// Adds to each half the carry that it is owed.
    fn close(&self, digits: &mut [f64], carries: [f64; 2]) {
        let (low, high) = digits.split_at_mut(digits.len() / 2);
        ripple(low, &self.bases, carries[0]);
        ripple(high, &self.bases[self.bases.len() / 2..], carries[1]);
    }

    /// Every digit carries to the next at once, twice over. The two halves run side by side, and
    /// what each owes the other is returned. `FROM` and `TO` say where `weighted` stands for `digits`.
    #[inline(never)]
    fn carry<S: Floats, const FROM: bool, const TO: bool>(
        &self,
        s: S,
        weighted: &mut [f64],
        digits: &mut [f64],
    ) -> ([f64; 2], Rounding) {
        s.enter(
            #[inline(always)]
            move || {
                let (zero, rounder) = (S::F::zeroed(), s.all(ROUNDER));
                let digits = if TO { [&mut [][..], &mut []] } else { halves_mut::<S>(digits) };
                let weighted: &mut [Complex<S>] =
                    if FROM { bytemuck::cast_slice_mut(weighted) } else { &mut [] };
                let (bases, weights) = (halves::<S>(&self.bases), halves::<S>(&self.weights));
                let unweights = halves::<S>(&self.unweights);
                let (mut carries, mut errors, mut sizes, mut t) = ([[zero; 2]; 2], [zero; 2], [zero; 2], 0);
                // The first base need not be a power of two.
                let mut first = s.invert_power(bases[0][0]);
                bytemuck::cast_slice_mut(std::slice::from_mut(&mut first))[0] = 1.0 / self.bases[0];
                for i in 0..if TO { self.length / 2 / S::LANES } else { digits[0].len() } {
                    for half in 0..2 {
                        let mut digit;
                        if FROM {
                            let (value, unweight) = (weighted[i][half], unweights[half][t]);
                            digit = s.minus(s.plus_product(rounder, value, unweight), rounder);
                            errors[half] = s.peak(errors[half], s.minus_product(digit, value, unweight));
                            sizes[half] = s.peak(sizes[half], digit);
                        } else {
                            digit = digits[half][i];
                        }
                        let base = bases[half][t];
                        let inverse = if i + half == 0 { first } else { s.invert_power(base) };
                        for before in &mut carries[half] {
                            let carry = s.minus(s.plus_product(rounder, digit, inverse), rounder);
                            digit = s.plus(s.minus_product(digit, carry, base), s.shift_in(*before, carry));
                            *before = carry;
                        }
                        if TO {
                            weighted[i][half] = s.times(digit, weights[half][t]);
                        } else {
                            digits[half][i] = digit;
                        }
                    }
                    t = if t + 1 == bases[0].len() { 0 } else { t + 1 };
                }
                let middle = last_lane(s, s.plus(carries[0][0], carries[0][1]));
                let top = last_lane(s, s.plus(carries[1][0], carries[1][1]));
                let rounding = Rounding { error: greatest(s, errors), size: greatest(s, sizes) };
                ([if self.modulus.plus { -top } else { top }, middle], rounding)
            },
        )
    }
}

#[inline(always)]
fn last_lane<S: Floats>(_: S, vector: S::F) -> f64 {
    bytemuck::cast_slice(&[vector])[S::LANES - 1]
}

#[inline(always)]
fn greatest<S: Floats>(s: S, peaks: [S::F; 2]) -> f64 {
    let peaks = s.peak(peaks[0], peaks[1]);
    let mut greatest = peaks;
    for _ in 1..S::LANES {
        greatest = s.peak(peaks, s.shift_in(peaks, greatest));
    }
    last_lane(s, greatest)
}

/// The nearest integer to a number below `2^51`.
pub(super) fn round(value: f64) -> f64 {
    value + ROUNDER - ROUNDER
}

/// Adds a carry at the first digit.
fn ripple(digits: &mut [f64], bases: &[f64], mut carry: f64) {
    for (digit, base) in digits.iter_mut().zip(&bases[..RIPPLE]) {
        let sum = *digit + carry;
        carry = round(sum * base.recip());
        *digit = sum - carry * base;
    }
    digits[RIPPLE] += carry;
}

fn add_multiple<S: Floats>(s: S, a: &mut [f64], factor: f64, b: &[f64]) {
    s.enter(
        #[inline(always)]
        move || {
            for (a, b) in a.iter_mut().zip(b) {
                *a += factor * b;
            }
        },
    );
}
