//! A curve of a given order, and a point on it that proves the step.

use super::crew::Crew;
use super::jacobian::{Curve, Point};
use super::level::{Level, Order, modulus};
use super::{Failure, polynomial};
use crate::arith::integer::rem_word;
use crate::arith::wide::Wide;
use crate::arith::{Modulus, Random, Ring, Stop, Stopped, gcd};
use crate::vocabulary::Step;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

/// Modulo a prime, one random curve in six or more is the right twist.
const ATTEMPTS: usize = 200;

/// The point (x, y) on `y^2 = x^3 + a x + b`.
struct Pointed {
    a: BigUint,
    b: BigUint,
    x: BigUint,
    y: BigUint,
}

/// The step from the number of `level` to the q of `order`, checked.
pub(super) fn step(level: &Level, order: &Order, random: &mut Random, crew: Crew) -> Result<Step, Failure> {
    let (n, stop) = (&level.n, &crew.context.stop());
    let modulus = modulus(n, crew);
    let ring = Wide::new(&modulus);
    let units = order.d.units();
    let j = if units == 2 { Some(invariant(level, order, &modulus, random, stop)?) } else { None };
    let reference = j.is_none().then(|| reference_order(level, order)).flatten();
    // The quadratic character of a twist that has failed.
    let mut wrong = None;
    for _ in 0..ATTEMPTS {
        let (curve, twist) = match &j {
            Some(j) => with_invariant(j, n, random),
            None => with_units(units, n, random),
        };
        let character =
            || Ok::<_, Stopped>(ring.decode(&ring.pow(&ring.encode(&twist), &((n - 1u8) / units), stop)?));
        let promising = match &reference {
            // Modulo N, an order is 1 - t, and twisting multiplies t by the character.
            Some(m) => ((m + n - 1u8) * character()? + 1u8) % n == &order.m % n,
            None => wrong != Some(jacobi(&twist, n)),
        };
        if !promising {
            continue;
        }
        match has_order(&ring, &curve, order, stop)? {
            Some(true) => {
                let Pointed { a, b, x, y } = curve;
                let (m, q) = (order.m.clone(), order.q.clone());
                return Ok(Step::Ecpp { n: n.clone(), a: a.into(), b: b.into(), m, q, x, y });
            }
            Some(false) if j.is_none() || wrong.is_some() => break,
            Some(false) => wrong = Some(jacobi(&twist, n)),
            None => {}
        }
    }
    Err(Failure::Suspect)
}

/// A root of the class polynomial.
fn invariant(
    level: &Level,
    order: &Order,
    modulus: &Modulus,
    random: &mut Random,
    stop: Stop,
) -> Result<BigUint, Failure> {
    let n = modulus.n;
    let f = order.d.polynomial(stop)?.reduce(&level.roots_of(order.d), n);
    match &polynomial::split_to(2, &Wide::new(modulus), &f, random, stop)?[..] {
        [c, b] => {
            let discriminant = (b * b + (n - c) * 4u8) % n;
            let twice = level.square_roots.of(modulus, &discriminant, stop)? + n - b;
            Ok((if twice.bit(0) { twice + n } else { twice } >> 1u8) % n)
        }
        linear => Ok((n - &linear[0]) % n),
    }
}

/// The order of `y^2 = x^3 + 1` or of `y^2 = x^3 - x`, which its torsion tells from its twists.
fn reference_order(level: &Level, order: &Order) -> Option<BigUint> {
    let torsion = if order.d.size == 3 { 12 } else { 8 };
    let successor = BigInt::from(&level.n + 1u8);
    let mut orders = level.traces(order.d).into_iter().map(|t| (&successor - t).into_parts().1);
    orders.find(|m| rem_word(m, torsion) == 0)
}

/// A random curve with the invariant j, and the number it is twisted by. Twisting by the value of
/// the cubic at x makes that value a square, so the point needs no square root.
fn with_invariant(j: &BigUint, n: &BigUint, random: &mut Random) -> (Pointed, BigUint) {
    let c = (n + 1728u32 - j) % n;
    let (a, b) = (j * &c * 3u8 % n, j * &c * &c * 2u8 % n);
    let x = BigUint::from(random.word());
    let twist = ((&x * &x + &a) * &x + &b) % n;
    let y = &twist * &twist % n;
    (Pointed { a: a * &y % n, b: b * &y * &twist % n, x: x * &twist % n, y }, twist)
}

/// A random curve `y^2 = x^3 + b` for six units or `y^2 = x^3 + a x` for four, with b or -a.
fn with_units(units: u32, n: &BigUint, random: &mut Random) -> (Pointed, BigUint) {
    let (x, y) = (BigUint::from(random.word()), random.below(n));
    if units == 6 {
        let b = (&y * &y + n - x.pow(3) % n) % n;
        (Pointed { a: BigUint::ZERO, b: b.clone(), x, y }, b)
    } else {
        let a = (&y * &y * &x + n - x.pow(2) % n) % n;
        (Pointed { a: a.clone(), b: BigUint::ZERO, y: y * &x % n, x }, n - a)
    }
}

/// Whether `U = (m/q) P` has order q modulo every prime factor of N, or `None` if the curve is
/// singular or U is not finite.
fn has_order(ring: &Wide, pointed: &Pointed, order: &Order, stop: Stop) -> Result<Option<bool>, Stopped> {
    let (n, Pointed { a, b, x, y }) = (ring.modulus(), pointed);
    let mut curve = Curve::new(ring, a);
    let p = Point { x: ring.encode(x), y: ring.encode(y), z: ring.small(1) };
    let u = curve.multiple(&p, &(&order.m / &order.q), stop)?;
    let [ux, uy, uz] = [&u.x, &u.y, &u.z].map(|coordinate| ring.decode(coordinate));
    let units = (a * a % n * a * 4u8 + b * b * 27u8) % n * &uz * 6u8 % n;
    if units.is_zero() {
        return Ok(None);
    }
    // Stopping one short of q keeps clear of infinity: (q - 1) U must be -U.
    let v = curve.multiple(&u, &(&order.q - 1u8), stop)?;
    let [vx, vy, vz] = [&v.x, &v.y, &v.z].map(|coordinate| ring.decode(coordinate));
    let (uzz, vzz) = (&uz * &uz % n, &vz * &vz % n);
    let opposite = ux * &vzz % n == vx * &uzz % n && ((uy * vzz * &vz + vy * uzz * uz) % n).is_zero();
    Ok(Some(opposite && gcd(&(units * vz % n), n).is_one()))
}

/// Whether the Jacobi symbol (a/n) is 1, for odd n.
fn jacobi(a: &BigUint, n: &BigUint) -> bool {
    let (mut a, mut n, mut positive) = (a.clone(), n.clone(), true);
    while let Some(twos) = a.trailing_zeros() {
        a >>= twos;
        positive ^= twos % 2 == 1 && n.bit(1) != n.bit(2);
        if a < n {
            positive ^= a.bit(1) && n.bit(1);
            std::mem::swap(&mut a, &mut n);
        }
        a -= &n;
    }
    positive && n.is_one()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;

    /// Every twist of every discriminant tried must come out, for the descent would hide a failure.
    #[test]
    fn each_order_gets_its_curve_and_a_wrong_order_gets_none() {
        let (context, mut random) = (Context::new(), Random::new(12));
        let crew = Crew::new(&context, 0);
        let (mut most_genera, mut highest_degree, mut with_more_units) = (0, 0, 0);
        for _ in 0..4 {
            let mut level = Level::new(random.prime(66), crew).unwrap();
            let mut orders = Vec::new();
            while level.rank < 1000 {
                orders.extend(level.round(crew).unwrap());
            }
            orders.extend(std::iter::from_fn(|| level.first_probable_prime(usize::MAX, crew).unwrap()));
            for mut order in orders {
                assert!(step(&level, &order, &mut random, crew).is_ok(), "{:?}", order.d);
                most_genera = most_genera.max(1 << (order.d.factors.len() - 1));
                highest_degree = highest_degree.max(order.d.degree);
                with_more_units += usize::from(order.d.units() > 2);
                (order.m, order.q) = (&order.m / &order.q * (&order.q + 2u8), &order.q + 2u8);
                assert_eq!(step(&level, &order, &mut random, crew), Err(Failure::Suspect));
            }
        }
        assert!(
            most_genera >= 8 && highest_degree >= 9 && with_more_units >= 2,
            "{most_genera} {highest_degree} {with_more_units}"
        );
    }
}
