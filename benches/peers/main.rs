//! Measures this crate beside the programs it competes with, and prints a Markdown table of ratios:
//! `cargo bench --bench peers [GROUP...]`. It needs a C compiler, GMP, GMP-ECM and PARI/GP.
//! The word `chart` redraws the manual's chart instead.

mod chart;
mod ecm;
mod ecpp;
mod measure;
mod pepin;
mod rho;
mod search;
mod semiprimes;

fn main() {
    let groups: [(&str, fn()); 7] = [
        ("search", search::compare),
        ("scaling", search::compare_scaling),
        ("rho", rho::compare),
        ("pepin", pepin::compare),
        ("ecm", ecm::compare),
        ("semiprimes", semiprimes::compare),
        ("ecpp", ecpp::compare),
    ];
    // Cargo passes `--bench` to a benchmark run only, and this is too slow to run as a test.
    let (flags, wanted): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    if wanted == ["chart"] {
        chart::draw();
    } else if flags.iter().any(|flag| flag == "--bench") {
        println!("| job | peer | ours | ratio |\n|---|--:|--:|--:|");
        for (name, compare) in groups {
            if wanted.is_empty() || wanted.iter().any(|word| word == name) {
                compare();
            }
        }
    }
}
