//! Brent and Pollard's walk on `F_8`, beside the GMP baseline.

use crate::measure::{ROUNDS, baseline, one_thread, row, time};
use fermat_factor::{Backend, BrentPollard, Factorer, FermatNumber};

pub fn compare() {
    let target = FermatNumber::new(8).try_into().unwrap();
    let ours = || time(|| BrentPollard::new().split(&target, &one_thread(Backend::Auto)).unwrap());
    row("F8 by brent-pollard", 3 * ROUNDS, || baseline("rho 8"), ours);
}
