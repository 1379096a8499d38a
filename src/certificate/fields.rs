//! A step as a type and a list of named numbers, which is how it is written and stored.

use crate::vocabulary::{Certificate, FactorBase, OrderWitness, Step};
use num_bigint::{BigInt, BigUint, Sign};
use std::collections::BTreeMap;
use std::fmt;

/// The types of step, as [`Step::name`] spells them.
pub(super) const TYPES: [&str; 10] = [
    "Small",
    "Pocklington",
    "BLS3",
    "BLS5",
    "BLS15",
    "Lucas",
    "ECPP",
    "LucasLehmer",
    "NPlusOne",
    "Exhaustion",
];

/// The name of a number in a step, such as `N` or `Q[2]`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    letters: String,
    index: Option<usize>,
}

impl Key {
    fn new(letters: &str, index: Option<usize>) -> Self {
        Self { letters: letters.into(), index }
    }

    /// Reads a key in either case.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (letters, index) = match text.split_once('[') {
            Some((letters, rest)) => (letters.trim(), Some(rest.strip_suffix(']')?.trim().parse().ok()?)),
            None => (text, None),
        };
        let known = ["N", "Q", "A", "B", "D", "E", "M", "X", "Y", "LP", "LQ"];
        known
            .into_iter()
            .find(|known| known.eq_ignore_ascii_case(letters))
            .map(|known| Self::new(known, index))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.letters)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

pub(super) struct Field {
    pub(super) key: Key,
    pub(super) value: BigInt,
}

/// The fields of `step`, in the order in which they are written.
pub(super) fn of(step: &Step) -> Vec<Field> {
    let field = |letters, index, value: BigInt| Field { key: Key::new(letters, index), value };
    let signed = |letters, value: &BigInt| field(letters, None, value.clone());
    let plain = |letters, value: &BigUint| field(letters, None, value.clone().into());
    let indexed = |letters, index, value: &BigUint| field(letters, Some(index), value.clone().into());
    let mut fields = vec![plain("N", step.number())];
    match step {
        Step::Small { .. } | Step::LucasLehmer { .. } => {}
        Step::Pocklington { q, a, .. } | Step::Bls3 { q, a, .. } => {
            fields.extend([plain("Q", q), plain("A", a)])
        }
        Step::Bls15 { q, lp, lq, .. } => fields.extend([plain("Q", q), signed("LP", lp), signed("LQ", lq)]),
        Step::Ecpp { a, b, m, q, x, y, .. } => {
            fields.extend([
                signed("A", a),
                signed("B", b),
                plain("M", m),
                plain("Q", q),
                plain("X", x),
                plain("Y", y),
            ]);
        }
        Step::Lucas { factors, a, .. } => {
            fields.extend(factors.iter().zip(1..).map(|(q, i)| indexed("Q", i, q)));
            fields.push(plain("A", a));
        }
        Step::Bls5 { factors, .. } | Step::NPlusOne { factors, .. } => {
            if let Step::NPlusOne { d, .. } = step {
                fields.push(signed("D", d));
            }
            let stated = factors.iter().enumerate().filter(|(i, factor)| *i > 0 || factor.q != 2u8.into());
            fields.extend(stated.map(|(i, factor)| indexed("Q", i, &factor.q)));
            fields.extend(factors.iter().enumerate().map(|(i, factor)| indexed("A", i, &factor.a)));
        }
        Step::Exhaustion { witnesses, .. } => {
            for (OrderWitness { base, exponent, prime }, i) in witnesses.iter().zip(1..) {
                fields.extend([indexed("A", i, base), indexed("E", i, exponent), indexed("Q", i, prime)]);
            }
        }
    }
    fields
}

/// The fields that have been read for one step.
#[derive(Default)]
pub(super) struct Fields(BTreeMap<Key, BigInt>);

impl Fields {
    pub(super) fn insert(&mut self, key: Key, value: BigInt) -> Result<(), String> {
        if self.0.contains_key(&key) {
            return Err(format!("{key} is given twice"));
        }
        self.0.insert(key, value);
        Ok(())
    }

    fn has(&self, letters: &str, index: usize) -> bool {
        self.0.contains_key(&Key::new(letters, Some(index)))
    }

    fn signed(&mut self, letters: &str, index: Option<usize>) -> Result<BigInt, String> {
        let key = Key::new(letters, index);
        self.0.remove(&key).ok_or_else(|| format!("{key} is missing"))
    }

    fn natural(&mut self, letters: &str, index: Option<usize>) -> Result<BigUint, String> {
        self.signed(letters, index)?
            .try_into()
            .map_err(|_| format!("{} is negative", Key::new(letters, index)))
    }

    pub(super) fn plain(&mut self, letters: &str) -> Result<BigUint, String> {
        self.natural(letters, None)
    }

    /// One item for each of `Q[first]`, `Q[first + 1]`, ... `Q[0]` is always there.
    fn list<T>(
        &mut self,
        first: usize,
        item: fn(&mut Self, usize) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let end = (1..).find(|&i| !self.has("Q", i)).unwrap_or(1);
        (first..end).map(|i| item(self, i)).collect()
    }

    /// `Q[0]` and any missing A are 2.
    fn factor_base(&mut self, i: usize) -> Result<FactorBase, String> {
        let mut or_two =
            |letters| if self.has(letters, i) { self.natural(letters, Some(i)) } else { Ok(2u8.into()) };
        Ok(FactorBase { q: or_two("Q")?, a: or_two("A")? })
    }

    fn order_witness(&mut self, i: usize) -> Result<OrderWitness, String> {
        let mut take = |letters| self.natural(letters, Some(i));
        Ok(OrderWitness { base: take("A")?, exponent: take("E")?, prime: take("Q")? })
    }

    /// The step of the type `name`, which must use every field.
    pub(super) fn into_step(mut self, name: &str) -> Result<Step, String> {
        let n = self.plain("N")?;
        let step = match name.to_ascii_uppercase().as_str() {
            "SMALL" => Step::Small { n },
            "LUCASLEHMER" => Step::LucasLehmer { n },
            "POCKLINGTON" => Step::Pocklington { n, q: self.plain("Q")?, a: self.plain("A")? },
            "BLS3" => Step::Bls3 { n, q: self.plain("Q")?, a: self.plain("A")? },
            "BLS5" => Step::Bls5 { n, factors: self.list(0, Self::factor_base)? },
            "BLS15" => Step::Bls15 {
                n,
                q: self.plain("Q")?,
                lp: self.signed("LP", None)?,
                lq: self.signed("LQ", None)?,
            },
            "LUCAS" => {
                let factors = self.list(1, |fields, i| fields.natural("Q", Some(i)))?;
                Step::Lucas { n, factors, a: self.plain("A")? }
            }
            "ECPP" => {
                let (a, b) = (self.signed("A", None)?, self.signed("B", None)?);
                Step::Ecpp {
                    n,
                    a,
                    b,
                    m: self.plain("M")?,
                    q: self.plain("Q")?,
                    x: self.plain("X")?,
                    y: self.plain("Y")?,
                }
            }
            "NPLUSONE" => {
                Step::NPlusOne { n, d: self.signed("D", None)?, factors: self.list(0, Self::factor_base)? }
            }
            "EXHAUSTION" => Step::Exhaustion { n, witnesses: self.list(1, Self::order_witness)? },
            _ => return Err("this type of step is unknown".into()),
        };
        self.0.keys().next().map_or(Ok(step), |key| Err(format!("{key} does not belong here")))
    }
}

/// Reads an integer with an optional sign in base 10, 16 or 62, within [`Certificate::MAX_BITS`].
pub(super) fn parse_integer(text: &str, radix: u8) -> Result<BigInt, String> {
    let (sign, numeral) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(numeral) => (Sign::Minus, numeral),
        None => (Sign::Plus, text.strip_prefix('+').unwrap_or(text)),
    };
    let digit = |c: char| {
        let value =
            c.to_digit(36).map(|value| value as u8 + if radix == 62 && c.is_lowercase() { 26 } else { 0 });
        value.filter(|&value| value < radix).ok_or_else(|| format!("{c:?} is no digit in base {radix}"))
    };
    if numeral.is_empty() {
        return Err("a number is missing".into());
    }
    let digits = numeral.trim_start_matches('0').chars().map(digit).collect::<Result<Vec<u8>, _>>()?;
    let may_fit =
        digits.len().saturating_sub(1) as f64 * f64::from(radix).log2() <= Certificate::MAX_BITS as f64;
    let value =
        may_fit.then(|| from_digits(&digits, radix)).filter(|value| value.bits() <= Certificate::MAX_BITS);
    let value =
        value.ok_or_else(|| format!("a number exceeds the limit of {} bits", Certificate::MAX_BITS))?;
    Ok(BigInt::from_biguint(sign, value))
}

/// Long numerals are halved, which avoids quadratic time.
fn from_digits(digits: &[u8], radix: u8) -> BigUint {
    if digits.len() <= 1 << 14 {
        return BigUint::from_radix_be(digits, radix.into()).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    from_digits(high, radix) * BigUint::from(radix).pow(low.len() as u32) + from_digits(low, radix)
}
