//! No file of numbers panics, and a number that was read reads the same from its own digits.
#![no_main]

use fermat_factor::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = text::parse_number(&text::decode(bytes));
    for line in text::lines(bytes).take(3).flatten() {
        if let Some(n) = line.parse_number().ok().filter(|n| n.bits() < 10_000) {
            assert_eq!(text::parse_number(&n.to_string()).unwrap(), n);
            assert_eq!(text::parse_number(&format!("({})+1", line.text())).unwrap_or(&n + 1u8), n + 1u8);
        }
    }
});
