//! The proof by exhaustive search, repeated.

use super::minus_one::check_order;
use super::residues::Residues;
use super::{Check, require};
use crate::vocabulary::{Certificate, OrderWitness};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeMap;

pub(super) fn check(ring: &Residues, witnesses: &[OrderWitness], divisions: &mut u64) -> Check {
    let (n, two) = (ring.n, BigUint::from(2u8));
    let mut powers = BTreeMap::from([(&two, two.clone())]);
    for OrderWitness { exponent, prime, .. } in witnesses {
        require(!exponent.is_zero() && exponent < n, "an exponent E is not between 0 and N")?;
        let (power, highest) = (ring.factored_part(exponent, &[prime])?, powers.entry(prime).or_default());
        if power > *highest {
            *highest = power;
        }
    }
    let mut p = BigUint::from(1u8);
    for power in powers.values() {
        ring.poll()?;
        p *= power;
        require(p < *n, "the witnesses' prime powers multiply to more than N-1")?;
    }
    *divisions = divisions.saturating_add(Certificate::divisions(n, &p));
    require(*divisions <= Certificate::MAX_DIVISIONS, "the search exceeds the limit of 2^28 divisions")?;
    for OrderWitness { base, exponent, prime } in witnesses {
        check_order(ring, base, exponent, &[prime])?;
    }
    let root = n.sqrt();
    let count = ((&root - 1u8) / &p).to_u64().unwrap_or(u64::MAX);
    let short = n.to_u128().zip(p.to_u128());
    for k in 1..=count {
        if short.is_none() || k % 4096 == 1 {
            ring.toil()?;
        }
        let divides = match short {
            Some((n, p)) => n.is_multiple_of(u128::from(k) * p + 1),
            None => (n % (&p * k + 1u8)).is_zero(),
        };
        require(!divides, "a number of the form divides N")?;
    }
    Ok(())
}
