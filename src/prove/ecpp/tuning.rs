//! The constants that trade one cost against another. Costs are counted in modular powers. None
//! depends on the threads or the instruction set, so neither does a certificate.

/// Below this length a task is over before another thread wakes.
pub(super) const PARALLEL_BITS: u64 = 400;

/// The cost of a root of a polynomial.
pub(super) fn root_cost(degree: u32) -> u32 {
    if degree <= 2 { degree - 1 } else { 2 * degree * degree }
}

/// The place of a discriminant in the order of trial. A large prime costs a square root that few
/// discriminants share; a large degree costs a root, but only if the order is chosen.
pub(super) fn rank(largest_prime: u32, degree: u32) -> u32 {
    largest_prime.max(4 * root_cost(degree))
}

/// The rank at which a number is given up for another order of its parent. A low one wastes
/// finished steps; a high one lets unlucky numbers run into polynomials of high degree.
pub(super) fn patience(bits: u64) -> u32 {
    (bits as f64 / 50.0).powi(2) as u32 + 150
}

/// The primes up to this bound are removed from orders. Doubling it doubles that work, and both
/// the length of a step and the chance of a prime grow with its logarithm.
pub(super) fn smoothness_bound(bits: u64) -> u64 {
    ((bits * bits) as f64 * 0.35).clamp(2048.0, 16e6) as u64
}

/// How many orders a round collects. More of them give a better choice, from dearer discriminants.
pub(super) fn orders_per_round(bits: u64) -> usize {
    (bits as f64 / 50.0) as usize + 4
}

/// How many of the best waiting orders are tested after a round that brought `fresh` new ones. The
/// others would make short steps.
pub(super) fn tests_per_round(fresh: usize) -> usize {
    (fresh as f64 * 0.6).ceil() as usize
}

/// The worth of a step that shortens a number of `bits` bits by `gain` bits.
pub(super) fn merit(bits: u64, gain: u64, degree: u32) -> i64 {
    let cost_of_a_bit = 1.5 + bits as f64 / 800.0;
    (16.0 * (gain as f64 * cost_of_a_bit - f64::from(root_cost(degree)))) as i64
}
