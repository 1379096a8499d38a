//! The verifier and the formats of certificates.

mod example;
mod files;
mod forgeries;
mod peers;

use fermat_factor::{Certificate, Error};

/// A valid certificate with one step of every kind. Its first three are Math::Prime::Util's own.
const SAMPLE: &str = include_str!("../../data/certificate_v1.txt");

/// PARI/GP's certificate for `10^35 + 69`.
const PARI_SAMPLE: &str = "[[100000000000000000000000000000000069, 546867911035452074, 2963504668391148, 0, \
    [60737979324046450274283740674208692, 24368673584839493121227731392450025]], \
    [33743830764501150277, -11610830419, 734208843, 0, [562706585515371056, 7584644385934002041]]]";

fn verified(text: &str) -> Result<Certificate, Error> {
    let proof: Certificate = text.parse()?;
    proof.verify().map(|()| proof)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &[&str]) {
    let error = result.unwrap_err();
    assert!(matches!(error, Error::InvalidProof { .. }), "{error:?}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}
