//! The methods that were worked by hand, and the parser.

use criterion::Criterion;
use fermat_factor::text::parse_number;
use fermat_factor::{
    Context, DifferenceOfSquares, Euler, Factorer, IntervalScan, Landry, LandryProof, PrimalityCertifier,
    Progression, Target, TrialDivision,
};

pub fn bench(criterion: &mut Criterion) {
    let context = Context::new().threads(1);
    let plain = |bound| TrialDivision::up_to(bound).ignoring_form();
    let factorers: [(&str, &dyn Factorer, &str); 11] = [
        ("small factor", &plain(1 << 20), "101*M127"),
        ("2^16, 1 limb", &plain(1 << 16), "M61"),
        ("2^16, 2 limbs", &plain(1 << 16), "M127"),
        ("2^16, 20 limbs", &plain(1 << 16), "M1279"),
        ("2^20, 2 limbs", &plain(1 << 20), "M127"),
        ("2^20, 20 limbs", &plain(1 << 20), "M1279"),
        ("M67 by its form", &TrialDivision::new(), "M67"),
        ("F6", &DifferenceOfSquares::new(), "F6"),
        ("F6", &Landry::new(), "F6"),
        ("F6 as in 1880", &Landry::of_1880(), "F6"),
        ("F5", &IntervalScan::along(Progression::ThreeModFour), "F5"),
    ];
    for (case, method, n) in factorers {
        let n = parse_number(n).unwrap();
        criterion.bench_function(&format!("{}/{case}", method.name()), |bencher| {
            bencher.iter(|| method.split(&Target::from(&n), &context).unwrap())
        });
    }
    let provers: [&dyn PrimalityCertifier; 2] = [&Euler::new(), &LandryProof::new()];
    for prover in provers {
        criterion.bench_function(&format!("{}/proof of M61", prover.name()), |bencher| {
            bencher.iter(|| prover.decide(&Target::from((1u64 << 61) - 1), &context).unwrap())
        });
    }
    let digits = "1234567890".repeat(10_000);
    criterion.bench_function("text/100000 digits", |bencher| bencher.iter(|| parse_number(&digits).unwrap()));
}
