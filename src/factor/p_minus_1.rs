//! Pollard's p-1 method.
//!
//! By Fermat's theorem `a^E = 1 mod p` whenever `p - 1` divides E, so p divides `gcd(a^E - 1, n)`.
//! The first stage takes for E all prime powers up to B1. The second allows one more prime q: with
//! `x = a^E` and `V(k) = x^k + x^-k`, p divides `V(m D) - V(j)` if `q = m D ± j`.

use super::screen::screen_trivial;
use crate::arith::integer::remove_factor;
use crate::arith::lanes::Op::{Move, Mul, Sub};
use crate::arith::lanes::pairing::{Accumulator, Plan};
use crate::arith::lanes::{Machine, Reg, with_machine};
use crate::arith::primes::{primes, small_primes};
use crate::arith::{Modulus, Stopped, gcd_until, inverse_until};
use crate::vocabulary::{Context, Error, Factorer, Outcome, Searched, Target};
use num_bigint::BigUint;
use num_traits::{One, Zero};

/// The largest B1 or B2. The sieve for the primes up to it takes 5 MB.
const MAX_BOUND: u64 = 1 << 48;
/// The bits of E between two gcds. More would save gcds, but lengthen the way back.
const CHUNK_BITS: u64 = 1 << 12;
/// The bases, of which a later one is tried only if the earlier have the same order modulo every
/// prime of n. Base 2 has a tiny order modulo every divisor of a Fermat or Mersenne number.
const BASES: [u8; 12] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Refuses bounds that no method with two stages takes.
pub(super) fn check_bounds(b1: u64, b2: u64) -> Result<(), Error> {
    if b1.max(b2) > MAX_BOUND {
        return Err(Error::too_large("the bound B1 or B2", "2^48"));
    }
    if b1 < 3 { Err(Error::invalid("B1 must be at least 3")) } else { Ok(()) }
}

/// The p-1 method, which finds a prime p of any size if `p - 1` has only small factors.
///
/// John Pollard published it in 1974; the second stage here is Peter Montgomery's of 1987. With it
/// Robert Baillie found the factor 1256132134125569 of F12 in 1986.
///
/// The first stage costs about `1.7 B1` multiplications modulo n, and the second about two for every
/// three primes up to B2. What the target's [form](Target::form) says of `p - 1` comes free.
///
/// Pick it for one cheap try before the elliptic curve method, above all on divisors of `b^n ± 1`.
/// Unlike a curve, it cannot be tried again with new luck.
///
/// ```
/// use fermat_factor::{Context, Factorer, PMinus1};
///
/// // Cole's factors of 2^67 - 1. Here p - 1 = 2^3 * 3^3 * 5 * 67 * 2677, and the form supplies 67.
/// let factors = PMinus1::new().bounds(30, 3000).factorize((1u128 << 67) - 1, &Context::new())?;
/// assert_eq!(factors.to_string(), "193707721 * 761838257287");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PMinus1 {
    b1: u64,
    b2: u64,
}

impl Default for PMinus1 {
    fn default() -> Self {
        Self { b1: 1_000_000, b2: 30_000_000 }
    }
}

impl PMinus1 {
    /// The method with B1 = 1,000,000 and B2 = 30,000,000.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds p if `p - 1`, apart from the form's modulus, is a product of prime powers up to `b1`
    /// and at most one more prime up to `b2`.
    ///
    /// With `b2 <= b1` there is no second stage. `b1` is at least 3, and neither may exceed `2^48`.
    #[must_use]
    pub fn bounds(self, b1: u64, b2: u64) -> Self {
        Self { b1, b2 }
    }
}

impl Factorer for PMinus1 {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        check_bounds(self.b1, self.b2)?;
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(outcome);
        }
        // The small primes of the form's modulus are steps of their own, to be retraced one by one.
        let (mut form, mut form_primes) = (target.form().modulus_of_one(), Vec::new());
        for &p in &small_primes()[..25] {
            form_primes.extend((0..remove_factor(&mut form, &p.into())).map(|_| u64::from(p)));
        }
        let search = Search { bounds: self, target, modulus: target.modulus(context), form_primes, context };
        Ok(search.run(&form).unwrap_or(Outcome::Stopped))
    }

    fn name(&self) -> &str {
        "p-1"
    }
}

/// How a pass through the stages ended.
enum Pass {
    Nothing,
    /// The first gcd above 1, which may be n, and the factor of the exponent that brought it.
    Hit(BigUint, u64),
}

struct Search<'a> {
    bounds: &'a PMinus1,
    target: &'a Target,
    modulus: Modulus<'a>,
    form_primes: Vec<u64>,
    context: &'a Context,
}

impl Search<'_> {
    fn run(&self, rest_of_form: &BigUint) -> Result<Outcome, Stopped> {
        let (n, &PMinus1 { b1, b2 }) = (self.modulus.n, self.bounds);
        // Modulo a divisor of b^n ± 1, all primes give b the same order.
        let useless = |base: u8| self.target.multiple().is_some_and(|m| (m.base() % base).is_zero());
        for base in BASES.into_iter().filter(|&base| !useless(base)) {
            if (n % base).is_zero() && *n != base.into() {
                return Ok(Outcome::Split(base.into()));
            }
            let mut start = self.modulus.pow(&base.into(), rest_of_form, &self.context.stop())?;
            while start.bits() > 1 {
                match self.pass(&start)? {
                    Pass::Nothing => {
                        return Ok(Outcome::NotFound(Searched::new(format!(
                            "p-1 with B1 = {b1}, B2 = {b2}"
                        ))));
                    }
                    Pass::Hit(divisor, _) if divisor != *n => return Ok(Outcome::Split(divisor)),
                    Pass::Hit(..) if self.target.is_probable_prime(self.context)? => {
                        return Ok(Outcome::NotApplicable("the number is a probable prime".into()));
                    }
                    // One step completed every order. Taken first, it lets the others tell them apart.
                    Pass::Hit(_, step) => start = self.power(&start, step)?,
                }
            }
        }
        Ok(Outcome::NotFound(Searched::new("p-1, in which all primes appeared together with every base")))
    }

    fn power(&self, x: &BigUint, exponent: u64) -> Result<BigUint, Stopped> {
        self.modulus.pow(x, &exponent.into(), &self.context.stop())
    }

    /// `gcd(x - 1, n)` for a unit x, unless it is 1.
    fn found(&self, x: &BigUint) -> Result<Option<BigUint>, Stopped> {
        Ok(Some(gcd_until(&(x - 1u8), self.modulus.n, &self.context.stop())?)
            .filter(|divisor| !divisor.is_one()))
    }

    fn pass(&self, start: &BigUint) -> Result<Pass, Stopped> {
        let &PMinus1 { b1, b2 } = self.bounds;
        let small = small_primes().iter().map(|&p| u64::from(p)).take_while(|&p| p <= b1);
        let powers = small.chain(primes(1 << 16, b1)).flat_map(|p| (0..b1.ilog(p)).map(move |_| p));
        let mut steps = self.form_primes.iter().copied().chain(powers).peekable();
        let mut x = start.clone();
        while steps.peek().is_some() {
            if self.context.should_stop() {
                return Err(Stopped);
            }
            let (mut chunk, mut exponent) = (Vec::new(), BigUint::one());
            while let Some(step) = steps.next_if(|_| exponent.bits() < CHUNK_BITS) {
                exponent *= step;
                chunk.push(step);
            }
            let next = self.modulus.pow(&x, &exponent, &self.context.stop())?;
            match self.found(&next)? {
                None => x = next,
                Some(divisor) if divisor != *self.modulus.n => return Ok(Pass::Hit(divisor, 1)),
                Some(_) => return self.retrace(x, &chunk),
            }
            self.context.report_progress("p-1", steps.peek().map_or(b1, |&p| p), Some(b1.max(b2)));
        }
        if b2 <= b1 {
            return Ok(Pass::Nothing);
        }
        let plan = Plan::shared(b1, b2, self.modulus.n.bits());
        with_machine(&self.modulus, 1, &self.context.stop(), |machine| self.stage_two(machine, &x, &plan))
    }

    /// Raises x to each step in turn, up to the first gcd above 1.
    fn retrace(&self, mut x: BigUint, steps: &[u64]) -> Result<Pass, Stopped> {
        for &step in steps {
            if self.context.should_stop() {
                return Err(Stopped);
            }
            x = self.power(&x, step)?;
            if let Some(divisor) = self.found(&x)? {
                return Ok(Pass::Hit(divisor, step));
            }
        }
        Ok(Pass::Nothing)
    }

    fn stage_two(&self, machine: &mut Machine, x: &BigUint, plan: &Plan) -> Result<Pass, Stopped> {
        let n = self.modulus.n;
        let reciprocal = match inverse_until(x, n, &self.context.stop())? {
            Ok(reciprocal) => reciprocal,
            Err(divisor) => return Ok(Pass::Hit(divisor, 1)),
        };
        let v = |k: u64| Ok(self.power(x, k)? + self.power(&reciprocal, k)?);
        let accumulator = Accumulator { products: [4, 5], differences: [6, 7], first_baby: 8 };
        machine.reserve(accumulator.first_baby + plan.babies.len() as Reg);

        let mut odd = Progression::new(machine, [v(1)?, v(1)?], v(2)?);
        let mut j = 1;
        for (&wanted, baby) in plan.babies.iter().zip(accumulator.first_baby..) {
            (j..wanted).step_by(2).try_for_each(|_| odd.advance(machine))?;
            machine.run(&[Move(baby, odd.current)])?;
            j = wanted;
        }

        let (mut centre, stride) = (plan.first_giant * plan.stride, plan.stride);
        let mut giant = Progression::new(machine, [v(centre - stride)?, v(centre)?], v(stride)?);
        let [product, other] = accumulator.products;
        machine.set(product, &|_| BigUint::one());
        machine.set(other, &|_| BigUint::one());
        for block in plan.blocks() {
            for row in block.iter() {
                accumulator.multiply_differences(machine, giant.current, row)?;
                giant.advance(machine)?;
            }
            machine.run(&[Mul(product, product, other)])?;
            let divisor = gcd_until(&machine.get(product, 1)[0], n, &self.context.stop())?;
            if divisor == *n {
                let steps = block.iter().zip(0..).flat_map(|(row, i)| {
                    let offsets = row.iter().map(|&baby| plan.babies[usize::from(baby)]);
                    offsets.flat_map(move |j| [(centre + i * stride).abs_diff(j), centre + i * stride + j])
                });
                return self.retrace(x.clone(), &steps.collect::<Vec<_>>());
            } else if !divisor.is_one() {
                return Ok(Pass::Hit(divisor, 1));
            }
            centre += block.len() as u64 * stride;
            self.context.report_progress("p-1", centre.min(self.bounds.b2), Some(self.bounds.b2));
        }
        Ok(Pass::Nothing)
    }
}

/// V along an arithmetic progression, in the first four registers: `V(k + d) = V(k) V(d) - V(k - d)`.
struct Progression {
    previous: Reg,
    current: Reg,
}

impl Progression {
    const STEP: Reg = 2;
    const PRODUCT: Reg = 3;

    fn new(machine: &mut Machine, [previous, current]: [BigUint; 2], step: BigUint) -> Self {
        for (register, value) in [(0, previous), (1, current), (Self::STEP, step)] {
            machine.set(register, &|_| value.clone());
        }
        Self { previous: 0, current: 1 }
    }

    fn advance(&mut self, machine: &mut Machine) -> Result<(), Stopped> {
        let Self { previous, current } = *self;
        *self = Self { previous: current, current: previous };
        machine.run(&[Mul(Self::PRODUCT, current, Self::STEP), Sub(previous, Self::PRODUCT, previous)])
    }
}
