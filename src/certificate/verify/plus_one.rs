//! The steps that rest on factors of N + 1.

use super::minus_one::{by_base, each_quotient, even_part};
use super::residues::{Residues, is_square};
use super::{Check, Halt, require};
use crate::vocabulary::FactorBase;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// The term `V(k)` of the Lucas sequence with the reduced parameters P and Q.
fn lucas_v(ring: &Residues, p: &BigUint, q: &BigUint, k: &BigUint) -> Check<BigUint> {
    // V(j), V(j+1) and Q^j, for the leading bits j of k.
    let (mut low, mut high, mut q_power) = (BigUint::from(2u8), p.clone(), BigUint::one());
    let double = |v: &BigUint, q_power: &BigUint| ring.sub(&ring.mul(v, v), &ring.add(q_power, q_power));
    for bit in (0..k.bits()).rev() {
        ring.toil()?;
        let middle = ring.sub(&ring.mul(&low, &high), &ring.mul(p, &q_power));
        if k.bit(bit) {
            let next_power = ring.mul(&q_power, q);
            (low, high, q_power) = (middle, double(&high, &next_power), ring.mul(&q_power, &next_power));
        } else {
            (low, high, q_power) = (double(&low, &q_power), middle, ring.mul(&q_power, &q_power));
        }
    }
    Ok(low)
}

pub(super) fn bls15(ring: &Residues, q: &BigUint, lp: &BigInt, lq: &BigInt) -> Check {
    let (m, rest) = (ring.n + 1u8).div_rem(q);
    require(q.bit(0), "Q is even")?;
    require(rest.is_zero(), "Q does not divide N+1")?;
    require((q * 2u8 - 1u8).pow(2) > *ring.n, "Q is too small")?;
    let d = ring.signed(&(lp * lp - lq * 4u8));
    require(ring.jacobi(&d)? == -1, "the Jacobi symbol of LP^2 - 4 LQ is not -1")?;
    let (lp, lq, half) = (ring.signed(lp), ring.signed(lq), m >> 1);
    let v = lucas_v(ring, &lp, &lq, &half)?;
    require(!v.is_zero(), "V((N+1)/2Q) is 0")?;
    require(lucas_v(ring, &v, &ring.pow(&lq, &half)?, q)?.is_zero(), "V((N+1)/2) is not 0")
}

pub(super) fn several_factors(ring: &Residues, d: &BigInt, factors: &[FactorBase]) -> Check {
    let whole = ring.n + 1u8;
    let f = even_part(ring, &whole, factors)?;
    require(f.pow(3) > whole, "too little of N+1 is factored")?;
    // A composite N is (cF + 1)(dF - 1). Below the bound, that forces cd = 2s and d - c = r.
    let (s, shifted) = (&whole / &f + &f).div_rem(&(&f * 2u8));
    let r = if shifted < f { &f - shifted } else { shifted - &f };
    require(s.is_zero() || !is_square(&(&r * &r + s * 8u8)), "r^2 + 8s is a square")?;
    let d = ring.signed(d);
    require(ring.jacobi(&d)? == -1, "the Jacobi symbol of D is not -1")?;
    let (one, two) = (BigUint::one(), BigUint::from(2u8));
    let power = |v: &BigUint, k: &BigUint| lucas_v(ring, v, &one, k);
    let leaf = |v: &BigUint, q: &BigUint| {
        require(power(v, q)? == two, "V(N+1) is not 2")?;
        require(ring.is_unit(&ring.sub(v, &two))?, "V((N+1)/Q) - 2 is not prime to N")
    };
    by_base(factors).into_iter().try_for_each(|(a, primes)| {
        let square = a * a % ring.n;
        let inverse =
            ring.inverse(&ring.sub(&square, &d))?.ok_or(Halt::Fails("A^2 - D is not prime to N"))?;
        each_quotient(&ring.mul(&((square + &d) * 2u8), &inverse), &whole, &primes, &power, &leaf)
    })
}

/// Whether N, which must be `2^p - 1`, passes the Lucas-Lehmer test.
pub(super) fn lucas_lehmer(ring: &Residues) -> Check<bool> {
    let p = ring.n.bits();
    require(p >= 3 && ring.n.count_ones() == p, "N is not 2^p - 1 with p from 3 up")?;
    let (mut s, two) = (BigUint::from(4u8), BigUint::from(2u8));
    for _ in 2..p {
        ring.toil()?;
        s = ring.sub(&ring.mul(&s, &s), &two);
    }
    Ok(s.is_zero())
}
