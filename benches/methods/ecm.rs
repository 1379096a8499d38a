//! Eight curves on numbers of several sizes, and p-1.

use fermat_factor::{Context, Ecm, Factorer, PMinus1, Target};

pub fn bench(criterion: &mut criterion::Criterion) {
    let context = Context::new().threads(1);
    let mut group = criterion.benchmark_group("ecm");
    for (name, number) in [
        ("150 bits", "(2^61-1)*(2^89-1)"),
        ("648 bits", "(2^127-1)*(2^521-1)"),
        ("F10 cofactor", "F10/45592577/6487031809"),
    ] {
        let target: Target = number.parse().expect("a number");
        let curves = Ecm::new().sigma(1000).curves(8);
        let methods: [(&str, &dyn Factorer); 3] = [
            ("stage 1", &curves.clone().bounds(2000, 0)),
            ("both stages", &curves.bounds(2000, 200_000)),
            ("p-1", &PMinus1::new().bounds(20, 100_000)),
        ];
        for (stages, method) in methods {
            group.bench_function(format!("{stages}/{name}"), |b| b.iter(|| method.split(&target, &context)));
        }
    }
}
