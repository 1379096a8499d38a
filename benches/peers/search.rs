//! The divisor search, end to end, beside the GMP baseline; and what threads and saving change.

use crate::measure::{BACKENDS, ROUNDS, baseline, one_thread, row, time};
use fermat_factor::{Backend, Context, SearchJob};

/// Where today's searches are: n, k, and a width of k that takes the baseline a second or two.
const FRONTS: [(u32, u128, u128); 4] = [
    (41, 2_900_000_000_000_000, 60_000_000),
    (120, 1_500_000_000_000_000, 16_000_000),
    (253, 320_000_000_000_000, 4_000_000),
    (1162, 2_000_000_000, 120_000),
];

/// The seconds for a range of `width`, from a run of `scale` times that.
fn ours(n: u32, k: u128, width: u128, scale: u32, context: &Context) -> f64 {
    let job = SearchJob::new(n..=n, k..=k + width * u128::from(scale)).unwrap();
    time(|| job.run(context).unwrap()) / f64::from(scale)
}

pub fn compare() {
    for (n, k, width) in FRONTS {
        for ((backend, name), scale) in BACKENDS.into_iter().zip([16, 4]) {
            let peer = || baseline(&format!("search {n} {k} {}", k + width));
            let job = format!("search, n = {n}, {width:.1e} k from {k:.1e}, {name}");
            row(&job, ROUNDS, peer, || ours(n, k, width, scale, &one_thread(backend)));
        }
    }
    let peer = || baseline("search 28285 81 81");
    row("search, 81*2^28285+1", 1, peer, || ours(28285, 81, 0, 1, &one_thread(Backend::Auto)));
}

/// Here the peer is this crate itself, on one thread and without a state file.
pub fn compare_scaling() {
    let (one, two) = (one_thread(Backend::Auto), Context::new().threads(2));
    for (n, k, width) in FRONTS {
        let job = format!("search, n = {n}, two threads against one");
        row(&job, ROUNDS, || ours(n, k, width, 16, &one), || ours(n, k, width, 16, &two));
    }
    let (n, k, width) = FRONTS[0];
    let job = SearchJob::new(n..=n, k..=k + 30 * width).unwrap();
    let saving = || {
        let directory = tempfile::tempdir().unwrap();
        time(|| job.run_with_state(directory.path().join("state"), &one).unwrap())
    };
    row("search with a state file against without", 2 * ROUNDS, || time(|| job.run(&one).unwrap()), saving);
}
