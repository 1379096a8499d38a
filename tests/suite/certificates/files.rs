//! Reading and writing, and files as people save and damage them.

use super::{PARI_SAMPLE, SAMPLE, assert_refused, verified};
use fermat_factor::{Certificate, Step};

#[test]
fn both_formats_are_written_as_they_are_read() {
    let proof = verified(SAMPLE).unwrap();
    assert_eq!(proof.steps().len(), 10);
    assert_eq!(proof.to_string(), SAMPLE);
    let curves = verified(PARI_SAMPLE).unwrap();
    assert_eq!(verified(&curves.to_string()).unwrap().to_pari().unwrap(), PARI_SAMPLE);
    assert_eq!(verified("101").unwrap().to_pari().unwrap(), "101");
    assert_refused(proof.to_pari(), &["step 1 (BLS15", "elliptic-curve steps only"]);
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    for sample in [SAMPLE, PARI_SAMPLE] {
        let expected = verified(sample).unwrap();
        let texts = [
            format!("\u{feff}{sample}"),
            sample.replace('\n', "\r\n"),
            sample.replace('\n', "\r"),
            format!("# Pépin\n\n{}\n\n// the end", sample.replace('\n', "  # a note\n\n\t ")),
            sample.replace(' ', " \u{a0}\t"),
            sample.replace(", ", ",\n"),
            sample.replace("0000", "00\\\n  00").replace("7437", "74\\\r\n37"),
            sample.to_lowercase(),
        ];
        for text in texts {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
            for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                assert_eq!(Certificate::from_bytes(&bytes).unwrap(), expected, "{text}");
            }
        }
    }
    assert_eq!(verified(&format!("2 threads; the prover's log\n{SAMPLE}")).unwrap().to_string(), SAMPLE);
}

#[test]
fn other_bases_and_implied_fields_are_understood() {
    let text = "[MPU - Primality Certificate]\nBase 16\nProof for:\nN 7fF1\nBase 62\nType Small\nN 8WH";
    assert_eq!(text.parse::<Certificate>().unwrap().steps(), [Step::Small { n: 32_753u32.into() }]);
    assert_eq!(text.parse::<Certificate>().unwrap().number(), &32_753u32.into());
    verified("[MPU - Primality Certificate]\nProof for:\nN 101\nType BLS5\nN 101\nQ[1] 5\n-").unwrap();
}

#[test]
fn damage_is_named() {
    for (from, to, words) in [
        ("Version 1.0", "Version 2.0", &["line 2", "version \"2.0\" is unknown"][..]),
        ("Type ECPP", "Type ECPP9", &["line 13", "\"ECPP9\" is unknown"]),
        ("LQ 22", "", &["step 1 (BLS15)", "LQ is missing"]),
        ("LQ 22", "LQ 22\nLQ 23", &["step 1 (BLS15), at line 12", "twice"]),
        ("LQ 22", "LQ 22\nX 1", &["step 1", "X does not belong"]),
        ("X 588966510", "X 5889x6510", &["step 2 (ECPP), at line 19", "'x' is no digit"]),
        ("Q 1013", "Q -1013", &["step 5", "Q is negative"]),
        ("Q[2] 331", "Q[4000000000] 331", &["step 7", "does not belong"]),
        ("A[2] 7\n----", "A[2] 7", &["step 7", "---- is missing"]),
        ("Proof for:", "", &["line 5", "outside any step"]),
        ("Type Small", SAMPLE, &["second certificate"]),
        ("[MPU", "[PRIMO", &["the file", "neither"]),
    ] {
        assert_refused(verified(&SAMPLE.replace(from, to)), words);
    }
    assert_refused(verified(" \n# nothing\n"), &["empty"]);
    assert_refused(verified(&PARI_SAMPLE.replace("734208843", "0")), &["step 2", "positive"]);
    assert_refused(verified(&format!("{PARI_SAMPLE}]")), &["does not fit"]);
    // PARI/GP 2.15.2 accepts this one, though the number is 2^128 + 1.
    assert_refused(verified("[340282366920938463463374607431768211457, [2]]"), &["N-1"]);
}

#[test]
fn no_truncated_file_is_valid() {
    for sample in [&SAMPLE[..SAMPLE.find("\n\nType Small").unwrap()], PARI_SAMPLE] {
        verified(sample).unwrap();
        (0..sample.len()).for_each(|length| assert_refused(verified(&sample[..length]), &[]));
    }
}

#[test]
fn absurd_files_meet_a_stated_limit() {
    assert_refused(verified(&"[".repeat(100_000)), &["step 1", "does not fit"]);
    assert_refused(verified(&"9".repeat(400_000)), &["limit of 1048576 bits"]);
    assert_refused(
        Certificate::from_bytes(&vec![b' '; Certificate::MAX_BYTES + 1]),
        &["limit of 33554432 bytes"],
    );
    let many = "Type Small\nN 2\n".repeat(Certificate::MAX_NUMBERS);
    assert_refused(verified(&format!("{SAMPLE}{many}")), &["limit of 262144 numbers"]);
    let long = "1234567890".repeat(4000);
    assert_eq!(long.parse::<Certificate>().unwrap().number().to_string(), long);
}

#[cfg(feature = "serde")]
#[test]
fn the_stored_form_is_versioned_and_stays_readable() {
    use fermat_factor::Witness;

    let stored = include_str!("../../data/certificate_v1.json");
    let proof: Certificate = serde_json::from_str(stored).unwrap();
    assert_eq!(proof, verified(SAMPLE).unwrap());
    assert_eq!(serde_json::to_string_pretty(&proof).unwrap(), stored.trim_end());
    for (from, to, words) in [
        ("\"version\": 1", "\"version\": 2", "version 2 is unknown"),
        ("\"LQ\"", "\"LR\"", "does not belong"),
        ("\"22\"", "\"2.2\"", "no digit"),
        ("BLS15", "BLS16", "unknown"),
    ] {
        let error = serde_json::from_str::<Certificate>(&stored.replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let strong = r#"{"version":1,"type":"Strong","value":"3"}"#;
    assert_eq!(serde_json::to_string(&Witness::Strong(3u8.into())).unwrap(), strong);
    let kinds = [Witness::Divisor, Witness::Fermat, Witness::Euler, Witness::Strong];
    for witness in kinds.map(|kind| kind(641u32.into())).into_iter().chain([Witness::LucasLehmer]) {
        assert_eq!(
            serde_json::from_str::<Witness>(&serde_json::to_string(&witness).unwrap()).unwrap(),
            witness
        );
    }
}
