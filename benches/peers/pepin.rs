//! Squarings modulo Fermat numbers, beside GMP's.

use crate::measure::{BACKENDS, ROUNDS, baseline, one_thread, row, time};
use fermat_factor::{FermatNumber, Pepin};

pub fn compare() {
    // About a second for each side. Our time includes the set-up and Gerbicz's check. GMP's first
    // m squarings are of short numbers, so they are not counted.
    for (m, peer_count, our_count) in
        [(16, 8000, 65_535), (18, 1500, 30_000), (20, 300, 10_000), (22, 80, 3000)]
    {
        for (backend, name) in BACKENDS {
            let peer = || baseline(&format!("pepin {m} {}", peer_count + m)) / peer_count as f64;
            let ours = || Pepin::new().residue_after(FermatNumber::new(m), our_count, &one_thread(backend));
            let ours = || time(|| ours().expect("no error").expect("no stop")) / our_count as f64;
            row(&format!("a squaring modulo F{m}, {name}, against GMP"), ROUNDS, peer, ours);
        }
    }
}
