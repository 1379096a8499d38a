//! The arithmetic of a parsed expression. Each step is priced before it is taken.

use super::Fault;
use super::syntax::{Operation, Step};
use crate::arith::integer::log2;
use crate::vocabulary::FermatNumber;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// The length of the largest Fermat number that can be built.
const MAX_BITS: u64 = (1 << FermatNumber::MAX_VALUE_INDEX) + 1;
/// The binary logarithm of the word operations that one expression may take.
const LOG_MAX_WORK: u32 = 30;
/// The price of a word of result. It keeps all results together within five times the largest.
const WORK_PER_WORD: f64 = 12.0;
/// Up to this many digits, a numeral is converted without being halved first.
const SHORT_NUMERAL: usize = 2000;

pub(super) fn evaluate(steps: Vec<Step>) -> Result<BigUint, Fault> {
    let mut machine = Machine { stack: Vec::new(), work: 0.0 };
    let mut last = 0;
    for Step { offset, operation } in steps {
        let value = machine.apply(operation).map_err(|cause| Fault::new(offset, cause))?;
        machine.stack.push(value);
        last = offset;
    }
    machine.pop().try_into().map_err(|_| Fault::new(last, "the result is negative"))
}

struct Machine {
    stack: Vec<BigInt>,
    work: f64,
}

impl Machine {
    fn pop(&mut self) -> BigInt {
        self.stack.pop().expect("the grammar supplies every operand")
    }

    fn apply(&mut self, operation: Operation) -> Result<BigInt, String> {
        let value = match operation {
            Operation::Numeral { digits, radix } => self.numeral(&digits, radix)?,
            Operation::Negate => -self.pop(),
            Operation::Fermat => {
                let limit = FermatNumber::MAX_VALUE_INDEX;
                let index = self.index()?.to_u64().filter(|&index| index <= limit);
                let index =
                    index.ok_or(format!("the index of a Fermat number exceeds the limit of {limit}"))?;
                self.power(2.into(), (1u64 << index).into())? + 1
            }
            Operation::Mersenne => {
                let index = self.index()?;
                self.power(2.into(), index)? - 1
            }
            Operation::Add => self.binary(Self::add)?,
            Operation::Subtract => self.binary(|machine, a, b| machine.add(a, -b))?,
            Operation::Multiply => self.binary(Self::multiply)?,
            Operation::Divide => self.binary(Self::divide)?,
            Operation::Power => self.binary(Self::power)?,
            Operation::Scale => self.binary(Self::scale)?,
        };
        if value.bits() > MAX_BITS { Err(too_large()) } else { Ok(value) }
    }

    fn binary(&mut self, apply: Binary) -> Result<BigInt, String> {
        let (b, a) = (self.pop(), self.pop());
        apply(self, a, b)
    }

    fn index(&mut self) -> Result<BigInt, String> {
        Some(self.pop()).filter(|index| !index.is_negative()).ok_or_else(|| "the index is negative".into())
    }

    /// Pays for a result of at least `bits` bits that takes `work` besides.
    fn spend(&mut self, bits: f64, work: f64) -> Result<(), String> {
        if bits > MAX_BITS as f64 {
            return Err(too_large());
        }
        self.work += WORK_PER_WORD * bits / 64.0 + work;
        if self.work > f64::from(1u32 << LOG_MAX_WORK) {
            return Err(format!("the arithmetic exceeds the limit of 2^{LOG_MAX_WORK} word operations"));
        }
        Ok(())
    }

    fn numeral(&mut self, digits: &[u8], radix: u32) -> Result<BigInt, String> {
        let bits = digits.len() as f64 * f64::from(radix).log2();
        self.spend(bits, if radix == 10 { product_work(bits, bits) } else { 0.0 })?;
        Ok(from_digits(digits, radix).into())
    }

    fn add(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, String> {
        self.spend(a.bits().max(b.bits()) as f64, 0.0)?;
        Ok(a + b)
    }

    fn multiply(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, String> {
        let (Some(a_twos), Some(b_twos)) = (a.trailing_zeros(), b.trailing_zeros()) else {
            return Ok(BigInt::ZERO);
        };
        let work = product_work((a.bits() - a_twos) as f64, (b.bits() - b_twos) as f64);
        self.spend((a.bits() + b.bits() - 1) as f64, work)?;
        Ok(((a >> a_twos) * (b >> b_twos)) << (a_twos + b_twos))
    }

    fn divide(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, String> {
        if b.is_zero() {
            return Err("division by zero".into());
        }
        self.quotient(a, b)?.ok_or_else(|| "the division is not exact".into())
    }

    /// `a / b` for b other than 0, if that is whole.
    fn quotient(&mut self, a: BigInt, b: BigInt) -> Result<Option<BigInt>, String> {
        let quotient_bits = a.bits().saturating_sub(b.bits());
        self.spend(a.bits() as f64, 3.0 * product_work(quotient_bits as f64, b.bits() as f64))?;
        let (quotient, rest) = a.div_rem(&b);
        Ok(rest.is_zero().then_some(quotient))
    }

    fn power(&mut self, base: BigInt, exponent: BigInt) -> Result<BigInt, String> {
        if exponent.is_negative() {
            return Err("the exponent is negative".into());
        }
        if exponent.is_zero() {
            return Ok(BigInt::one());
        }
        if base.bits() <= 1 {
            return Ok(if exponent.is_odd() { base } else { base.abs() });
        }
        let exponent = exponent.to_u64().ok_or_else(too_large)?;
        let twos = base.trailing_zeros().unwrap_or(0);
        let odd = base >> twos;
        let odd_bits = log2(odd.magnitude()) * exponent as f64;
        self.spend(odd_bits + twos as f64 * exponent as f64, 0.7 * product_work(odd_bits, odd_bits))?;
        Ok(Pow::pow(odd, exponent) << (twos * exponent))
    }

    fn scale(&mut self, digits: BigInt, exponent: BigInt) -> Result<BigInt, String> {
        let power = self.power(10.into(), exponent.abs())?;
        if exponent.is_negative() {
            self.quotient(digits, power)?.ok_or_else(|| "expected a whole number".into())
        } else {
            self.multiply(digits, power)
        }
    }
}

type Binary = fn(&mut Machine, BigInt, BigInt) -> Result<BigInt, String>;

fn too_large() -> String {
    format!("the value exceeds the limit of 2^{} + 1 bits", FermatNumber::MAX_VALUE_INDEX)
}

/// The word operations in a product: by rows if one side is short, else by Toom and Cook.
fn product_work(a_bits: f64, b_bits: f64) -> f64 {
    let (long, short) = (a_bits.max(b_bits) / 64.0, a_bits.min(b_bits) / 64.0);
    long * short.min(8.0 * short.sqrt())
}

/// Converts by halves, so that a long decimal numeral costs a few products.
fn from_digits(digits: &[u8], radix: u32) -> BigUint {
    if radix.is_power_of_two() || digits.len() <= SHORT_NUMERAL {
        return BigUint::from_radix_be(digits, radix).expect("the grammar admits only digits of the radix");
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    from_digits(high, radix) * Pow::pow(BigUint::from(radix), low.len()) + from_digits(low, radix)
}
