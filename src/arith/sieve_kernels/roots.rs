//! The roots of a family of quadratic polynomials modulo many primes.

use super::GROUP;
use crate::arith::Isa;
use std::hint::select_unpredictable;

/// An unsigned type with a bit to spare above its primes.
pub(crate) trait Root: Copy + Ord {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
}

macro_rules! roots {
    ($($type:ty),*) => {$(
        impl Root for $type {
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
        }
    )*};
}

roots!(u16, u32);

/// Moves both roots of each prime up or down by its step.
pub(crate) fn move_roots<T: Root>(isa: Isa, roots: &mut [Vec<T>; 2], primes: &[T], steps: &[T], up: bool) {
    let [first, second] = roots;
    dispatch!(isa, |_| {
        for (((r, s), &p), &step) in first.iter_mut().zip(second.iter_mut()).zip(primes).zip(steps) {
            let down = if up { p.minus(step) } else { step };
            let moved = |root: T| root.minus(down).min(root.minus(down).plus(p));
            (*r, *s) = (moved(*r), moved(*s));
        }
    });
}

/// The places at which primes divide `(2A(x - M) + B)^2 - D`, where A is a product of primes `q`
/// and B is the sum of the terms `gamma A/q`.
pub(crate) struct Progressions {
    /// `M + (±sqrt(D) - B)/2A` modulo each prime.
    pub(crate) roots: [Vec<u32>; 2],
    /// For each term, `gamma/q` modulo each prime: the roots rise by this when it turns negative.
    pub(crate) steps: Vec<Vec<u32>>,
}

impl Progressions {
    /// For ascending odd primes below `2^25`, and q and gamma below `2^16`. What it gives for a
    /// prime of A is in range but means nothing.
    pub(crate) fn new(
        isa: Isa,
        primes: &[u32],
        square_roots: &[u32],
        q: &[u32],
        gamma: &[u32],
        m: u32,
    ) -> Self {
        let zeros = vec![0; primes.len()];
        let mut result = Self { steps: vec![zeros.clone(); q.len()], roots: [zeros.clone(), zeros] };
        let mut products = vec![[1.0; GROUP]; q.len() + 1];
        let groups = primes.as_chunks::<GROUP>().0.iter().zip(square_roots.as_chunks::<GROUP>().0);
        dispatch!(isa, |_| {
            for (g, (primes, square_roots)) in groups.enumerate() {
                let field = Fields::new(primes);
                for (l, &q) in q.iter().enumerate() {
                    products[l + 1] = field.mul_add(&products[l], &[q.into(); GROUP], &ZERO);
                }
                // One inversion serves all the q, as in Montgomery's trick.
                let mut inverse = field.invert(&products[q.len()]);
                let radius = field.mul_add(&inverse, &lanes(|i| square_roots[i] as i32 as f64), &ZERO);
                let mut centre = [2.0 * f64::from(m); GROUP];
                for l in (0..q.len()).rev() {
                    let reciprocal = field.mul_add(&inverse, &products[l], &ZERO);
                    let step = field.mul_add(&reciprocal, &[gamma[l].into(); GROUP], &ZERO);
                    field.store(&step, &mut result.steps[l][g * GROUP..]);
                    centre = lanes(|i| centre[i] - step[i]);
                    inverse = field.mul_add(&inverse, &[q[l].into(); GROUP], &ZERO);
                }
                let half = lanes(|i| 0.5 * field.p[i] + 0.5);
                let centre = field.mul_add(&field.mul_add(&centre, &[1.0; GROUP], &ZERO), &half, &ZERO);
                field.store(&field.mul_add(&radius, &half, &centre), &mut result.roots[0][g * GROUP..]);
                field.store(
                    &field.mul_add(&lanes(|i| -radius[i]), &half, &centre),
                    &mut result.roots[1][g * GROUP..],
                );
            }
        });
        result
    }
}

type Residues = [f64; GROUP];

const ZERO: Residues = [0.0; GROUP];
/// Adding this rounds to an integer, which then stands in the low bits.
const ROUND: f64 = (3u64 << 51) as f64;

#[inline(always)]
fn lanes(lane: impl Fn(usize) -> f64) -> Residues {
    let mut result = ZERO;
    for (i, slot) in result.iter_mut().enumerate() {
        *slot = lane(i);
    }
    result
}

/// Arithmetic modulo a group of primes, on signed residues whose products are exact in a double.
struct Fields<'a> {
    primes: &'a [u32; GROUP],
    p: Residues,
    reciprocal: Residues,
}

impl<'a> Fields<'a> {
    #[inline(always)]
    fn new(primes: &'a [u32; GROUP]) -> Self {
        let p = lanes(|i| primes[i] as i32 as f64);
        Self { primes, p, reciprocal: lanes(|i| 1.0 / p[i]) }
    }

    #[inline(always)]
    fn mul_add(&self, a: &Residues, b: &Residues, c: &Residues) -> Residues {
        lanes(
            #[inline(always)]
            |i| {
                let exact = a[i] * b[i] + c[i];
                exact - (exact * self.reciprocal[i] + ROUND - ROUND) * self.p[i]
            },
        )
    }

    /// `a^(p - 2)`.
    #[inline(always)]
    fn invert(&self, a: &Residues) -> Residues {
        let (mut result, mut power) = ([1.0; GROUP], *a);
        for bit in 0..=self.primes[GROUP - 1].ilog2() {
            let set = |i: usize| self.primes[i].wrapping_sub(2) & (1 << bit) != 0;
            result = self.mul_add(&result, &lanes(|i| select_unpredictable(set(i), power[i], 1.0)), &ZERO);
            power = self.mul_add(&power, &power, &ZERO);
        }
        result
    }

    #[inline(always)]
    fn store(&self, a: &Residues, out: &mut [u32]) {
        for ((slot, a), &p) in out[..GROUP].iter_mut().zip(a).zip(self.primes) {
            let signed = (a + ROUND).to_bits() as u32;
            *slot = signed.min(signed.wrapping_add(p));
        }
    }
}
