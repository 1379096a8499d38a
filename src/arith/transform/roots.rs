//! The roots of unity that the transform multiplies by.
//!
//! The transform walks a binary tree. Node 1 is the ring of polynomials modulo `x^n - i`, and a node
//! h with the modulus `x^2l - w^2` has the children 2h and 2h + 1, modulo `x^l - w` and `x^l + w`.
//! No w depends on n, so the table of a long transform serves every shorter one.

use super::vector::{Buffer, MAX_LANES};
use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex, PoisonError};

/// The most groups, times the square of the lanes, whose table outlives its users: about 2 MB.
const MAX_CACHED: usize = 1 << 16;

pub(super) struct Roots {
    /// u, u^2 and u^3 for each node above the blocks, where u^2 is its w.
    pub(super) nodes: Vec<[[f64; 2]; 3]>,
    /// For the node of each group, `lanes - 1` complex vectors. Lane l has the w of block l and of
    /// the nodes below that block, level by level.
    pub(super) groups: Buffer,
}

impl Roots {
    /// A table for transforms of up to `groups` groups, each of `lanes` blocks.
    pub(super) fn shared(lanes: usize, groups: usize) -> Arc<Self> {
        static CACHE: Mutex<[Option<Arc<Roots>>; MAX_LANES]> = Mutex::new([const { None }; MAX_LANES]);
        if groups * lanes * lanes > MAX_CACHED {
            return Arc::new(Self::new(lanes, groups));
        }
        let slot = &mut CACHE.lock().unwrap_or_else(PoisonError::into_inner)[lanes - 1];
        slot.take_if(|roots| roots.nodes.len() < groups * lanes / 2);
        slot.get_or_insert_with(|| Arc::new(Self::new(lanes, groups))).clone()
    }

    fn new(lanes: usize, groups: usize) -> Self {
        // A pass takes two levels at once, so the last level above the blocks needs no entries.
        let powers = |node| [1, 2, 3].map(|power| fourth_root(node, power));
        let nodes = (0..groups * lanes / 2).map(|node| powers(node.max(1))).collect();
        let per_group = 2 * lanes * (lanes - 1);
        let mut table = Buffer::zeros(2 * groups * per_group);
        for (group, vectors) in table.chunks_exact_mut(per_group).enumerate().skip(1) {
            for (below, vector) in (1usize..).zip(vectors.chunks_exact_mut(2 * lanes)) {
                for lane in 0..lanes {
                    let node = ((group * lanes + lane - 1) << below.ilog2()) + below;
                    [vector[lane], vector[lanes + lane]] = fourth_root(node, 2);
                }
            }
        }
        Self { nodes, groups: table }
    }
}

/// `u^power`, where the node's modulus is `x^l - u^4`.
fn fourth_root(node: usize, power: u64) -> [f64; 2] {
    let depth = node.ilog2();
    let reversed = (node as u64).reverse_bits().unbounded_shr(64 - depth);
    unit(power * (1 + 4 * reversed), 16 << depth)
}

/// The point that lies `numerator / denominator` of a turn round the unit circle. The angle is
/// reduced exactly to an eighth of a turn, where its rounding does least harm.
pub(super) fn unit(numerator: u64, denominator: u64) -> [f64; 2] {
    let quarters = (4 * numerator + denominator / 2) / denominator;
    let rest = (4 * numerator) as i64 - (quarters * denominator) as i64;
    let (sin, cos) = (rest as f64 / denominator as f64 * FRAC_PI_2).sin_cos();
    [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][(quarters % 4) as usize]
}
