use super::weighted::reduce;
use super::*;
use crate::arith::{CheckRing, Isa, Random};
use num_traits::One;

fn special(k: u128, exponent: u64, plus: bool) -> Special {
    Special { k, exponent, plus }
}

/// Calls `check` with the ring for `n` on each instruction set.
fn on_every_isa(n: &BigUint, check: impl Fn(&Transform)) {
    Isa::all().into_iter().for_each(|isa| check(&Transform::new(&Modulus::new(n, isa)).unwrap()));
}

/// Holds `(a^4 b)^2` against num-bigint.
fn check_products(ring: &Transform, modulus: Special, a: &BigUint, b: &BigUint) {
    let times = |a: &BigUint, b: &BigUint| reduce((a * b).into(), modulus);
    let mut x = ring.encode(a);
    ring.square_times(&mut x, 2);
    ring.mul(&mut x, &ring.encode(b));
    ring.square(&mut x);
    let square = times(a, a);
    let root = times(&times(&square, &square), b);
    assert!(ring.decode(&x) == times(&root, &root), "{modulus:?}");
}

fn has_retried(ring: &Transform) -> bool {
    matches!(&ring.method, Method::Weighted(weighted, _) if weighted.has_retried())
}

#[test]
fn every_kind_of_modulus_agrees_with_num_bigint() {
    let mut moduli =
        vec![special(1, 4096, true).value() / 114_689u32, special(1, 3003, false).value() / 127u8];
    moduli.extend(
        [(4096, true), (5001, true), (4096, false), (5003, false)].map(|(n, s)| special(1, n, s).value()),
    );
    moduli.extend([3, 81, 65_537, u64::MAX.into(), u128::MAX].map(|k| special(k, 2999, true).value()));
    moduli.push(Random::new(1).odd(3000));
    for n in &moduli {
        on_every_isa(n, |ring| crate::arith::RingJob::run(CheckRing, ring));
    }
}

#[test]
fn reduction_agrees_with_division() {
    let mut random = Random::new(2);
    for modulus in [special(1, 200, true), special(1, 200, false), special(u128::MAX, 200, true)] {
        let n = modulus.value();
        for value in (0..900).step_by(7).map(|bits| random.bits(bits)).chain([&n - 1u8, n.clone(), &n * &n]) {
            assert_eq!(reduce(value.clone().into(), modulus), &value % &n);
            assert_eq!(
                (reduce(-num_bigint::BigInt::from(value.clone()), modulus) + value) % &n,
                BigUint::ZERO
            );
        }
    }
}

/// Nearly the largest modulus of this shape that is given this length.
fn fullest(length: Length, k: u128, plus: bool) -> Option<Special> {
    let exponents = (0..24 * length.digits as u64).rev().step_by(length.digits / 64 + 1);
    exponents.map(|n| special(k, n, plus)).find(|&modulus| Length::weighted(modulus) == Some(length))
}

/// With `--nocapture` this prints the table from which the constants of `length` were set.
#[test]
#[ignore = "a calibration of several seconds"]
fn random_operands_round_well_at_full_lengths() {
    let mut random = Random::new(6);
    for length in Length::all().step_by(3).take_while(|length| length.digits <= 1 << 18) {
        print!("{:7}", length.digits);
        let uniform = Some(special(1, length.widest() * length.digits as u64, true));
        let shapes = [(1, true), (1, false), (3, true), (21, true), (255, true)];
        for modulus in shapes.map(|(k, plus)| fullest(length, k, plus)).into_iter().chain([uniform]).flatten()
        {
            let weighted = Weighted::new(modulus, length, Isa::select(crate::arith::Backend::Auto));
            let mut x = weighted.encode(random.bits(modulus.exponent).into());
            let (mut error, mut size, mut square) = (0f64, 0f64, x.clone());
            for _ in 0..(1 << 23) / length.digits {
                let rounding = weighted.attempt(&mut square, &x, Factor::Same);
                (error, size) = (error.max(rounding.error), size.max(rounding.size));
                std::mem::swap(&mut x, &mut square);
            }
            print!(
                " | {:.2} bits {error:.2} 2^{:.1}",
                modulus.exponent as f64 / length.digits as f64,
                size.log2()
            );
            assert!(error < 0.3 && size.log2() < 49.1, "{modulus:?}");
        }
        println!();
    }
}

#[test]
fn every_length_multiplies_rightly_when_it_is_full() {
    let mut random = Random::new(3);
    for length in Length::all().take_while(|length| length.digits <= 1 << 13) {
        for (k, plus) in [(1, true), (1, false), (21, true)] {
            let modulus = fullest(length, k, plus).unwrap();
            let (a, b) = (random.bits(modulus.exponent), random.bits(modulus.exponent));
            on_every_isa(&modulus.value(), |ring| {
                check_products(ring, modulus, &a, &b);
                assert!(!has_retried(ring), "{modulus:?}");
            });
        }
    }
}

#[test]
fn padded_moduli_are_right_at_every_offset_from_a_digit_and_a_length() {
    let mut random = Random::new(4);
    for bits in 2740..2800 {
        let k = (u128::MAX >> (bits % 5 * 25)) - 2 * u128::from(random.word() % 2);
        let proth = special(k, bits - u64::from(k.ilog2()) - 1, true).value();
        for n in [proth, random.odd(bits), (BigUint::one() << bits) - 3u8] {
            let ring = Transform::new(&Modulus::new(&n, *Isa::all().last().unwrap())).unwrap();
            let mut value = &n - 1u8 - random.bits(bits / 2);
            let mut x = ring.encode(&value);
            for _ in 0..4 {
                ring.square(&mut x);
                let square = x.clone();
                (0..40).for_each(|_| ring.add(&mut x, &square));
                value = &value * &value * 41u8 % &n;
            }
            assert_eq!(ring.decode(&x), value, "{n}");
        }
    }
}

#[test]
fn the_narrowest_digits_do_not_grow_in_a_long_chain() {
    for k in [1, 3, 9, 21, 81, 255, 511] {
        let mut moduli = (1000..20_000).map(|exponent| special(k, exponent, true));
        let n = moduli.find(|&modulus| Length::weighted(modulus).is_some()).unwrap().value();
        let ring = Transform::new(&Modulus::new(&n, *Isa::all().last().unwrap())).unwrap();
        let mut x = ring.encode(&Random::new(7).below(&n));
        ring.square_times(&mut x, 5000);
        assert!(matches!(&ring.method, Method::Weighted(weighted, _) if !weighted.has_retried()), "{k}");
    }
}

#[test]
fn long_padded_moduli_agree_with_num_bigint() {
    let mut random = Random::new(8);
    for n in [special(u128::MAX / 3, 100_000, true).value(), random.odd(100_000)] {
        let (a, b) = (random.below(&n), random.below(&n));
        let expected = (&a * &b + &a).pow(2) % &n;
        on_every_isa(&n, |ring| {
            let mut x = ring.encode(&a);
            ring.mul(&mut x, &ring.encode(&b));
            ring.add(&mut x, &ring.encode(&a));
            ring.square(&mut x);
            assert!(ring.decode(&x) == expected);
        });
    }
}

#[test]
fn minus_one_needs_its_extra_bit() {
    for exponent in [4096, 5001] {
        let (n, minus_one) = (special(1, exponent, true).value(), BigUint::one() << exponent);
        on_every_isa(&n, |ring| {
            let mut x = ring.encode(&(BigUint::one() << (exponent / 2)));
            ring.mul(&mut x, &ring.encode(&(BigUint::one() << exponent.div_ceil(2))));
            assert_eq!(ring.decode(&x), minus_one);
            let mut x = ring.encode(&minus_one);
            assert_eq!(ring.decode(&x), minus_one);
            ring.square(&mut x);
            assert_eq!(ring.decode(&x), BigUint::one());
        });
    }
}

#[test]
fn structured_operands_are_redone_at_a_safer_length() {
    let (digits, width) = (2048, 21);
    for plus in [true, false] {
        let modulus = special(1, digits * width, plus);
        let ones = special(1, digits * width, false).value() / ((1u32 << width) - 1);
        // Every digit is as large as a balanced digit can be, and all have one sign.
        let worst = ones * ((1u32 << (width - 1)) - 1);
        on_every_isa(&modulus.value(), |ring| {
            check_products(ring, modulus, &worst, &worst);
            assert!(has_retried(ring));
        });
    }
}

#[test]
fn periodic_residues_modulo_proth_numbers_are_right() {
    // Modulo k 2^n + 1 the power 2^(jn) is ±1/k^j, whose digits repeat.
    for k in [3, 5, 81, 255, 257, (1 << 20) + 1, (1 << 63) + 1] {
        let modulus = special(k, 21_000, true);
        let power = |times: u64| BigUint::one() << (times * modulus.exponent);
        on_every_isa(&modulus.value(), |ring| check_products(ring, modulus, &power(2), &(power(1) / 3u8)));
    }
}

#[test]
fn a_length_that_is_too_short_still_gives_right_products() {
    let mut random = Random::new(5);
    let length = Length::all().nth(3).unwrap();
    for tenths in 210..280 {
        let modulus = special(1, length.digits as u64 * tenths / 10, tenths % 2 == 0);
        let (n, weighted) = (modulus.value(), Weighted::new(modulus, length, Isa::Baseline));
        let method = Method::Weighted(weighted.into(), Buffer::zeros(length.digits).into());
        let ring = Transform { n: &n, method };
        check_products(&ring, modulus, &random.below(&n), &random.below(&n));
        assert!(tenths < 240 || has_retried(&ring));
    }
}
