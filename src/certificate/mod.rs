//! Checking, reading and writing proofs.
