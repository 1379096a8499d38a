//! The grammar of numbers. It yields steps in postfix order, so that a slip anywhere in the text
//! is reported before any arithmetic is done.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom [superscript] ["^" signed]
//! atom    = numeral | "(" sum ")" | ("F" | "M") (subscript | ["_"] (digits | "(" sum ")"))
//! ```

use super::{Fault, is_space};

/// The deepest nesting of brackets, signs and powers, which bounds the recursion.
const MAX_DEPTH: usize = 100;
/// The most numbers and operators.
const MAX_STEPS: usize = 1 << 16;

const MINUS: [&str; 3] = ["-", "\u{2212}", "\u{2013}"];
const TIMES: [&str; 5] = ["*", "×", "·", "\u{22c5}", "\u{2217}"];
const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["{", "}"], ["[", "]"]];
/// What may part groups of three digits: a comma, and the no-break and thin spaces.
const GROUPERS: [char; 4] = [',', '\u{a0}', '\u{2009}', '\u{202f}'];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// One step of a stack machine.
pub(super) enum Operation {
    /// Pushes a number, given by the values of its digits, highest first.
    Numeral {
        digits: Vec<u8>,
        radix: u32,
    },
    Negate,
    Fermat,
    Mersenne,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// `a * 10^b`.
    Scale,
}

/// An operation, with the byte at which it is written.
pub(super) struct Step {
    pub(super) offset: usize,
    pub(super) operation: Operation,
}

pub(super) fn parse(text: &str) -> Result<Vec<Step>, Fault> {
    let mut parser = Parser { text, offset: 0, depth: 0, steps: Vec::new() };
    parser.sum()?;
    if parser.rest().is_empty() { Ok(parser.steps) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    text: &'a str,
    offset: usize,
    depth: usize,
    steps: Vec<Step>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Moves to the next visible character, and returns its offset.
    fn skip_spaces(&mut self) -> usize {
        self.offset = self.text.len() - self.rest().trim_start_matches(is_space).len();
        self.offset
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let found = spellings.iter().find(|&spelling| self.rest().starts_with(spelling));
        self.offset += found.map_or(0, |spelling| spelling.len());
        found.is_some()
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.rest().chars().next() {
            None => "the end".into(),
            Some(char::REPLACEMENT_CHARACTER) => "a byte that is not text".into(),
            Some('\\') => "a backslash that no line follows".into(),
            Some(c) => format!("{c:?}"),
        };
        Fault::new(self.offset, format!("expected {what}, found {found}"))
    }

    fn emit(&mut self, offset: usize, operation: Operation) -> Result<(), Fault> {
        if self.steps.len() == MAX_STEPS {
            let cause = format!("the count of numbers and operators exceeds the limit of {MAX_STEPS}");
            return Err(Fault::new(offset, cause));
        }
        self.steps.push(Step { offset, operation });
        Ok(())
    }

    fn emit_decimal(&mut self, offset: usize, digits: Vec<u8>) -> Result<(), Fault> {
        self.emit(offset, Operation::Numeral { digits, radix: 10 })
    }

    fn sum(&mut self) -> Result<(), Fault> {
        self.chain(Self::product, [(&["+"], || Operation::Add), (&MINUS, || Operation::Subtract)])
    }

    fn product(&mut self) -> Result<(), Fault> {
        self.chain(Self::signed, [(&TIMES, || Operation::Multiply), (&["/", "÷"], || Operation::Divide)])
    }

    /// Operands joined by operators that group from the left.
    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Result<(), Fault>,
        operators: [Operator; 2],
    ) -> Result<(), Fault> {
        operand(self)?;
        loop {
            let offset = self.skip_spaces();
            let Some((_, operation)) = operators.iter().find(|(spellings, _)| self.eat(spellings)) else {
                return Ok(());
            };
            operand(self)?;
            self.emit(offset, operation())?;
        }
    }

    fn signed(&mut self) -> Result<(), Fault> {
        let offset = self.skip_spaces();
        if self.depth > MAX_DEPTH {
            return Err(Fault::new(offset, format!("the nesting exceeds the limit of {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        if self.eat(&["+"]) {
            self.signed()?;
        } else if self.eat(&MINUS) {
            self.signed()?;
            self.emit(offset, Operation::Negate)?;
        } else {
            self.atom()?;
            self.exponent()?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn exponent(&mut self) -> Result<(), Fault> {
        let offset = self.skip_spaces();
        if self.script(SUPERSCRIPTS)? {
            self.emit(offset, Operation::Power)?;
        } else if self.eat(&["^", "**"]) {
            self.signed()?;
            self.emit(offset, Operation::Power)?;
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<(), Fault> {
        let offset = self.offset;
        if self.eat(&["F", "f"]) {
            self.index()?;
            self.emit(offset, Operation::Fermat)
        } else if self.eat(&["M", "m"]) {
            self.index()?;
            self.emit(offset, Operation::Mersenne)
        } else if self.eat(&["0x", "0X"]) {
            let digits = self.digits(16, "a hexadecimal digit")?;
            self.emit(offset, Operation::Numeral { digits, radix: 16 })
        } else if self.bracketed()? {
            Ok(())
        } else {
            self.decimal()
        }
    }

    /// Reads a sum in brackets, if one starts here.
    fn bracketed(&mut self) -> Result<bool, Fault> {
        let Some([_, close]) = BRACKETS.into_iter().find(|&[open, _]| self.eat(&[open])) else {
            return Ok(false);
        };
        self.sum()?;
        if self.eat(&[close]) { Ok(true) } else { Err(self.expected(&format!("an operator or '{close}'"))) }
    }

    /// What follows `F` or `M`.
    fn index(&mut self) -> Result<(), Fault> {
        self.eat(&["_"]);
        let offset = self.offset;
        if self.script(SUBSCRIPTS)? || self.bracketed()? {
            return Ok(());
        }
        let digits = self.grouped_digits("an index")?;
        self.emit_decimal(offset, digits)
    }

    /// Reads a number in raised or lowered digits, if one starts here.
    fn script(&mut self, alphabet: &str) -> Result<bool, Fault> {
        let offset = self.offset;
        let mut digits = Vec::new();
        for c in self.rest().chars() {
            let Some(digit) = alphabet.chars().position(|letter| letter == c) else { break };
            digits.push(digit as u8);
            self.offset += c.len_utf8();
        }
        if digits.is_empty() { Ok(false) } else { self.emit_decimal(offset, digits).map(|()| true) }
    }

    /// A decimal numeral. A point needs an exponent, since `1.000` is a thousand to half the world.
    fn decimal(&mut self) -> Result<(), Fault> {
        let offset = self.offset;
        let mut digits = self.grouped_digits("a number")?;
        let point = self.offset;
        let fraction = if self.eat(&["."]) { self.digits(10, "a digit")? } else { Vec::new() };
        digits.extend(&fraction);
        self.emit_decimal(offset, digits)?;
        if !self.eat(&["e", "E"]) {
            let cause = "expected a whole number; a decimal point needs an exponent, as in 2.9e15";
            return if fraction.is_empty() { Ok(()) } else { Err(Fault::new(point, cause)) };
        }
        let negative = !self.eat(&["+"]) && self.eat(&MINUS);
        let exponent = self.digits(10, "an exponent")?;
        self.emit_decimal(point, exponent)?;
        if negative {
            self.emit(point, Operation::Negate)?;
        }
        self.emit_decimal(point, fraction.len().to_string().bytes().map(|digit| digit - b'0').collect())?;
        self.emit(point, Operation::Subtract)?;
        self.emit(point, Operation::Scale)
    }

    /// Decimal digits, perhaps in groups of three.
    fn grouped_digits(&mut self, what: &str) -> Result<Vec<u8>, Fault> {
        let mut digits = self.digits(10, what)?;
        let may_group = digits.len() <= 3 && digits[0] != 0;
        while let Some(group) = self.rest().strip_prefix(GROUPERS)
            && group.starts_with(|c: char| c.is_ascii_digit())
        {
            let separator = self.offset;
            self.offset = self.text.len() - group.len();
            let group = self.digits(10, what)?;
            if !may_group || group.len() != 3 {
                return Err(Fault::new(separator, "digits must be grouped in threes, as in 1,234,567"));
            }
            digits.extend(group);
        }
        Ok(digits)
    }

    /// One or more digits, with single underscores anywhere between them.
    fn digits(&mut self, radix: u32, what: &str) -> Result<Vec<u8>, Fault> {
        let mut digits = Vec::new();
        loop {
            let before = digits.len();
            digits.extend(self.rest().chars().map_while(|c| c.to_digit(radix)).map(|digit| digit as u8));
            if digits.len() == before {
                return Err(self.expected(if before == 0 { what } else { "a digit" }));
            }
            self.offset += digits.len() - before;
            if !self.eat(&["_"]) {
                return Ok(digits);
            }
        }
    }
}

/// An operator's spellings, and what it does.
type Operator = (&'static [&'static str], fn() -> Operation);
