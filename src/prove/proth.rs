//! Proth's test of numbers `k 2^n + 1`.

use super::chain::{Chain, Link};
use super::screen::screen_trivial;
use crate::arith::Stopped;
use crate::arith::integer::jacobi;
use crate::arith::primes::small_primes;
use crate::vocabulary::{
    Certificate, Context, Error, FactorBase, PrimalityCertifier, Step, Target, Undecided, Verdict, Witness,
};
use num_bigint::BigUint;

/// Proth's test: if `N = k 2^n + 1` with `k < 2^n`, and the Jacobi symbol `(a/N)` is -1, then N is
/// prime exactly if `a^((N - 1)/2) = -1` modulo N.
///
/// François Proth, a self-taught farmer, stated the theorem in 1878. In 1957 Raphael Robinson proved
/// many such primes with it on the SWAC, among them `5 * 2^1947 + 1`, which divides `F_1945`.
///
/// It costs one squaring modulo N for each bit of N, on one thread. The squarings carry Gerbicz's
/// check, and a stretch that fails it is run again.
///
/// Pick it for any number of this shape, as most known factors of Fermat numbers are: it proves as
/// quickly as other tests guess.
///
/// ```
/// use fermat_factor::{Context, PrimalityCertifier, Proth};
///
/// assert!(Proth::new().certify("5*2^1947+1", &Context::new())?.is_prime());
/// assert!(Proth::new().certify("5*2^1949+1", &Context::new())?.is_composite());
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proth {
    _private: (),
}

impl Proth {
    /// The test with the least odd prime that is a non-residue as its base.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The test of `target = k 2^n + 1` with the non-residue `a`.
    fn test(
        &self,
        target: &Target,
        k: &BigUint,
        n: u64,
        a: u32,
        context: &Context,
    ) -> Result<Verdict, Error> {
        let (modulus, stopped) = (target.modulus(context), Verdict::Undecided(Undecided::Stopped));
        // Gerbicz's check covers squarings only, so the power that they start from is computed twice.
        let power = || modulus.pow(&a.into(), k, &context.stop());
        let value = match (power(), power()) {
            (Ok(first), Ok(second)) if first == second => first,
            (Ok(_), Ok(_)) => return Err(Error::Arithmetic(format!("{a}^k came out in two ways"))),
            (Err(Stopped), _) | (_, Err(Stopped)) => return Ok(stopped),
        };
        let mut link = Link { squarings: 0, value };
        let chain = Chain { method: self.name(), modulus, length: n - 1, context, resumable: false };
        chain.run(&mut link, &mut |_| Ok(()))?;
        Ok(if link.squarings == n - 1 { euler_verdict(target.value(), a, &link.value) } else { stopped })
    }
}

impl PrimalityCertifier for Proth {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(verdict);
        }
        let number = target.value();
        let n = (number - 1u8).trailing_zeros().unwrap_or(0);
        let k = number >> n;
        if k.bits() > n {
            return Ok(Verdict::Undecided(Undecided::NotApplicable("not k*2^n+1 with k < 2^n".into())));
        }
        // A square has no non-residue. The only squares of this shape are (2^(n-1) ± 1)^2.
        let quarter = BigUint::from(1u8) << (n - 2);
        if k == &quarter + 1u8 || &k + 1u8 == quarter {
            return Ok(Verdict::Composite(Witness::Divisor(k + quarter)));
        }
        for &a in &small_primes()[1..] {
            if context.should_stop() {
                return Ok(Verdict::Undecided(Undecided::Stopped));
            }
            match jacobi(a.into(), number) {
                -1 => return self.test(target, &k, n, a, context),
                0 if *number != a.into() => return Ok(Verdict::Composite(Witness::Divisor(a.into()))),
                _ => {}
            }
        }
        Ok(Verdict::Undecided(Undecided::Inconclusive("no prime below 2^16 is a non-residue".into())))
    }

    fn name(&self) -> &str {
        "proth"
    }
}

/// The verdict on a Proth number `n`, where `power` is the non-residue `a` to the `(n - 1)/2`.
pub(super) fn euler_verdict(n: &BigUint, a: u32, power: &BigUint) -> Verdict {
    if power + 1u8 != *n {
        return Verdict::Composite(Witness::Euler(a.into()));
    }
    let factors = vec![FactorBase { q: 2u8.into(), a: a.into() }];
    Verdict::Prime(Certificate::new(n.clone(), vec![Step::Bls5 { n: n.clone(), factors }]))
}
