//! `factor` finishes with primes whose product is the input, and each method alone stays truthful.
#![no_main]

use fermat_factor::*;
use fermat_factor_fuzz::{briefly, is_probable_prime};

libfuzzer_sys::fuzz_target!(|input: (u8, u8, [&[u8]; 3])| {
    let (method, form, parts) = input;
    let [a, b, c] = parts.map(|bytes| BigUint::from_bytes_le(&bytes[..bytes.len().min(8)]) + 1u8);
    let n = a * b * (c % 1_000_003u32 + 1u8).pow(u32::from(method / 64));
    let factors = factor(&n).unwrap();
    assert!(factors.is_complete() && factors.product() == n && factors.primes().all(is_probable_prime));

    let methods: [&dyn Factorer; 10] = [
        &TrialDivision::new(),
        &FormSieve::new(),
        &BrentPollard::new(),
        &DifferenceOfSquares::new(),
        &Landry::new(),
        &IntervalScan::new(),
        &PMinus1::new(),
        &Cfrac::new(),
        &Ecm::new(),
        &Siqs::new(),
    ];
    // The stated form is as likely to be wrong as right.
    let target = Target::from(&n);
    let target =
        target.clone().with_form(FactorForm::one_mod(u32::from(form) + 1).unwrap()).unwrap_or(target);
    let context = briefly().timeout(std::time::Duration::from_millis(3));
    let partial = (&methods[usize::from(method) % 10]).factorize(target, &context).unwrap();
    assert!(partial.product() == n && partial.primes().all(|p| factors.primes().any(|q| p == q)));
    assert_eq!(is_prime(&n).unwrap(), is_probable_prime(&n));
});
