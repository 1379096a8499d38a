//! Factors of N-1 and N+1.
