//! The factors that `b^n ± 1` has by algebra alone.

use crate::arith::gcd_until;
use crate::arith::word::prime_divisors;
use crate::vocabulary::{Context, Error, Factorer, Outcome, Searched, Target};
use num_traits::One;

/// Separates the primes of a divisor of `b^d - 1` by the order that b has modulo each, and then by
/// Aurifeuille's identity.
pub(super) struct Algebraic;

impl Factorer for Algebraic {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let n = target.value();
        if let Some(multiple) = target.multiple() {
            let order = multiple.order();
            let lower_orders =
                prime_divisors(order).into_iter().map(|q| multiple.residue(order / q, n) + n - 1u8);
            // 2^(2h) + 1 = (2^h + 1)^2 - 2^(h+1), which for odd h is a difference of squares.
            let has_identity = *multiple.base() == 2u8.into() && order % 8 == 4;
            let h = order / 4;
            let aurifeuille = has_identity.then(|| multiple.power(h) + multiple.power(h.div_ceil(2)) + 1u8);
            for factor in lower_orders.chain(aurifeuille) {
                let Ok(divisor) = gcd_until(&factor, n, &context.stop()) else { return Ok(Outcome::Stopped) };
                if !divisor.is_one() && divisor != *n {
                    return Ok(Outcome::Split(divisor));
                }
            }
        }
        Ok(Outcome::NotFound(Searched::new("algebraic factors")))
    }
}
