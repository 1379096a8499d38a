//! The default ladders.
