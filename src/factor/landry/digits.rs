//! Landry's way to find two numbers from their sum and product, without a square root.

use num_bigint::BigUint;
use num_traits::{Pow, Zero};

/// The decimal terms of the smaller of two whole numbers with this sum and product, highest first
/// and without zeros, if there are such numbers.
///
/// Taking a from both leaves the sum `P - 2a` and the product `Q - a (P - a)`, and neither turns
/// negative until a passes the smaller number. That lies between `Q/P` and `2Q/P`, which gives a
/// first guess at each digit.
pub(super) fn solve(mut sum: BigUint, mut product: BigUint) -> Option<Vec<BigUint>> {
    let mut terms = Vec::new();
    let highest = (&product << 1u8) / (&sum).max(&BigUint::from(1u8));
    let mut place = Pow::pow(BigUint::from(10u8), highest.to_string().len() - 1);
    while !product.is_zero() {
        if place.is_zero() || sum.is_zero() {
            return None;
        }
        let taken = |a: &BigUint| (a << 1u8 <= sum).then(|| a * (&sum - a)).filter(|taken| *taken <= product);
        let mut a = &product / &sum / &place * &place;
        while taken(&(&a + &place)).is_some() {
            a += &place;
        }
        product = &product - taken(&a)?;
        sum -= &a << 1u8;
        terms.extend((!a.is_zero()).then_some(a));
        place /= 10u8;
    }
    Some(terms)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solver_agrees_with_trying_everything() {
        for sum in (0u32..50).chain([199, 200, 201]) {
            for product in 0..sum * sum / 3 + 3 {
                let expected = (0..=sum / 2).find(|x| x * (sum - x) == product).map(BigUint::from);
                let found = solve(sum.into(), product.into()).map(|terms| terms.iter().sum());
                assert_eq!(found, expected, "{sum} {product}");
            }
        }
    }
}
