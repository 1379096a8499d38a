use super::{bound, number, prime_from, stated, unit_from};
use crate::support::{assert_stops, seeded};
use fermat_factor::working::SquaresWorking;
use fermat_factor::{BigUint, Context, DifferenceOfSquares, Error, Outcome, Target};
use proptest::prelude::*;

fn work(method: &DifferenceOfSquares, target: impl Into<Target>) -> SquaresWorking {
    method.working(target.into(), &Context::new()).unwrap()
}

#[test]
fn fermats_example_takes_every_other_one_of_his_twelve_steps() {
    let working = work(&DifferenceOfSquares::new(), 2_027_651_281u32);
    assert_eq!((working.outcome, working.lowest), (Outcome::Split(44_021u32.into()), 45_030u32.into()));
    assert_eq!((working.candidates, working.square_tests), (6, 1));
    let unsifted = work(&DifferenceOfSquares::new().exclusion_moduli([]), 2_027_651_281u32);
    assert_eq!(unsifted.square_tests, 6);
    let by_five = work(&DifferenceOfSquares::new().exclusion_moduli([5]), 77u8);
    assert_eq!(by_five.tables[0].admitted, [1, 4]);
}

#[test]
fn lehmers_examples_leave_no_value_of_a() {
    for (n, p, residue, root, highest) in [
        ("(10^19+1)/11", 6_339_673, "20304121434485", "953462589", "35855622005"),
        (
            "(10^31+1)/11",
            819_017_199_181,
            "599915008792806066890399",
            "953462589245592",
            "277495269072698903",
        ),
    ] {
        let working = work(&DifferenceOfSquares::new(), stated(number(n), p, &[1]));
        // That the factors are odd also fixes the parity of a.
        let square = BigUint::from(p).pow(2);
        assert_eq!((working.residue % &square, working.modulus), (number(residue), square * 2u8));
        assert_eq!((working.lowest, working.highest), (number(root) + 1u8, number(highest)));
        assert_eq!((working.candidates, bound(&working.outcome)), (0, Some(number(root))));
    }
}

#[test]
fn a_power_of_two_fixes_a_modulo_half_its_square() {
    let working = work(&DifferenceOfSquares::new(), number("F5"));
    assert_eq!(working.modulus, (1u32 << 13).into());
    assert_eq!(working.residue, ((641 + 6_700_417) / 2 % (1u32 << 13)).into());
    assert_eq!(working.outcome, Outcome::Split(641u32.into()));
}

#[test]
fn a_shortened_search_claims_no_bound() {
    let n = 1009u32 * 1_000_003;
    let from = |least: u32| work(&DifferenceOfSquares::new().factors_from(least), n);
    assert_eq!(from(1009).outcome, Outcome::Split(1009u32.into()));
    assert_eq!(from(1009).highest, 500_506u32.into());
    assert_eq!([1010, u32::MAX].map(|least| bound(&from(least).outcome)), [None, None]);
    let needed = from(0).candidates;
    let within = |steps| work(&DifferenceOfSquares::new().max_steps(steps), n).outcome;
    assert_eq!((within(needed), bound(&within(needed - 1))), (from(0).outcome, None));
}

#[test]
fn close_factors_are_found_at_any_size() {
    let (p, q) = (number("3^700+2"), number("3^700+2^565"));
    assert_eq!(work(&DifferenceOfSquares::new(), &p * q).outcome, Outcome::Split(p));
}

#[test]
fn a_hopeless_search_ends() {
    for n in ["M127", "F17"] {
        assert!(matches!(work(&DifferenceOfSquares::new(), number(n)).outcome, Outcome::NotApplicable(_)));
    }
    assert_stops(&DifferenceOfSquares::new(), &number("M521*M607"));
    assert_stops(&DifferenceOfSquares::new().exclusion_moduli([]), &number("F7"));
    let refusal = |method: DifferenceOfSquares| method.working(91, &Context::new()).unwrap_err();
    assert!(matches!(refusal(DifferenceOfSquares::new().exclusion_moduli([0])), Error::InvalidArgument(_)));
    assert!(matches!(refusal(DifferenceOfSquares::new().exclusion_moduli(2..99)), Error::TooLarge { .. }));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn two_primes_of_any_form_are_parted(
        modulus in 1u64..2000,
        seed in 0u64..2000,
        multipliers in [prop_oneof![0u64..3, 0u64..3000], prop_oneof![0u64..3, 0u64..300_000]],
    ) {
        let class = unit_from(seed, modulus);
        let [p, q] = multipliers.map(|k| prime_from(k * modulus + class, modulus));
        let outcome = work(&DifferenceOfSquares::new(), stated(p * q, modulus, &[class])).outcome;
        prop_assert_eq!(outcome, Outcome::Split(p.min(q).into()));
    }
}
