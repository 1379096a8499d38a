//! The search for Fermat divisors.

use crate::support::{assert_stops, big, cancelled, flat, naive_factors, rows, run_example, seeded};
use fermat_factor::{
    Backend, BigUint, CancelToken, Context, Error, FactorForm, Factorer, FermatNumber, FormSieve, Outcome,
    SearchJob, SearchReport, Status, Target,
};
use proptest::prelude::*;
use std::ops::RangeInclusive;

fn search(n: RangeInclusive<u32>, k: RangeInclusive<u128>) -> SearchReport {
    let report = SearchJob::new(n, k).unwrap().run(&Context::new()).unwrap();
    assert!(report.is_complete() && report.gaps().is_empty());
    report
}

fn finds(n: u32, k: RangeInclusive<u128>) -> Vec<String> {
    search(n..=n, k).divisors().iter().map(ToString::to_string).collect()
}

/// The catalogued factors with k below `2^128`, as m, k and n.
fn catalogue() -> impl Iterator<Item = (u64, u128, u32)> {
    let table = rows(include_str!("../../src/vocabulary/known_factors.tsv"));
    table.filter_map(|row| Some((row[0].parse().unwrap(), row[1].parse().ok()?, row[2].parse().unwrap())))
}

fn rediscover(wanted: impl Fn(u32) -> bool, radius: u128) -> usize {
    let factors: Vec<_> = catalogue().filter(|&(_, _, n)| wanted(n)).collect();
    for &(m, k, n) in &factors {
        let job = SearchJob::new(n..=n, k.saturating_sub(radius)..=k + radius).unwrap();
        let [auto, portable] =
            [Backend::Auto, Backend::Portable].map(|b| job.run(&Context::new().backend(b)).unwrap());
        assert!(
            auto.divisors().iter().any(|d| (d.divides().index(), d.k(), d.n()) == (m, k, n)),
            "{k}*2^{n}+1"
        );
        assert_eq!(auto, portable);
    }
    factors.len()
}

#[test]
fn catalogued_factors_are_rediscovered_on_each_back_end() {
    assert!(rediscover(|n| n <= 1300, 300) > 180);
}

#[test]
#[ignore = "takes half a minute"]
fn large_catalogued_factors_are_rediscovered() {
    assert!(rediscover(|n| (1301..=30_000).contains(&n), 0) > 30);
}

#[test]
fn sieving_primes_are_found_and_products_are_not() {
    for depth in [0, 641, 200_000] {
        let job = SearchJob::new(7..=14, 1..=7).unwrap().sieve_depth(depth).unwrap();
        let report = job.run(&Context::new()).unwrap();
        let values: Vec<BigUint> = report.divisors().iter().map(|divisor| divisor.value()).collect();
        assert_eq!(values, ["641", "257", "114689"].map(big));
    }
    // 319489 * 974849 divides F11, and 1*2^32+1 is F5 itself.
    assert!(FermatNumber::new(11).is_divisible_by(&((19_009_615u64 << 14) + 1).into()));
    assert!(finds(14, 19_009_615..=19_009_615).is_empty());
    for n in [32, 64, 128, 1024] {
        assert!(
            SearchJob::new(n..=n, 1..=1)
                .unwrap()
                .sieve_depth(0)
                .unwrap()
                .run(&Context::new())
                .unwrap()
                .divisors()
                .is_empty()
        );
    }
}

#[test]
fn the_fermat_primes_divide_themselves() {
    let report = search(1..=16, 0..=1);
    let found: Vec<_> = report.divisors().iter().map(|d| (d.n(), d.divides().index(), d.status())).collect();
    assert_eq!(found, [(1, 0), (2, 1), (4, 2), (8, 3), (16, 4)].map(|(n, m)| (n, m, Status::Proven)));
}

#[test]
fn both_ends_count() {
    for k in [5..=5, 4..=5, 5..=6, 0..=6] {
        assert_eq!(finds(7, k), ["5*2^7+1 divides F5"]);
    }
    for k in [0..=0, 4..=4, 0..=4, 6..=6, 6..=99] {
        assert!(finds(7, k).is_empty());
    }
    assert_eq!(search(7..=8, 2..=100).covered()[0].to_string(), "n 7..=8, odd k 3..=99");
}

#[test]
fn bad_ranges_are_named() {
    let error =
        |n: (u32, u32), k: (u128, u128)| SearchJob::new(n.0..=n.1, k.0..=k.1).unwrap_err().to_string();
    assert_eq!(error((7, 7), (9, 3)), "the range of k is reversed: 9 is above 3");
    assert_eq!(error((8, 7), (1, 3)), "the range of n is reversed: 8 is above 7");
    assert!(error((0, 7), (1, 3)).starts_with("n must be at least 1"));
    assert_eq!(error((7, u32::MAX), (1, 3)), "n exceeds the limit of 20000000");
}

#[test]
fn checksums_follow_their_definition_at_the_edges_of_words() {
    for (n, edge) in
        [(3, 300), (41, 1 << 52), (52, 1 << 64), (9, 1 << 64), (120, u128::MAX - 300), (20, u128::MAX - 300)]
    {
        let (k, mut expected) = (edge - 300..=edge + 300, 0u64);
        for d in k.clone().filter(|k| k % 2 == 1).map(|k| (BigUint::from(k) << n) + 1u8) {
            if (3u32..=1000).all(|p| &d % p != BigUint::ZERO || d <= p.into()) {
                let half: BigUint = (&d + 1u8) >> 1u8;
                let residue = half.modpow(&(BigUint::from(1u8) << (n - 2)), &d);
                expected += u64::try_from(residue % (1u64 << 52)).unwrap();
            }
        }
        let job = SearchJob::new(n..=n, k).unwrap().sieve_depth(1000).unwrap();
        for backend in [Backend::Auto, Backend::Portable] {
            assert_eq!(
                job.run(&Context::new().backend(backend)).unwrap().checksum(),
                Some(expected),
                "{job}"
            );
        }
    }
}

#[test]
fn finds_stream_in_order_whatever_the_threads() {
    let job = SearchJob::new(13..=14, 1..=20_000_000).unwrap();
    let mut streamed = Vec::new();
    let report = job.run_streaming(None, &Context::new(), |divisor| streamed.push(divisor.k())).unwrap();
    assert_eq!(streamed, [39, 119, 7, 395_937, 11_613_415]);
    assert_eq!(report, job.run(&Context::new().threads(1)).unwrap());
}

#[test]
fn a_stop_keeps_the_finds_and_claims_only_what_was_searched() {
    let (job, token) = (SearchJob::new(7..=7, 0..=u128::MAX).unwrap(), CancelToken::new());
    let report = job.run_streaming(None, &Context::new().cancelled_by(&token), |_| token.cancel()).unwrap();
    assert_eq!((report.divisors()[0].k(), report.is_complete()), (5, false));
    let again = report.covered().into_iter().map(|range| {
        let job = SearchJob::new(range.n, range.k).unwrap().sieve_depth(report.sieve_depth()).unwrap();
        job.run(&Context::new()).unwrap().checksum().unwrap()
    });
    assert_eq!(report.checksum(), again.reduce(u64::wrapping_add));
    assert_eq!(job.run(&cancelled()).unwrap().gaps(), job.ranges());
}

#[test]
fn work_lines_are_read_and_finds_announced() {
    let job: SearchJob = "\u{feff}fermatfactor = 33, 5460e9 ,5470e9 # F31\r\n".parse().unwrap();
    assert_eq!(job, SearchJob::new(33..=33, 5_460_000_000_000..=5_470_000_000_000).unwrap());
    let error = |line: &str| line.parse::<SearchJob>().unwrap_err().to_string();
    assert!(error("FermatFactor=33,1x,9").starts_with("line 1, column 18: "));
    for line in ["", "Factor=33,1,9", "FermatFactor=33,1", "FermatFactor=33,1,000,9", "FermatFactor=33,9,1"] {
        assert!(error(line).contains("column"), "{line}");
    }
    let k = 1_527_888_802_614_951;
    assert_eq!(
        search(120..=120, k..=k).divisors()[0].announcement(),
        "1527888802614951*2^120+1 is a Factor of F118"
    );
}

#[test]
fn the_example_prints_finds_and_refuses_bad_ranges() {
    let line = "1275438465*2^39+1 divides F37\n";
    assert_eq!(
        run_example("search", "--n 39 --k-min 1275e6 --k-max 1276e6 --backend portable"),
        (0, line.into())
    );
    for bad in
        ["--n 0 --k-max 9", "--n 7 --k-min 9 --k-max 3", "--n 7 --k-max 2^128", "--n 7 --k-max 9 --shard 2/2"]
    {
        assert_eq!(run_example("search", bad), (2, String::new()), "{bad}");
    }
}

#[test]
fn the_sieve_splits_fermat_numbers_and_their_cofactors() {
    let context = Context::new();
    let factors = FormSieve::up_to_multiplier(20_000_000).factorize(FermatNumber::new(12), &context).unwrap();
    assert!(factors.primes().eq(&FermatNumber::new(12).known_factors()[..4]));
    assert_eq!(factors.unsplit().count(), 1);
    assert_eq!(
        FormSieve::new().factorize(FermatNumber::new(6), &context).unwrap().to_string(),
        "274177 * 67280421310721"
    );
    let split = |m| FormSieve::new().split_fermat(FermatNumber::new(m), &context);
    assert_eq!(split(73).unwrap(), Outcome::Split((BigUint::from(5u8) << 75) + 1u8));
    assert!(matches!(split(4).unwrap(), Outcome::NotFound(_)));
    assert!(matches!(split(u64::MAX), Err(Error::TooLarge { .. })));
    assert_stops(&FormSieve::new(), &FermatNumber::new(14).value().unwrap());
}

#[test]
fn the_sieve_splits_other_numbers_with_a_form() {
    let least = |n: &str| FormSieve::new().split(&n.parse().unwrap(), &Context::new()).unwrap();
    assert_eq!(least("2^67-1"), Outcome::Split(big("193707721")));
    assert_eq!(least("2^1013-1"), Outcome::Split(big("6079")));
    let target =
        Target::from(1_000_081u64 * 9_999_991).with_form(FactorForm::one_mod(30u8).unwrap()).unwrap();
    assert_eq!(FormSieve::new().split(&target, &Context::new()).unwrap(), Outcome::Split(big("1000081")));
    assert_stops(&FormSieve::new(), &fermat_factor::text::parse_number("2^1277-1").unwrap());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_sieve_agrees_with_trial_division(bits in 1..34u32, random: u64) {
        let n = random % (1 << bits) + 1;
        let factors = FormSieve::new().factorize(n, &Context::new()).unwrap();
        prop_assert_eq!(flat(&factors), naive_factors(n).into_iter().map(BigUint::from).collect::<Vec<_>>());
    }
}
