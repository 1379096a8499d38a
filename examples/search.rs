//! Searches for divisors of Fermat numbers.
mod common;
fn main() {}
