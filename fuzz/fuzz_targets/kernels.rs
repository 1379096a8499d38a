//! Every kernel agrees with num-bigint, on every instruction set.
#![no_main]

use fermat_factor::{BigUint, fuzzing};

libfuzzer_sys::fuzz_target!(|input: (u8, u16, u128, [&[u8]; 3])| {
    let (shape, size, k, patterns) = input;
    // Short moduli are the most varied, so most inputs go to them. Repeating a few bytes gives the
    // structured operands on which carries and rounding go wrong.
    let bits = 2 + (u64::from(size) >> [1, 3, 4, 5, 6, 6, 7, 7][usize::from(shape % 8)]);
    let power = BigUint::from(1u8) << bits;
    let [n, a, b] = patterns.map(|pattern| {
        let bytes: Vec<u8> = pattern.iter().copied().cycle().take(bits as usize / 8 + 1).collect();
        BigUint::from_bytes_le(&bytes)
    });
    let k = k >> (u32::from(size) % 128) | 1;
    let n = match shape / 8 % 5 {
        0 => power + 1u8,
        1 => power - 1u8,
        2 => power * k + 1u8,
        3 => n % &power + power,
        _ => return fuzzing::check_candidates(k, bits as u32 - 1, 1 + u32::from(shape) % 16),
    };
    fuzzing::check_rings(&n, &[&n - 1u8 - &a % &n, b]);
});
