//! The command line of the `certify` example.

use super::{SAMPLE, verified};
use crate::support::{example, pipe, run_example};
use fermat_factor::text::parse_number;

#[test]
fn every_method_prints_a_certificate_of_its_own() {
    for (arguments, n, step) in [
        ("", "3*2^209+1", "BLS5"),
        ("--method euler", "2^31-1", "Small"),
        ("--method landry", "2^31-1", "Small"),
        ("--method lucas-1891", "2^31-1", "Lucas"),
        ("--method lucas-lehmer", "2^521-1", "LucasLehmer"),
        ("--method lehmer", "(10^23-1)/9", "Lucas"),
        ("--method pocklington", "(10^31+1)/11", "BLS5"),
        ("--method bls --backend portable", "2^127-1", "BLS5"),
        ("--method pepin", "F4", "BLS5"),
        ("--method proth", "3*2^209+1", "BLS5"),
        ("--method ecpp --threads 1", "10^35+69", "ECPP"),
        ("--format pari", "10^35+69", "ECPP"),
    ] {
        let (status, output) = run_example("certify", &format!("{arguments} {n}"));
        assert_eq!((status, output.starts_with("[[")), (0, arguments.contains("pari")), "{arguments}");
        let proof = verified(&output).unwrap();
        assert_eq!(
            (proof.number(), proof.steps()[0].name()),
            (&parse_number(n).unwrap(), step),
            "{arguments}"
        );
    }
}

#[test]
fn the_exit_status_tells_the_answer() {
    assert_eq!(
        run_example("certify", "--method pepin F7"),
        (1, "composite: fails Euler's criterion to base 3\n".into())
    );
    assert_eq!(run_example("certify", "--method pepin 101"), (3, String::new()));
    for bad in ["", "1", "-7", "12x", "--verify no-such-file", "--method bls --format pari 2^127-1"] {
        assert_eq!(run_example("certify", bad), (2, String::new()), "{bad}");
    }
}

#[test]
fn verifying_prints_the_number_or_the_failing_step() {
    let verify = |text: &str| pipe(example("certify").to_str().unwrap(), &["--verify", "-"], text);
    assert_eq!(verify(SAMPLE), (true, "valid: 8087094497428743437627091507362881\n".into()));
    let refusal = "invalid: step 3 (BLS3, N = 2297612322987260054928384863): A^((N-1)/2) is not -1\n";
    assert_eq!(verify(&SAMPLE.replace("A 5\n", "A 4\n")), (false, refusal.into()));
}
