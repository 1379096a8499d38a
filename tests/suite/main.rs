//! The tests that use the public API, in one binary so that they link once.

mod api;
mod certificates;
mod ecm;
mod ecpp;
mod ladders;
mod lehmer;
mod long_searches;
mod paper_methods;
mod pepin;
mod rho;
mod search;
mod sieves;
mod support;
mod text;
mod vocabulary;
