//! The tests that use the public API, in one binary so that they link once.
#![allow(dead_code)]

mod certificates;
mod ecm;
mod ecpp;
mod lehmer;
mod paper_methods;
mod pepin;
mod sieves;
mod support;
mod text;
