//! No work line panics, and a job that was read claims no more than its own range.
#![no_main]

use fermat_factor::{SearchJob, text};
use fermat_factor_fuzz::briefly;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for job in text::lines(bytes).take(2).flatten().flat_map(|line| SearchJob::from_line(&line)) {
        let Some(range) = job.ranges().pop() else { continue };
        let line = format!("FermatFactor={},{},{}", range.n.start(), range.k.start(), range.k.end());
        assert_eq!(line.parse::<SearchJob>().unwrap(), job);
        if *range.n.start() < 2000 {
            let shard = job.sieve_depth(1000).unwrap().shard(6, 7).unwrap();
            let report = shard.run(&briefly().timeout(std::time::Duration::from_millis(2))).unwrap();
            let mut parts = report.covered().into_iter().chain(report.gaps());
            assert!(parts.all(|part| range.k.contains(part.k.start()) && range.k.contains(part.k.end())));
            assert!(report.divisors().iter().all(|d| d.divides().is_divisible_by(&d.value())));
        }
    }
});
