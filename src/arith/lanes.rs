//! Several residues modulo one number, one to a vector lane.
