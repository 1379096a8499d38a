//! The methods that were worked by hand, against their papers and against naive factoring.

mod trial;

use fermat_factor::text::parse_number;
use fermat_factor::{BigUint, FactorForm, Target};

fn number(text: &str) -> BigUint {
    parse_number(text).unwrap()
}

/// `n`, said to have only prime factors in these classes.
fn stated(n: impl Into<BigUint>, modulus: u64, residues: &[u64]) -> Target {
    Target::from(n.into()).with_form(FactorForm::new(modulus, residues.iter().copied()).unwrap()).unwrap()
}

fn is_prime(n: u64) -> bool {
    n > 1 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d))
}

/// The first odd prime among `start`, `start + step`, ...
fn prime_from(start: u64, step: u64) -> u64 {
    (0..).map(|k| start + k * step).find(|&n| n > 2 && is_prime(n)).unwrap()
}

/// The first class from `seed` on that is prime to `modulus`.
fn unit_from(seed: u64, modulus: u64) -> u64 {
    (seed..).map(|a| a % modulus).find(|a| num_integer::gcd(*a, modulus) == 1).unwrap()
}
