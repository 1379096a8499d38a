//! The catalogue of published Fermat factors. Only `FermatNumber::known_factors` reads it.

use num_bigint::BigUint;

/// Rows of m, k and n, for each listed prime `k 2^n + 1` that divides `F_m`.
const TABLE: &str = include_str!("known_factors.tsv");

pub(super) fn factors_of(index: u64) -> Vec<BigUint> {
    let factor = |row: &str| {
        let mut fields = row.split('\t');
        (fields.next()?.parse() == Ok(index)).then_some(())?;
        let k: BigUint = fields.next()?.parse().ok()?;
        Some((k << fields.next()?.parse::<u64>().ok()?) + 1u8)
    };
    let mut factors: Vec<BigUint> = TABLE.lines().filter_map(factor).collect();
    factors.sort();
    factors
}
