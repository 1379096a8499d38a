//! Relations and linear algebra.
