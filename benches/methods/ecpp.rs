//! Elliptic-curve proofs of the largest factors of F8, F9 and F10.

use fermat_factor::{Context, Ecpp, FermatNumber, PrimalityCertifier};

pub fn bench(criterion: &mut criterion::Criterion) {
    let context = Context::new().threads(1);
    for index in 8..=10 {
        let p = FermatNumber::new(index).known_factors().into_iter().max().expect("a factor");
        criterion.bench_function(&format!("ecpp/{} digits", p.to_string().len()), |bencher| {
            bencher
                .iter(|| assert!(Ecpp::new().certify(&p, &context).is_ok_and(|verdict| verdict.is_prime())));
        });
    }
}
