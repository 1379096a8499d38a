//! The quadratic sieve on balanced semiprimes, and the continued-fraction method on F7.

use criterion::Criterion;
use fermat_factor::{BigUint, Cfrac, Context, Factorer, FermatNumber, Siqs, Target};

/// Products of two primes of half as many bits.
const SEMIPRIMES: [(u32, &str); 3] = [
    (100, "861363995137113516199722422063"),
    (128, "319133820666415078212768505596289422611"),
    (160, "1135969419449101988516675042221393919302539103823"),
];

pub fn bench(criterion: &mut Criterion) {
    let context = Context::new().threads(1);
    let mut time = |name: &str, method: &dyn Factorer, n: BigUint| {
        let target = Target::from(n);
        criterion.bench_function(name, |bencher| bencher.iter(|| method.split(&target, &context)));
    };
    for (bits, n) in SEMIPRIMES {
        time(&format!("siqs/{bits} bits"), &Siqs::new(), n.parse().expect("a decimal number"));
    }
    time("cfrac/F7", &Cfrac::new().multiplier(257), FermatNumber::new(7).value().expect("a small index"));
}
