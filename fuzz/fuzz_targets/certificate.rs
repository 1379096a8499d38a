//! No certificate panics, none that verifies is for a composite, and each is written as it was read.
#![no_main]

use fermat_factor::{Certificate, Verification};
use fermat_factor_fuzz::{briefly, is_probable_prime};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(certificate) = Certificate::from_bytes(bytes) else { return };
    if matches!(certificate.verify_with(&briefly()), Ok(Verification::Valid)) {
        assert!(is_probable_prime(certificate.number()), "{certificate}");
        assert_eq!(certificate.to_string().parse::<Certificate>().unwrap(), certificate);
        if let Ok(pari) = certificate.to_pari() {
            assert_eq!(pari.parse::<Certificate>().unwrap().number(), certificate.number());
        }
    }
});
