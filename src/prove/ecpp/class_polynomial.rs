//! Hilbert's class polynomial, split over the genus field.
//!
//! The values of j at the forms of one genus are the roots of a real polynomial. Its coefficients
//! are combinations of the roots of d, where d runs through the positive products of the prime
//! discriminants in D, and passing to another genus changes the signs of these roots by the genus
//! characters. A sum over the genera with those signs therefore isolates each coordinate. The
//! descent has the square roots modulo N already, so the degree falls by `2^(t-1)` for nothing.

use super::discriminant::Discriminant;
use super::fixed::Fixed;
use crate::arith::{Stop, Stopped, word};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use std::collections::BTreeMap;
use std::f64::consts::{LN_2, PI};

/// The factor that belongs to the principal genus, times `2^t`.
#[derive(Debug)]
pub(super) struct ClassPolynomial {
    parts: Vec<Part>,
}

/// A polynomial with integer coefficients, to be multiplied by the roots of some factors of D.
#[derive(Debug)]
struct Part {
    /// One bit for each factor.
    subset: u32,
    /// From the constant term up, without the leading one.
    coefficients: Vec<BigInt>,
}

/// A reduced form with `b >= 0`. It also stands for `(a, -b, c)`, where j is the conjugate.
struct Form {
    a: u32,
    b: u32,
    c: u32,
}

impl Form {
    fn all(size: u32) -> impl Iterator<Item = Self> {
        let with_b = move |b: u32| {
            let ac = (b * b + size) / 4;
            (b.max(1)..=ac.isqrt()).filter(move |&a| ac.is_multiple_of(a)).map(move |a| Self {
                a,
                b,
                c: ac / a,
            })
        };
        (size % 2..=(size / 3).isqrt()).step_by(2).flat_map(with_b)
    }

    /// Whether the form is its own inverse, so that j is real.
    fn is_ambiguous(&self) -> bool {
        self.b == 0 || self.b == self.a || self.a == self.c
    }

    /// One bit for each factor whose character is -1 on the numbers that the form represents.
    fn genus(&self, factors: &[i32]) -> u32 {
        let is_negative = |factor: i32| {
            let size = factor.unsigned_abs();
            let value = if self.a.gcd(&size) == 1 { self.a } else { self.c };
            match factor {
                -4 => value % 4 == 3,
                8 => matches!(value % 8, 3 | 5),
                -8 => matches!(value % 8, 5 | 7),
                _ => word::jacobi(value.into(), size.into()) < 0,
            }
        };
        factors.iter().rev().fold(0, |bits, &factor| 2 * bits + u32::from(is_negative(factor)))
    }

    /// A bound on the bits that this form's roots add to a coefficient.
    fn height(&self, size: u32) -> u64 {
        let bits = (PI * f64::from(size).sqrt() / f64::from(self.a) / LN_2).max(11.0) as u64 + 2;
        if self.is_ambiguous() { bits } else { 2 * bits }
    }
}

fn members<T>(subset: u32, items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().enumerate().filter(move |(i, _)| subset >> i & 1 == 1).map(|(_, item)| item)
}

/// The monic polynomial whose roots are the values of j at `forms`, from the constant term up.
fn from_roots(fixed: &Fixed, forms: &[Form], root: &BigInt, stop: Stop) -> Result<Vec<BigInt>, Stopped> {
    let mut product = vec![fixed.integer(1)];
    for form in forms {
        let j = fixed.j(form.a, form.b, root, stop)?;
        let lower = if form.is_ambiguous() { vec![-j.re] } else { vec![fixed.norm(&j), j.re * -2] };
        let mut next = [vec![BigInt::ZERO; lower.len()], product.clone()].concat();
        for (i, coefficient) in product.iter().enumerate() {
            if stop() {
                return Err(Stopped);
            }
            next[i..].iter_mut().zip(&lower).for_each(|(sum, low)| *sum += fixed.times(coefficient, low));
        }
        product = next;
    }
    Ok(product)
}

impl ClassPolynomial {
    pub(super) fn new(d: &Discriminant, stop: Stop) -> Result<Self, Stopped> {
        let mut genera = BTreeMap::<u32, Vec<Form>>::new();
        Form::all(d.size).for_each(|form| genera.entry(form.genus(&d.factors)).or_default().push(form));
        let heights = genera.values().map(|forms| forms.iter().map(|form| form.height(d.size)).sum());
        let fixed = Fixed::new(heights.max().unwrap_or(0) + 16, stop)?;
        let root = fixed.sqrt(d.size);
        let conjugates = genera.values().map(|forms| from_roots(&fixed, forms, &root, stop));
        let conjugates = conjugates.collect::<Result<Vec<_>, _>>()?;

        let mut parts = Vec::new();
        for subset in 0..1u32 << d.factors.len() {
            let Ok(radicand) = u32::try_from(members(subset, &d.factors).product::<i32>()) else { continue };
            // Two imaginary roots multiply to the negative of the real one.
            let negatives = members(subset, &d.factors).filter(|&&factor| factor < 0).count();
            let radical = fixed.sqrt(radicand) * if negatives % 4 == 2 { -1 } else { 1 };
            let coordinate = |i: usize| {
                let signed = genera.keys().zip(&conjugates).map(|(genus, conjugate)| {
                    if (genus & subset).count_ones() % 2 == 1 { -&conjugate[i] } else { conjugate[i].clone() }
                });
                let quadruple = (signed.sum::<BigInt>() << 2u8).div_floor(&radical);
                if stop() { Err(Stopped) } else { Ok((quadruple + 1u8) >> 1u8) }
            };
            let coefficients = (0..d.degree as usize).map(coordinate).collect::<Result<_, _>>()?;
            parts.push(Part { subset, coefficients });
        }
        Ok(Self { parts })
    }

    /// The monic factor modulo n without its leading one, given the roots of the factors of D.
    pub(super) fn reduce(&self, roots: &[BigUint], n: &BigUint) -> Vec<BigUint> {
        let scale = (0..roots.len()).fold(BigUint::from(1u8), |x, _| if x.bit(0) { x + n } else { x } >> 1u8);
        let mut sums = vec![BigInt::ZERO; self.parts[0].coefficients.len()];
        for part in &self.parts {
            let radical =
                BigInt::from(members(part.subset, roots).fold(scale.clone(), |x, root| x * root % n));
            sums.iter_mut()
                .zip(&part.coefficients)
                .for_each(|(sum, coefficient)| *sum += coefficient * &radical);
        }
        let n = BigInt::from(n.clone());
        sums.iter().map(|sum| sum.mod_floor(&n).into_parts().1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::discriminant::tier;
    use crate::arith::NEVER;

    #[test]
    fn small_polynomials_have_their_classical_coefficients() {
        let parts = |size| {
            let d = (0..3).flat_map(|index| tier(index, NEVER).unwrap()).find(|d| d.size == size).unwrap();
            let parts = &d.polynomial(NEVER).unwrap().parts;
            parts
                .iter()
                .flat_map(|part| &part.coefficients)
                .map(|c| c.try_into().unwrap())
                .collect::<Vec<i64>>()
        };
        assert_eq!(parts(3), [0]);
        assert_eq!(parts(4), [2 * -1728]);
        assert_eq!(parts(163), [2 * 640_320i64.pow(3)]);
        assert_eq!(parts(23), [2 * 12_771_880_859_375, 2 * -5_151_296_875, 2 * 3_491_750]);
        // j = -(191025 + 85995 sqrt 5) / 2.
        assert_eq!(parts(15), [2 * 191_025, 2 * 85_995]);
    }
}
