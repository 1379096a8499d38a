use super::{bound, number, prime_from, stated, unit_from};
use crate::support::{assert_stops, seeded};
use fermat_factor::working::{LandryTable, LandryWorking};
use fermat_factor::{BigUint, Context, Error, Factorer, Landry, Outcome, Target};
use proptest::prelude::*;

fn work(method: &Landry, target: impl Into<Target>) -> LandryWorking {
    method.working(target.into(), &Context::new()).unwrap()
}

/// The classes of h, the similar ones starred.
fn residues(table: &LandryTable) -> String {
    let star = |is_similar| if is_similar { "*" } else { "" };
    let classes: Vec<String> =
        table.classes.iter().map(|c| format!("{}{}", c.h, star(c.is_similar))).collect();
    format!("{}: {}", table.modulus, classes.join(" "))
}

/// The conjugates of the classes that are not similar.
fn conjugates(table: &LandryTable) -> Vec<Vec<u64>> {
    table.classes.iter().filter(|class| !class.is_similar).map(|class| class.conjugates.clone()).collect()
}

#[test]
fn the_tables_for_f6_are_williamss() {
    let working = work(&Landry::of_1880(), number("F6"));
    let equations = working.equations.unwrap();
    assert_eq!([equations.modulus, equations.residue, equations.sum], [256u32, 1, 0].map(BigUint::from));
    assert_eq!(equations.product, (1u64 << 48).into());
    let expected = [
        "3: 1",
        "5: 0 1",
        "7: 1 4 6",
        "11: 1 3 4 9 10",
        "13: 0 1 2 3 5* 8 11*",
        "16: 0* 1 4* 9",
        "17: 0 1 2 3* 10* 11 12 13 15",
        "19: 5 7 8 9 11 13 14 15 17",
    ];
    assert_eq!(working.tables.iter().map(residues).collect::<Vec<_>>(), expected);
    let expected: [&[&[u64]]; 8] = [
        &[&[0, 1]],
        &[&[2, 3], &[0, 1]],
        &[&[0, 4], &[3, 6], &[1, 2]],
        &[&[1, 2], &[0, 9], &[4, 8], &[6, 10], &[3, 5]],
        &[&[5, 8], &[0, 9], &[7, 11], &[2, 12], &[1, 6]],
        &[&[1, 7, 9, 15], &[3, 5, 11, 13]],
        &[&[4, 13], &[0, 1], &[7, 12], &[3, 8], &[14, 15], &[2, 11], &[6, 9]],
        &[&[1, 6], &[12, 13], &[16, 18], &[9, 15], &[0, 4], &[8, 14], &[5, 7], &[10, 11], &[3, 17]],
    ];
    for (table, expected) in working.tables.iter().zip(expected) {
        assert_eq!(conjugates(table), expected, "{}", table.modulus);
    }
}

#[test]
fn the_counts_for_f6_are_the_recomputed_ones() {
    let working = work(&Landry::of_1880(), number("F6"));
    assert_eq!((working.joint_modulus, working.list_lengths), (77_597_520, [135, 140]));
    assert_eq!(working.candidates, 18_900);
    let left: Vec<u64> = working.exclusions.iter().map(|exclusion| exclusion.left).collect();
    assert_eq!(left, [9021, 4655, 2241, 1095, 545, 273, 135, 69, 38, 20, 11, 6, 2, 1]);
    assert_eq!((working.survivors, working.digits), (vec![38_052_001u32.into()], vec![]));
    assert_eq!((working.bound, working.small_multipliers.len()), (14_170u32.into(), 1773));
    assert_eq!((working.divisions, working.small_multipliers[136]), (137, 1071));
    assert_eq!(working.outcome, Outcome::Split(274_177u32.into()));

    let unsifted = work(&Landry::of_1880().exclusion_moduli([]), number("F6"));
    assert_eq!((unsifted.survivors.len(), unsifted.outcome), (4096, working.outcome));
}

#[test]
fn the_solver_takes_off_one_digit_at_a_time() {
    let working = work(&Landry::new(), stated((4096 * 385 + 1) * (4096 * 3457 + 1u64), 4096, &[1]));
    let equations = working.equations.unwrap();
    assert_eq!((equations.sum, equations.product), (3842u32.into(), 1_330_945.into()));
    assert_eq!(working.digits, [300u32, 80, 5].map(BigUint::from));
    assert_eq!(working.outcome, Outcome::Split((4096 * 385 + 1u32).into()));
}

#[test]
fn landrys_own_numbers_are_split() {
    for (n, factors) in [
        ("F6", "274177 * 67280421310721"),
        ("2^59-1", "179951 * 3203431780337"),
        ("2^58+1", "5 * 107367629 * 536903681"),
    ] {
        assert_eq!(Landry::new().factorize(n, &Context::new()).unwrap().to_string(), factors);
    }
    // He could only guess at these.
    for n in ["2^61-1", "(2^61+1)/3", "F6/274177"].map(number) {
        assert_eq!(bound(&work(&Landry::new(), &n).outcome), Some(n.sqrt()));
    }
}

#[test]
fn similar_factors_escape_only_the_historical_set_up() {
    let p = prime_from(256 * 100_000 + 1, 256);
    let further = 4 * 3 * 5 * 7 * 13;
    let target = stated(p * prime_from(p + 256 * further, 256 * further), 256, &[1]);
    let working = work(&Landry::new(), &target);
    assert_eq!(working.outcome, Outcome::Split(p.into()));
    let h = working.survivors.last().unwrap();
    let is_starred = |table: &&LandryTable| {
        table.classes.iter().any(|class| class.is_similar && h % table.modulus == class.h.into())
    };
    assert!(working.tables.iter().filter(is_starred).count() >= 4);
    let missed = work(&Landry::of_1880(), &target).outcome;
    assert!(matches!(&missed, Outcome::NotFound(searched) if searched.to_string().contains("similar")));
    assert_eq!(bound(&missed), None);
}

#[test]
fn a_large_form_carries_it_past_two_words() {
    let form = fermat_factor::FactorForm::one_mod(number("2^66")).unwrap();
    for [p, q] in [["3*2^66+1", "(2^70+5)*2^66+1"], ["(2^60+1)*2^66+1", "(2^62+7)*2^66+1"]] {
        let n = number(p) * number(q);
        let outcome = work(&Landry::new(), Target::from(&n).with_form(form.clone()).unwrap()).outcome;
        assert_eq!(outcome, Outcome::Split(number(p)));
    }
}

#[test]
fn unusable_moduli_are_refused() {
    let refusal = |method: Landry| method.working(91, &Context::new()).unwrap_err();
    for method in
        [Landry::new().moduli([0], []), Landry::new().moduli([6], [9]), Landry::new().exclusion_moduli([257])]
    {
        assert!(matches!(refusal(method), Error::InvalidArgument(_)));
    }
    for method in [
        Landry::new().moduli([251, 241, 239, 233], [229, 227, 223, 211]),
        Landry::new().moduli([251, 241, 239], []),
        Landry::new().exclusion_moduli(2..40),
    ] {
        assert!(matches!(refusal(method), Error::TooLarge { .. }));
    }
}

#[test]
fn a_hopeless_search_ends() {
    for n in ["M127", "F13"] {
        assert!(matches!(work(&Landry::new(), number(n)).outcome, Outcome::NotApplicable(_)));
    }
    for method in [Landry::new(), Landry::of_1880(), Landry::new().moduli([], []).exclusion_moduli([])] {
        assert_stops(&method, &number("M521*M607"));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn two_primes_of_any_form_are_parted(
        modulus in 1u64..2000,
        seed in 0u64..2000,
        k in prop_oneof![0u64..4, 0u64..1000, 0u64..100_000],
        gap in prop_oneof![0u64..4, 0u64..300],
        similar_for in prop::sample::select(&[1u64, 4, 15, 77, 420, 1155][..]),
    ) {
        let p = prime_from(k * modulus + unit_from(seed, modulus), modulus);
        let step = modulus * if similar_for.is_multiple_of(p) { 1 } else { similar_for };
        let q = prime_from(p + gap * step, step);
        let target = stated(u128::from(p) * u128::from(q), modulus, &[p % modulus]);
        for method in [Landry::new(), Landry::new().moduli([8, 7], [27, 5, 11])] {
            prop_assert_eq!(work(&method, &target).outcome, Outcome::Split(p.into()));
        }
    }
}
