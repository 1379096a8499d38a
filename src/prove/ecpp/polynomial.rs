//! Factors of a polynomial that splits into linear ones modulo N, by Cantor and Zassenhaus: the
//! roots r with `r + a` a square are those of `(x + a)^((N-1)/2) - 1`.
//!
//! Coefficients run from the constant term up, and a monic polynomial omits its leading one.

use super::Failure;
use crate::arith::wide::Wide;
use crate::arith::{Random, Ring, Stop, Stopped, inverse};
use num_bigint::BigUint;
use num_traits::Zero;

type Elem = Vec<u64>;

/// Modulo a prime, an attempt fails with probability 1/2 at most.
const ATTEMPTS: usize = 40;

/// A monic factor of the monic `f`, of degree `degree` or less.
pub(super) fn split_to(
    degree: usize,
    ring: &Wide,
    f: &[BigUint],
    random: &mut Random,
    stop: Stop,
) -> Result<Vec<BigUint>, Failure> {
    let mut f: Vec<Elem> = f.iter().map(|coefficient| ring.encode(coefficient)).collect();
    let mut failures = 0;
    while f.len() > degree {
        let power = half_power(ring, &f, &ring.small(random.word()), stop)?;
        let mut factors = Vec::new();
        for sign in [Wide::sub, Wide::add] {
            let mut shifted = power.clone();
            sign(ring, &mut shifted[0], &ring.small(1));
            factors.push(gcd(ring, &f, shifted, stop)?);
        }
        failures += usize::from(factors.iter().any(Vec::is_empty));
        // The two factors share out all the roots.
        if factors[0].len() + factors[1].len() != f.len() || failures > ATTEMPTS {
            return Err(Failure::Suspect);
        }
        f = factors.into_iter().filter(|factor| !factor.is_empty()).min_by_key(Vec::len).unwrap_or(f);
    }
    Ok(f.iter().map(|coefficient| ring.decode(coefficient)).collect())
}

/// Sums of products that allocate nothing.
struct Products<'a> {
    ring: &'a Wide<'a>,
    product: Elem,
}

impl Products<'_> {
    fn of(&mut self, a: &Elem, b: &Elem) -> &Elem {
        self.product.copy_from_slice(a);
        self.ring.mul(&mut self.product, b);
        &self.product
    }

    /// Leaves the remainder of `a` by the monic `f` in the low coefficients of `a`.
    fn reduce(&mut self, a: &mut [Elem], f: &[Elem], stop: Stop) -> Result<(), Stopped> {
        let ring = self.ring;
        for top in (f.len()..a.len()).rev() {
            let (lower, leading) = a[top - f.len()..].split_at_mut(f.len());
            lower.iter_mut().zip(f).for_each(|(a, f)| ring.sub(a, self.of(f, &leading[0])));
            if stop() {
                return Err(Stopped);
            }
        }
        Ok(())
    }
}

/// `(x + a)^((N-1)/2)` modulo the monic `f`, of degree 2 or more.
fn half_power(ring: &Wide, f: &[Elem], a: &Elem, stop: Stop) -> Result<Vec<Elem>, Stopped> {
    let (n, d, zero) = (ring.modulus(), f.len(), ring.small(0));
    let mut products = Products { ring, product: zero.clone() };
    let (mut power, mut next, mut twice) =
        (vec![zero.clone(); 2 * d], vec![zero.clone(); 2 * d], zero.clone());
    power[0] = ring.small(1);
    for bit in (1..n.bits()).rev() {
        next.iter_mut().for_each(|coefficient| coefficient.copy_from_slice(&zero));
        for i in 0..d {
            if stop() {
                return Err(Stopped);
            }
            ring.add(&mut next[2 * i], products.of(&power[i], &power[i]));
            twice.copy_from_slice(&power[i]);
            ring.add(&mut twice, &power[i]);
            (i + 1..d).for_each(|j| ring.add(&mut next[i + j], products.of(&twice, &power[j])));
        }
        products.reduce(&mut next[..2 * d - 1], f, stop)?;
        if n.bit(bit) {
            power[0].copy_from_slice(&zero);
            for i in 0..d {
                ring.add(&mut power[i], products.of(&next[i], a));
                power[i + 1].copy_from_slice(&next[i]);
            }
            products.reduce(&mut power[..=d], f, stop)?;
        } else {
            std::mem::swap(&mut power, &mut next);
        }
    }
    power.truncate(d);
    Ok(power)
}

/// The monic greatest common divisor of the monic `f` and `rest`, which has a lower degree.
fn gcd(ring: &Wide, f: &[Elem], mut rest: Vec<Elem>, stop: Stop) -> Result<Vec<Elem>, Failure> {
    let mut products = Products { ring, product: ring.small(0) };
    let mut monic = f.to_vec();
    while let Some(leading) = rest.pop().map(|leading| ring.decode(&leading)) {
        if stop() {
            return Err(Failure::Stopped);
        }
        if !leading.is_zero() {
            let scale = ring.encode(&inverse(&leading, ring.modulus()).map_err(|_| Failure::Suspect)?);
            rest.iter_mut().for_each(|coefficient| ring.mul(coefficient, &scale));
            std::mem::swap(&mut monic, &mut rest);
            rest.push(ring.small(1));
            products.reduce(&mut rest, &monic, stop)?;
            rest.truncate(monic.len());
        }
    }
    Ok(monic)
}
