//! The elliptic-curve step, checked with a composite N in mind.
//!
//! The formulas below know no special cases. Where one would be needed modulo a prime factor p of
//! N, they give Z = 0 modulo p, and Z stays so. A final Z that is prime to N therefore shows that
//! every operation was right modulo every p. The point at infinity is never computed: `q U = 0` is
//! checked as `(q - 1) U = -U`. A true step meets no special case, since `m/q < q`.

use super::residues::Residues;
use super::{Check, require};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

type Affine = [BigUint; 2];
/// `[X, Y, Z]` stands for `(X / Z^2, Y / Z^3)`.
type Jacobian = [BigUint; 3];

pub(super) fn check(
    ring: &Residues,
    curve: [&BigInt; 2],
    m: &BigUint,
    q: &BigUint,
    point: [&BigUint; 2],
) -> Check {
    let n = ring.n;
    require(!(n % 3u8).is_zero(), "N is a multiple of 3")?;
    let trace = BigInt::from(n + 1u8) - BigInt::from(m.clone());
    require(trace.magnitude().pow(2) <= n * 4u8, "M lies outside Hasse's interval")?;
    require(exceeds_bound(q, n), "Q is too small: it must exceed (N^(1/4) + 1)^2")?;
    let (cofactor, rest) = m.div_rem(q);
    require(rest.is_zero(), "Q does not divide M")?;
    let ([a, b], [x, y]) = (curve.map(|c| ring.signed(c)), point.map(|c| c % n));
    ring.poll()?;
    let discriminant = ring.reduce(ring.mul(&a, &a) * &a * 4u8 + &b * &b * 27u8);
    require(!discriminant.is_zero(), "the curve is singular")?;
    let right_side = ring.reduce((ring.mul(&x, &x) + &a) * &x + b);
    require(ring.mul(&y, &y) == right_side, "the point is not on the curve")?;
    require(ring.is_unit(&discriminant)?, "the curve is singular modulo a factor of N")?;
    let Some(u) = multiple(ring, &a, &[x, y], &cofactor)? else {
        return require(false, "(M/Q) P is at infinity modulo a factor of N, or P has too low an order");
    };
    let negative = [u[0].clone(), ring.sub(&BigUint::ZERO, &u[1])];
    require(multiple(ring, &a, &u, &(q - 1u8))? == Some(negative), "M P is not at infinity")
}

/// Whether `(√q - 1)^4 > n`, which is `q^2 + 6q + 1 - n > 4 (q + 1) √q`, without rounding.
fn exceeds_bound(q: &BigUint, n: &BigUint) -> bool {
    let rational = q * (q + 6u8) + 1u8;
    rational > *n && (rational - n).pow(2) > (q + 1u8).pow(2) * q * 16u8
}

/// `k P` for `k >= 1`, unless a special case arose modulo some factor of N.
fn multiple(ring: &Residues, a: &BigUint, point: &Affine, k: &BigUint) -> Check<Option<Affine>> {
    let mut sum = [point[0].clone(), point[1].clone(), BigUint::one()];
    for bit in (0..k.bits().saturating_sub(1)).rev() {
        ring.toil()?;
        sum = double(ring, a, &sum);
        if k.bit(bit) {
            sum = add(ring, &sum, point);
        }
    }
    let [x, y, z] = sum;
    Ok(ring.inverse(&z)?.map(|inverse| {
        let square = ring.mul(&inverse, &inverse);
        [ring.mul(&x, &square), ring.mul(&ring.mul(&y, &inverse), &square)]
    }))
}

fn double(ring: &Residues, a: &BigUint, [x, y, z]: &Jacobian) -> Jacobian {
    let (yy, zz) = (ring.mul(y, y), ring.mul(z, z));
    let slope = ring.reduce(x * x * 3u8 + ring.mul(&zz, &zz) * a);
    let s = ring.reduce(x * &yy * 4u8);
    let new_x = ring.sub(&ring.mul(&slope, &slope), &ring.add(&s, &s));
    let new_y = ring.reduce(slope * ring.sub(&s, &new_x) + (ring.n - &yy) * yy * 8u8);
    [new_x, new_y, ring.reduce(y * z * 2u8)]
}

fn add(ring: &Residues, [x, y, z]: &Jacobian, [px, py]: &Affine) -> Jacobian {
    let zz = ring.mul(z, z);
    let run = ring.sub(&ring.mul(px, &zz), x);
    let rise = ring.sub(&ring.mul(py, &ring.mul(&zz, z)), y);
    let square = ring.mul(&run, &run);
    let (cube, v) = (ring.mul(&square, &run), ring.mul(&square, x));
    let new_x = ring.sub(&ring.sub(&ring.mul(&rise, &rise), &cube), &ring.add(&v, &v));
    let new_y = ring.reduce(rise * ring.sub(&v, &new_x) + (ring.n - y) * cube);
    [new_x, new_y, ring.mul(z, &run)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_on_q_is_exact() {
        // (10^4)^(1/4) = 10, so q must exceed 121.
        let exceeds = |q: u32, n: u32| exceeds_bound(&q.into(), &n.into());
        assert!(!exceeds(121, 10_000) && exceeds(122, 10_000) && exceeds(121, 9_999));
        assert!(exceeds(122, 10_182) && !exceeds(122, 10_183) && !exceeds(2, 5));
    }
}
