//! Numbers and files as people write them.
