//! The divisor search, and Brent and Pollard's walk.

use criterion::{BenchmarkId, Criterion, Throughput};
use fermat_factor::{Backend, BrentPollard, Context, Factorer, FermatNumber, SearchJob};

pub fn bench(criterion: &mut Criterion) {
    let context = Context::new().threads(1);
    let mut group = criterion.benchmark_group("search");
    let ranges = [
        (12, 1 << 30, 1 << 25),
        (41, 1 << 51, 1 << 24),
        (120, 1 << 50, 1 << 22),
        (253, 1 << 48, 1 << 20),
        (1162, 1 << 30, 1 << 15),
    ];
    for (n, k, width) in ranges {
        let job = SearchJob::new(n..=n, k..=k + u128::from(width)).unwrap();
        group.throughput(Throughput::Elements(width));
        for backend in [Backend::Auto, Backend::Portable] {
            let context = context.clone().backend(backend);
            group.bench_function(BenchmarkId::new(format!("{backend:?}"), n), |b| {
                b.iter(|| job.run(&context))
            });
        }
    }
    group.finish();
    let f8 = FermatNumber::new(8).try_into().unwrap();
    criterion.bench_function("brent-pollard/F8", |b| b.iter(|| BrentPollard::new().split(&f8, &context)));
}
