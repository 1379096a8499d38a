//! PARI/GP's format: a prime below `2^64` itself, or else `[[N, t, s, a, [x, y]], ...]`.
//!
//! The curve has `m = N + 1 - t` points and `q = m / s`. Its constant term follows from the point.

use super::fields::parse_integer;
use super::read::{Source, count_number};
use super::{brief, excerpt, invalid, step_name};
use crate::vocabulary::{Certificate, Error, Step};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::HashMap;

/// The shape of one step, with `0` for each number.
const ROW: &[u8] = b"[0,0,0,0,[0,0]]";

impl Certificate {
    /// The proof as PARI/GP's `primecertisvalid` takes it. It is not verified first.
    ///
    /// ```
    /// use fermat_factor::Certificate;
    ///
    /// let text = "[[33743830764501150277, -11610830419, 734208843, 0, \
    ///             [562706585515371056, 7584644385934002041]]]";
    /// let proof: Certificate = text.parse()?;
    /// proof.verify()?;
    /// assert_eq!(proof.to_pari()?, text);
    /// # Ok::<(), fermat_factor::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidProof`], naming the step, unless a chain of [`Step::Ecpp`] leads from the
    /// number down to one below `2^64`.
    pub fn to_pari(&self) -> Result<String, Error> {
        let mut steps = HashMap::new();
        for (index, step) in self.steps().iter().enumerate() {
            if matches!(step, Step::Ecpp { .. }) || !steps.contains_key(step.number()) {
                steps.insert(step.number(), (index, step));
            }
        }
        let (mut rows, mut number) = (Vec::new(), self.number());
        while number.bits() > 64 {
            let missing = || invalid("the chain", format!("no step proves {}", brief(number)));
            let &(index, step) = steps.get(number).ok_or_else(missing)?;
            let refuse = |cause| Err(invalid(step_name(index, step), cause));
            let Step::Ecpp { n, a, m, q, x, y, .. } = step else {
                return refuse("PARI's format holds elliptic-curve steps only");
            };
            if q.is_zero() || q >= n || !m.is_multiple_of(q) {
                return refuse("Q is no factor of M below N");
            }
            let trace = BigInt::from(n + 1u8) - BigInt::from(m.clone());
            let a = a.mod_floor(&n.clone().into());
            rows.push(format!("[{n}, {trace}, {}, {a}, [{}, {}]]", m / q, x % n, y % n));
            number = q;
        }
        Ok(if rows.is_empty() { number.to_string() } else { format!("[{}]", rows.join(", ")) })
    }
}

pub(super) fn starts(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    rest.chars().next().is_none_or(|c| c.is_ascii_digit())
}

/// What may come next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    /// This byte of [`ROW`].
    Row(usize),
    AfterRow,
    End,
}

struct Reader {
    state: State,
    numbers: usize,
    row: Vec<BigInt>,
    steps: Vec<Step>,
}

pub(super) fn read(lines: Source) -> Result<Certificate, Error> {
    let mut reader = Reader { state: State::Start, numbers: 0, row: Vec::new(), steps: Vec::new() };
    for line in lines {
        let line = line?;
        let mut rest = line.text();
        while let Some(first) = rest.chars().next() {
            let is_mark = |c: char| "[],;".contains(c) || c.is_whitespace();
            let length =
                if is_mark(first) { first.len_utf8() } else { rest.find(is_mark).unwrap_or(rest.len()) };
            let token;
            (token, rest) = rest.split_at(length);
            if !first.is_whitespace() {
                let place =
                    |reader: &Reader| format!("step {}, at line {}", reader.steps.len() + 1, line.number());
                reader.take(token).map_err(|cause| invalid(place(&reader), cause))?;
            }
        }
    }
    match reader.steps.first() {
        Some(first) if reader.state == State::End => {
            Ok(Certificate::new(first.number().clone(), reader.steps))
        }
        _ => Err(invalid(format!("step {}", reader.steps.len() + 1), "the file ends too early")),
    }
}

impl Reader {
    fn take(&mut self, token: &str) -> Result<(), String> {
        self.state = match (self.state, token) {
            (State::Start, "[") | (State::AfterRow, ",") => State::Row(0),
            (State::AfterRow, "]") | (State::End, ";") => State::End,
            (State::Start, _) => {
                self.steps.push(Step::Small { n: natural(parse_integer(token, 10)?)? });
                State::End
            }
            (State::Row(at), _) if ROW[at] == b'0' && !"[],;".contains(token) => {
                count_number(&mut self.numbers)?;
                self.row.push(parse_integer(token, 10)?);
                State::Row(at + 1)
            }
            (State::Row(at), _) if token.as_bytes() == [ROW[at]] && at + 1 < ROW.len() => State::Row(at + 1),
            (State::Row(at), "]") if at + 1 == ROW.len() => {
                self.steps.push(curve_step(std::mem::take(&mut self.row))?);
                State::AfterRow
            }
            (State::Row(0), _)
                if self.steps.is_empty() && token.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                return Err(
                    "PARI's N-1 certificates hold no bases and cannot be checked: use primecert(N)".into()
                );
            }
            _ => return Err(format!("{} does not fit the form [[N, t, s, a, [x, y]], ...]", excerpt(token))),
        };
        Ok(())
    }
}

fn natural(value: BigInt) -> Result<BigUint, String> {
    value.try_into().map_err(|_| "N, s or N + 1 - t is negative".into())
}

fn curve_step(row: Vec<BigInt>) -> Result<Step, String> {
    let [n, t, s, a, x, y] = row.try_into().map_err(|_| "a step needs six numbers")?;
    let m = &n + 1u8 - t;
    if !n.is_positive() || !s.is_positive() || !m.is_multiple_of(&s) {
        return Err("N and s must be positive, and s must divide N + 1 - t".into());
    }
    let (x, y) = (x.mod_floor(&n), y.mod_floor(&n));
    let b = (&y * &y - (&x * &x + &a) * &x).mod_floor(&n);
    Ok(Step::Ecpp {
        n: natural(n)?,
        a,
        b,
        q: natural(&m / s)?,
        m: natural(m)?,
        x: natural(x)?,
        y: natural(y)?,
    })
}
