//! Numbers and files as people write them.

use crate::support::{big, seeded};
use fermat_factor::text::{MAX_LINE_BYTES, decode, lines, parse_number};
use fermat_factor::{BigUint, Error, FermatNumber, IntoTarget, Target};
use proptest::prelude::*;
use std::io::{self, BufReader, Read};

fn refusal(text: &str) -> String {
    let error = parse_number(text).map(|n| n.bits()).unwrap_err();
    assert!(matches!(error, Error::Parse { .. }), "{error:?}");
    error.to_string()
}

/// Each line's number with its value, or the error.
fn read(file: impl io::BufRead) -> Vec<String> {
    let describe = |line: Result<fermat_factor::text::Line, Error>| {
        let line = line?;
        Ok(format!("{}: {}", line.number(), line.parse_number()?))
    };
    lines(file).map(|line| describe(line).unwrap_or_else(|error: Error| error.to_string())).collect()
}

/// `text` in UTF-8 and both orders of UTF-16, each with and without a mark.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let spell = |text: String| {
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
    };
    [text.to_owned(), format!("\u{feff}{text}")].into_iter().flat_map(spell).collect()
}

#[test]
fn every_spelling_of_f6_is_read() {
    let spellings = "F6|f6|F_6|F(6)|F_{6}|F₆|F(2*3)|2^64+1|2**64 + 1|2^2^6+1|2^{2^6}+1|2⁶⁴+1|1·2^64+1|\
        1×2^64+1|M64+2|2^64 − −1|\u{feff}2^64\u{a0}+\u{a0}1\r\n|0x10000000000000001|0X1_0000_0000_0000_0001|\
        18,446,744,073,709,551,617|18_446_744_073_709_551_617|+18446744073709551617|\
        18\u{202f}446\u{202f}744\u{202f}073\u{202f}709\u{202f}551\u{202f}617|1844674407\\\n3709551617|\
        1844674407 \\ \r\n  3709551617|2^64\n+1|1.8446744073709551617e19|184467440737095516170E-1";
    for text in spellings.split('|') {
        assert_eq!(parse_number(text).unwrap(), big("18446744073709551617"), "{text}");
    }
    let f6 = Target::try_from(FermatNumber::new(6)).unwrap();
    assert_eq!("F6".parse::<Target>().unwrap().form(), f6.form());
    assert_eq!(["F6".into_target().unwrap(), (&"F6".to_owned()).into_target().unwrap()], [f6.clone(), f6]);
}

#[test]
fn expressions_follow_the_usual_rules() {
    for (text, value) in [
        ("(10^23-1)/9", "11111111111111111111111"),
        ("5460e9", "5460000000000"),
        ("2.9e+15", "2900000000000000"),
        ("M127", "170141183460469231731687303715884105727"),
        ("0xfFe9", "65513"),
        ("007", "7"),
        ("2+3*4^2", "50"),
        ("100-10-1", "89"),
        ("64/4/2", "8"),
        ("-2^2+5", "1"),
        ("(-2)^3*(1-2)", "8"),
        ("0^0 + 0^F9 + 1^F9 + (-1)^F9 + 0*5", "1"),
        ("F0^2", "9"),
    ] {
        assert_eq!(parse_number(text).unwrap(), big(value), "{text}");
    }
    let long = BigUint::from(7u8).pow(20_000);
    assert_eq!(parse_number(&long.to_string()).unwrap(), long);
}

#[test]
fn errors_give_the_position_and_the_cause() {
    for (text, start) in [
        ("1.5", "column 2: expected a whole number"),
        ("1.000", "column 2: expected a whole number"),
        ("1.25e1", "column 2: expected a whole number"),
        ("7/2", "column 2: the division is not exact"),
        ("1/0", "column 2: division by zero"),
        ("12x", "column 3: expected an operator, found 'x'"),
        ("2×3 − 7", "column 5: the result is negative"),
        ("-5", "column 1: the result is negative"),
        ("12,34", "column 3: digits must be grouped in threes"),
        ("1234,567", "column 5: digits must be grouped in threes"),
        ("0,125", "column 2: digits must be grouped in threes"),
        ("12 345", "column 4: expected an operator"),
        ("1__0", "column 3: expected a digit"),
        ("2^-1", "column 2: the exponent is negative"),
        ("F(-1)", "column 1: the index is negative"),
        ("F", "column 2: expected an index"),
        ("0x", "column 3: expected a hexadecimal digit"),
        ("(1+2", "column 5: expected an operator or ')', found the end"),
        ("", "column 1: expected a number"),
        ("12\\", "column 3: expected an operator, found a backslash"),
        ("12\\\n  3x", "line 2, column 4: expected an operator"),
        ("12\n34", "line 2, column 1: expected an operator"),
    ] {
        assert!(refusal(text).starts_with(start), "{text}: {}", refusal(text));
    }
}

#[test]
fn limits_are_named() {
    let size = "limit of 2^30 + 1 bits";
    let work = "limit of 2^30 word operations";
    for (text, limit) in [
        ("9^9^9^9", size),
        ("2^(2^40)", size),
        ("2^2^2^2^2^2", size),
        ("1e99999999999999999999", size),
        ("M99999999999", size),
        ("F31", "limit of 30"),
        ("3^10^8", work),
        ("M(2^26)*M(2^26)", work),
        ("M(2^26)/M(2^25)", work),
        (&"7".repeat(10_000_000), work),
        (&"(".repeat(100_000), "limit of 100 levels"),
        (&"-".repeat(100_000), "limit of 100 levels"),
        (&"1^".repeat(100_000), "limit of 100 levels"),
        (&"1+".repeat(100_000), "limit of 65536"),
        (&" ".repeat(MAX_LINE_BYTES + 1), "limit of 16777216 bytes"),
    ] {
        assert!(refusal(text).contains(limit), "{text:.20}: {}", refusal(text));
    }
    assert!(parse_number(&format!("{}1{}", "(".repeat(100), ")".repeat(100))).is_ok());
}

#[test]
#[ignore = "takes half a gigabyte"]
fn the_largest_values_are_built_but_not_without_end() {
    assert_eq!(parse_number("2^2^30+1").unwrap(), FermatNumber::new(30).value().unwrap());
    assert_eq!(parse_number("F30/640126220763137/1095981164658689").unwrap().bits(), (1 << 30) - 99);
    assert!(refusal("2^(2^30+1)").contains("bits"));
    assert!(refusal(&format!("{}1", "F30-F30+".repeat(100))).contains("word operations"));
}

#[test]
fn a_file_reads_the_same_in_every_encoding() {
    let file =
        "# Pépin 𝔽\n\n  F5 // Euler\n12x\n 1,000,\\ # goes on\n\n  00y\n2×3#six\n13#+1\n8//2\n1\\\n2\n\t5";
    let expected = [
        "3: 4294967297",
        "line 4, column 3: expected an operator, found 'x'",
        "line 5, column 7: digits must be grouped in threes, as in 1,234,567",
        "8: 6",
        "line 9, column 3: expected an operator, found '#'",
        "line 10, column 3: expected a number, found '/'",
        "11: 12",
        "13: 5",
    ];
    for ending in ["\n", "\r\n", "\r"] {
        let file = file.replace('\n', ending);
        for bytes in encodings(&file) {
            assert_eq!(decode(&bytes), file);
            assert_eq!(read(&bytes[..]), expected);
            assert_eq!(read(BufReader::with_capacity(1, &bytes[..])), expected);
        }
    }
    assert_eq!(read(&b"7"[..]), ["1: 7"]);
    assert!(read(&b""[..]).is_empty());
}

#[test]
fn a_bad_line_does_not_stop_those_after_it() {
    let invalid = "line 1, column 2: expected an operator, found a byte that is not text";
    assert_eq!(read(&b"1\xe2\n2 # \xff\n"[..]), [invalid, "2: 2"]);
    assert_eq!(read(&b"1\0\0\xd8\n\x002\0"[..]), [invalid, "2: 2"]);
    let overlong = io::repeat(b'1').take(MAX_LINE_BYTES as u64 + 5).chain(&b"\\\n1\n3\n"[..]);
    let too_long = "line 1, column 1: the line exceeds the limit of 16777216 bytes";
    assert_eq!(read(BufReader::new(overlong)), [too_long, "3: 3"]);
}

#[test]
fn a_line_is_yielded_before_more_is_read() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    for bytes in encodings("5\r") {
        assert_eq!(read(BufReader::new(bytes.chain(Broken))), ["1: 5", "input: unplugged"]);
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_text_gives_a_number_or_a_position_within_it(
        text in prop::collection::vec(prop::sample::select(&[
            "0", "1", "2", "+", "−", "*", "/", "^", "(", ")", "F", "0x", ",", "_", ".", " ", "\\", "\n", "\r", "²",
        ][..]), 0..7).prop_map(|parts| parts.concat())
    ) {
        if let Err(error) = parse_number(&text) {
            let length = text.chars().count();
            let is_within = matches!(error, Error::Parse { column, .. } if (1..=length + 1).contains(&column));
            prop_assert!(is_within, "{error}");
        }
    }

    #[test]
    fn streaming_agrees_with_decoding_at_once(
        bytes in prop::collection::vec(prop::sample::select(&b"12\\ \n\r#\0\xff\xfe\xd8"[..]), 0..12)
    ) {
        let decoded = format!("\u{feff}{}", decode(&bytes));
        prop_assert_eq!(read(&bytes[..]), read(decoded.as_bytes()));
    }
}
