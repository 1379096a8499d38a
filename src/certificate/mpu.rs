//! The text format of Math::Prime::Util.

use super::fields::{self, Field, Fields, Key, parse_integer};
use super::read::{Source, count_number};
use super::{excerpt, invalid};
use crate::vocabulary::{Certificate, Error, Step};
use num_bigint::BigUint;
use std::fmt;

pub(super) const HEADING: &str = "[MPU - Primality Certificate]";

/// Math::Prime::Util's format, described in [`certificate`](crate::certificate).
impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}\nVersion 1.0\n\nProof for:\nN {}", self.number())?;
        for step in self.steps() {
            writeln!(f, "\nType {}", step.name())?;
            for Field { key, value } in fields::of(step) {
                writeln!(f, "{key} {value}")?;
            }
            if has_end_line(step) {
                writeln!(f, "----")?;
            }
        }
        Ok(())
    }
}

fn has_end_line(step: &Step) -> bool {
    matches!(step, Step::Bls5 { .. } | Step::NPlusOne { .. } | Step::Exhaustion { .. })
}

/// Whether two texts are the same but for case and spaces.
fn same_words(a: &str, b: &str) -> bool {
    let [a, b] =
        [a, b].map(|text| text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_lowercase()));
    a.eq(b)
}

pub(super) fn is_heading(line: &str) -> bool {
    same_words(line, HEADING)
}

/// Reads what follows the heading.
pub(super) fn read(lines: Source) -> Result<Certificate, Error> {
    let mut reader = Reader { radix: 10, ..Reader::default() };
    for line in lines {
        let line = line?;
        let at = |reader: &Reader, cause| invalid(reader.place(&format!("line {}", line.number())), cause);
        reader.take(line.text()).map_err(|cause| at(&reader, cause))?;
    }
    reader.close(false).map_err(|cause| invalid(reader.place("the end of the file"), cause))?;
    let number = reader.claim.ok_or_else(|| invalid("the claim", "\"Proof for:\" and its N are missing"))?;
    Ok(Certificate::new(number, reader.steps))
}

#[derive(Default)]
struct Reader {
    radix: u8,
    numbers: usize,
    awaits_claim: bool,
    claim: Option<BigUint>,
    /// The type of the open block.
    block: Option<String>,
    fields: Fields,
    steps: Vec<Step>,
}

impl Reader {
    fn place(&self, position: &str) -> String {
        match &self.block {
            Some(name) => format!("step {} ({name}), at {position}", self.steps.len() + 1),
            None => position.into(),
        }
    }

    fn take(&mut self, line: &str) -> Result<(), String> {
        if line.starts_with('-') {
            return self.close(true);
        }
        if same_words(line, "Proof for:") || is_heading(line) {
            self.close(false)?;
            if self.claim.is_some() {
                return Err("a second certificate starts here; give each a file of its own".into());
            }
            self.awaits_claim = !is_heading(line);
            return Ok(());
        }
        let (word, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let value = value.trim();
        match word.to_ascii_lowercase().as_str() {
            "version" if matches!(value, "1.0" | "1") => {}
            "version" => return Err(format!("version {} is unknown: only 1.0 can be read", excerpt(value))),
            "base" => {
                let radix = value.parse().ok().filter(|radix| [10, 16, 62].contains(radix));
                self.radix = radix.ok_or("the base must be 10, 16 or 62")?;
            }
            "type" => {
                self.close(false)?;
                if self.claim.is_none() {
                    return Err("\"Proof for:\" and its N must come before the first step".into());
                }
                let name = fields::TYPES.into_iter().find(|name| name.eq_ignore_ascii_case(value));
                self.block =
                    Some(name.ok_or_else(|| format!("the type {} is unknown", excerpt(value)))?.into());
            }
            _ => {
                let key = Key::parse(word).ok_or_else(|| format!("{} is not understood", excerpt(line)))?;
                self.take_number(key, value)?;
            }
        }
        Ok(())
    }

    fn take_number(&mut self, key: Key, value: &str) -> Result<(), String> {
        if self.block.is_none() && !self.awaits_claim {
            return Err(format!("{key} stands outside any step"));
        }
        count_number(&mut self.numbers)?;
        let value = parse_integer(value, self.radix).map_err(|cause| format!("{key}: {cause}"))?;
        self.fields.insert(key, value)?;
        if std::mem::take(&mut self.awaits_claim) {
            self.claim = Some(self.fields.plain("N")?);
        }
        Ok(())
    }

    /// Ends the open block, if there is one.
    fn close(&mut self, at_end_line: bool) -> Result<(), String> {
        let Some(name) = &self.block else { return Ok(()) };
        let step = std::mem::take(&mut self.fields).into_step(name)?;
        if has_end_line(&step) && !at_end_line {
            return Err("the closing line ---- is missing".into());
        }
        self.steps.push(step);
        self.block = None;
        Ok(())
    }
}
