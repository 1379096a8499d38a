//! Exchanging certificates with Math::Prime::Util and PARI/GP.

use super::verified;
use crate::lehmer::{proof, provers};
use crate::support::{gp, pipe};
use fermat_factor::{Bls, BrentPollard, Step};
use std::collections::BTreeSet;

const PRIMES: [&str; 12] = [
    "2",
    "3",
    "5",
    "7",
    "13",
    "101",
    "65537",
    "2^31-1",
    "2^64+13",
    "(10^23-1)/9",
    "10^25+13",
    "(10^31+1)/11",
];

/// Math::Prime::Util's verdict on each certificate, as a string of 0 and 1.
fn judged_by_perl(certificates: &[String]) -> String {
    let script = "$/ = '@'; chomp, print verify_prime($_) while <>";
    pipe("perl", &["-MMath::Prime::Util=verify_prime", "-e", script], &certificates.join("@")).1
}

#[test]
#[ignore = "needs perl with Math::Prime::Util"]
fn math_prime_util_accepts_ours() {
    let mut proofs = Vec::from_iter(provers().iter().flat_map(|prover| PRIMES.map(|n| proof(prover, n))));
    let bls = Bls::factoring_with(BrentPollard::new());
    proofs.extend(
        ["3*2^209+1", "2^521-1", "10^40+121", "276*(3*2^189+1)-1", "94*(3*2^189+1)+1"]
            .map(|n| proof(&bls, n)),
    );
    proofs.retain(|proof| !proof.steps().iter().any(|step| matches!(step, Step::NPlusOne { .. })));
    let kinds = BTreeSet::from_iter(proofs.iter().flat_map(|proof| proof.steps()).map(Step::name));
    assert_eq!(Vec::from_iter(kinds), ["BLS15", "BLS5", "Lucas", "Small"]);
    let mut texts = Vec::from_iter(proofs.iter().map(ToString::to_string));
    texts.push(proof(&bls, "3*2^209+1").to_string().replace("A[0] 5", "A[0] 4"));
    assert_eq!(judged_by_perl(&texts), "1".repeat(proofs.len()) + "0");
}

#[test]
#[ignore = "needs perl with Math::Prime::Util and its GMP back end"]
fn we_accept_math_prime_utils() {
    let script = "use Math::Prime::Util qw(prime_certificate next_prime);
        use Math::Prime::Util::PrimalityProving; use Math::BigInt;
        print prime_certificate(next_prime('1' . '0' x (3 * $_))), '@' for 1 .. 40;
        my $n = Math::BigInt->new('618970019642690137449562111');
        print +(Math::Prime::Util::PrimalityProving::primality_proof_lucas($n))[1], '@';
        print +(Math::Prime::Util::PrimalityProving::primality_proof_bls75($n))[1];";
    let (_, output) = pipe("perl", &["-e", script], "");
    let proofs = Vec::from_iter(output.split('@').map(|text| verified(text).unwrap()));
    assert_eq!(proofs.len(), 42);
    let kinds = BTreeSet::from_iter(proofs.iter().flat_map(|proof| proof.steps()).map(Step::name));
    assert_eq!(Vec::from_iter(kinds), ["BLS15", "BLS3", "BLS5", "ECPP", "Lucas", "Small"]);
}

#[test]
#[ignore = "needs gp, and perl with Math::Prime::Util"]
fn we_accept_paris_and_translate_them() {
    let output = gp("forstep(e = 10, 130, 8, print(primecert(nextprime(10^e))))");
    let proofs = Vec::from_iter(output.lines().map(|line| verified(line).unwrap()));
    assert_eq!(proofs.len(), 16);
    let script: String = proofs
        .iter()
        .map(|proof| format!("print1(primecertisvalid({}))\n", proof.to_pari().unwrap()))
        .collect();
    assert_eq!(gp(&script).replace('\n', ""), "1".repeat(16));
    assert_eq!(judged_by_perl(&Vec::from_iter(proofs[..6].iter().map(ToString::to_string))), "111111");
}
