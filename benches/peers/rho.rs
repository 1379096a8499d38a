//! A comparison.

pub fn compare() {}
