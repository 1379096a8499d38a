//! Criterion benchmarks of each method on one thread: `cargo bench --bench methods [FILTER]`.

mod ecm;
mod ecpp;
mod paper_methods;
mod pepin;
mod search;
mod sieves;

fn main() {
    let mut criterion = criterion::Criterion::default().sample_size(10).configure_from_args();
    for bench in [search::bench, paper_methods::bench, pepin::bench, ecm::bench, sieves::bench, ecpp::bench] {
        bench(&mut criterion);
    }
    criterion.final_summary();
}
