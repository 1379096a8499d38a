//! What is to be searched.

use super::sieve::WINDOW;
use super::{SearchRange, Shard};
use crate::vocabulary::Error;
use std::fmt;
use std::ops::RangeInclusive;

/// A search for every prime `k*2^n+1`, with k odd, that divides any Fermat number.
///
/// The odd k are sieved by small primes. Squaring 2 again and again modulo each survivor then tests
/// every `F_m` in one pass, since `2^(2^m) = -1` can hold for one m at most. An even k belongs to a
/// larger n, and is found there.
///
/// John Hallyburton and John Brillhart ran this search for 150 hours on a CDC 6400 in 1974, and
/// found the first factor of `F_13` and the fourth of `F_12`. Nearly every known factor of a large
/// Fermat number was found this way.
///
/// About one odd k in twelve survives the sieve, and costs n squarings of its own size. Each find is
/// confirmed with num-bigint before it is reported. Pick this search for m above about 25; for
/// smaller m, [`Ecm`](crate::Ecm) reaches much further.
///
/// ```
/// use fermat_factor::{Context, SearchJob};
///
/// let report = SearchJob::new(16..=16, 41_000_000..=42_000_000)?.run(&Context::new())?;
/// assert!(report.is_complete());
/// assert_eq!(report.divisors()[0].to_string(), "41365885*2^16+1 divides F13");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// A job also parses from a work line of n, the lowest k and the highest k, such as
/// `FermatFactor=33,5460e9,5470e9`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SearchJob {
    pub(super) n: RangeInclusive<u32>,
    /// The odd k, as the j of `k = 2j + 1`. It may be empty.
    pub(super) units: RangeInclusive<u128>,
    pub(super) depth: Option<u32>,
    pub(super) shard: Shard,
}

impl SearchJob {
    /// The largest n.
    pub const MAX_N: u32 = 20_000_000;
    /// The largest sieve depth. The table of primes then takes 55 MB.
    pub const MAX_SIEVE_DEPTH: u32 = 1 << 30;

    /// The search of all n and all odd k in these ranges, both ends included.
    ///
    /// # Errors
    /// If a range is reversed, or n is 0 or above [`SearchJob::MAX_N`].
    pub fn new(n: RangeInclusive<u32>, k: RangeInclusive<u128>) -> Result<Self, Error> {
        let reversed = |name, first: &dyn fmt::Display, last: &dyn fmt::Display| {
            Err(Error::invalid(format!("the range of {name} is reversed: {first} is above {last}")))
        };
        if n.start() > n.end() {
            return reversed("n", n.start(), n.end());
        }
        if k.start() > k.end() {
            return reversed("k", k.start(), k.end());
        }
        if *n.start() == 0 {
            return Err(Error::invalid("n must be at least 1: k*2^0+1 is even for odd k"));
        }
        if *n.end() > Self::MAX_N {
            return Err(Error::too_large("n", Self::MAX_N));
        }
        let units =
            k.end().checked_sub(1).map(|below| k.start() / 2..=below / 2).filter(|units| !units.is_empty());
        let units = units.unwrap_or(RangeInclusive::new(1, 0));
        Ok(Self { n: *n.start()..=*n.end(), units, depth: None, shard: Shard::WHOLE })
    }

    /// Sieves by the primes up to `depth`, rather than as deep as pays. The finds do not depend on
    /// it, but the [checksum](super::SearchReport::checksum) does.
    ///
    /// # Errors
    /// If it is above [`SearchJob::MAX_SIEVE_DEPTH`].
    pub fn sieve_depth(self, depth: u32) -> Result<Self, Error> {
        if depth > Self::MAX_SIEVE_DEPTH {
            return Err(Error::too_large("the sieve depth", "2^30"));
        }
        Ok(Self { depth: Some(depth), ..self })
    }

    /// Part `index` of `count`, from 0. The parts have no gap and no overlap, and cost the same,
    /// because each takes an equal share of the k of every n.
    ///
    /// # Errors
    /// If `index` is not below `count`, or this job is a shard already.
    pub fn shard(&self, index: u32, count: u32) -> Result<Self, Error> {
        if self.shard != Shard::WHOLE {
            return Err(Error::invalid("a shard cannot be split again"));
        }
        Ok(Self { shard: Shard::new(index, count)?, ..self.clone() })
    }

    /// What this job or shard searches.
    #[must_use]
    pub fn ranges(&self) -> Vec<SearchRange> {
        SearchRange::gather(self.n.clone().map(|n| (n, vec![self.row(n)])))
    }

    /// The units of this shard for one n.
    pub(super) fn row(&self, n: u32) -> RangeInclusive<u128> {
        self.shard.part_of(&self.units, n - self.n.start())
    }

    /// The stated depth, or else the one at which a prime saves about four times what it costs. It
    /// follows from the whole job alone, so that all shards and all machines agree on it.
    pub(super) fn depth(&self) -> u32 {
        // In nanoseconds: finding a prime, placing it in a window, and the strikes that remove one
        // survivor.
        const FIND: f64 = 30.0;
        const PLACE: f64 = 12.0;
        const STRIKES: f64 = 5.0;
        self.depth.unwrap_or_else(|| {
            // Most of the time goes into the larger n.
            let n = self.n.end() - (self.n.end() - self.n.start()) / 4;
            let window = count(&self.units).clamp(1, WINDOW as u128) as f64;
            let windows =
                count(&self.units).max(1) as f64 / window * f64::from(self.n.end() - self.n.start() + 1);
            let saving = window / 14.0 * (survivor_cost(n, *self.units.end()) - STRIKES);
            ((saving / (4.0 * (PLACE + FIND / windows))) as u32).clamp(512, 1 << 28).next_power_of_two()
        })
    }
}

pub(super) fn count(units: &RangeInclusive<u128>) -> u128 {
    units.end().checked_sub(*units.start()).map_or(0, |span| span + 1)
}

/// Roughly the nanoseconds that one survivor takes with IFMA.
pub(super) fn survivor_cost(n: u32, unit: u128) -> f64 {
    let digits = f64::from((n + (unit | 1).ilog2() + 4).div_ceil(52));
    f64::from(n) * (digits * (digits + 5.0) / 28.0).min(f64::from(n) / 4.0 + 1.0)
}

/// The whole job as `n 33..=33, odd k 1..=99`, with its shard if it is one.
impl fmt::Display for SearchJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", SearchRange::new(self.n.clone(), &self.units))?;
        match self.shard {
            Shard::WHOLE => Ok(()),
            Shard { index, count } => write!(f, ", shard {index}/{count}"),
        }
    }
}
