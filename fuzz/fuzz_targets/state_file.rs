//! No state file panics, even one whose checksum is right, and no false find survives a merge.
#![no_main]

use fermat_factor::{EcmReport, PepinResidue, SearchReport};
use fermat_factor_fuzz::briefly;
use std::sync::LazyLock;

static FILE: LazyLock<tempfile::NamedTempFile> = LazyLock::new(|| tempfile::NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let content = &bytes[..bytes.len().saturating_sub("crc32 00000000\n".len())];
    let mended = [content, format!("crc32 {:08x}\n", crc32fast::hash(content)).as_bytes()].concat();
    for bytes in [bytes, &mended] {
        std::fs::write(FILE.path(), bytes).unwrap();
        if let Ok(residue) = PepinResidue::from_state_file(FILE.path()) {
            let _ = (residue.verdict(), residue.mod_2_35_minus_1());
        }
        if let Ok(report) = SearchReport::load(FILE.path())
            && let Ok(merged) = SearchReport::merge([report.clone(), report], &briefly())
        {
            let _ = (merged.checksum(), merged.covered(), merged.is_complete());
            assert!(merged.divisors().iter().all(|d| d.divides().is_divisible_by(&d.value())));
        }
        if let Ok(report) = EcmReport::load(FILE.path()) {
            let _ = EcmReport::merge([report.clone(), report]).map(|merged| merged.gaps());
        }
    }
});
