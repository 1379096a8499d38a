//! A method of your own, chained with the library's: Hart's one-line factoring algorithm (2012).

use fermat_factor::{BigUint, Context, Ecm, Error, Factorer, Outcome, Searched, Target, TrialDivision};
use num_integer::Integer;

/// Finds two factors whose ratio is close to a simple fraction, however large they are.
struct OneLine {
    multipliers: u32,
}

impl Factorer for OneLine {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let n = target.value();
        for i in 1..=self.multipliers {
            if context.should_stop() {
                return Ok(Outcome::Stopped);
            }
            let s = (n * i).sqrt() + 1u8;
            let divisor = (&s - (&s * &s % n).sqrt()).gcd(n);
            if divisor > BigUint::from(1u8) && divisor < *n {
                return Ok(Outcome::Split(divisor));
            }
        }
        Ok(Outcome::NotFound(Searched::new(format!("multipliers up to {}", self.multipliers))))
    }
}

fn main() -> Result<(), Error> {
    let method = TrialDivision::up_to(1000).or_else(OneLine { multipliers: 1000 }).or_else(Ecm::new());
    // The two large primes are far beyond ECM, but one is very nearly three times the other.
    println!("{}", method.factorize("45 * (10^60 + 7) * (3*10^60 + 311)", &Context::new())?);
    Ok(())
}
