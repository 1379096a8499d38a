//! The tests that are one long chain of squarings.

use criterion::Criterion;
use fermat_factor::{Context, FermatNumber, LucasLehmer, Pepin, PrimalityCertifier, Proth, Target};

pub fn bench(criterion: &mut Criterion) {
    let context = Context::new().threads(1);
    for m in [12, 16, 20] {
        criterion.bench_function(&format!("pepin/1000 squarings modulo F{m}"), |bencher| {
            bencher.iter(|| Pepin::new().residue_after(FermatNumber::new(m), 1000, &context));
        });
    }
    let jobs: [(&dyn PrimalityCertifier, &str); 3] = [
        (&Proth::new(), "81*2^28285+1"),
        (&Proth::new(), "(2^61-1)*2^20000+1"),
        (&LucasLehmer::new(), "2^21701-1"),
    ];
    for (method, number) in jobs {
        let target: Target = number.parse().expect("a number");
        criterion.bench_function(&format!("{}/{number}", method.name()), |bencher| {
            bencher.iter(|| method.decide(&target, &context));
        });
    }
}
