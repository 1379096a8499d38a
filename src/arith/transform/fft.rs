//! Products of complex polynomials modulo `x^n - i`, by a fast Fourier transform in place.
//!
//! The modulus is split again and again (see [`super::roots`]) down to *leaves* of 2 to 7
//! coefficients, which are multiplied directly. That gives lengths between the powers of two with no
//! odd radix. The walk is depth first and turns round at the leaves, so nothing is reordered and all
//! but the first levels run in the cache. A *block* is as many leaves as a vector has lanes. Down to
//! there a vector holds neighbouring coefficients; then a *group* of blocks is transposed, so that
//! each lane finishes one block.

use super::roots::Roots;
use super::vector::{Complex, Floats, MAX_LANES};
use bytemuck::Zeroable;

/// The most coefficients of a leaf.
const MAX_LEAF: usize = 7;
/// A node of at most this many bytes is finished level by level; it should fit the first-level cache.
const CACHED_BYTES: usize = 24 << 10;

/// What happens at the leaves.
#[derive(Clone, Copy)]
pub(super) enum Pointwise<'a> {
    /// Nothing, and the walk does not return: the result is a spectrum.
    Keep,
    Square,
    /// A product with this spectrum.
    Multiply(&'a [f64]),
}

impl Pointwise<'_> {
    /// The same for the data from the double with this index on.
    #[inline(always)]
    pub(super) fn skip(self, doubles: usize) -> Self {
        match self {
            Self::Multiply(spectrum) => Self::Multiply(&spectrum[doubles..]),
            other => other,
        }
    }

    #[inline(always)]
    pub(super) fn returns(self) -> bool {
        !matches!(self, Self::Keep)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fft<'a, S> {
    pub(super) simd: S,
    pub(super) roots: &'a Roots,
    /// The coefficients of a leaf, which is also the vectors of a block.
    pub(super) leaf: usize,
}

impl<S: Floats> Fft<'_, S> {
    /// Replaces a polynomial, whose length is a power of two times a group, by its spectrum or by a
    /// product. A product comes out multiplied by the number of leaves.
    pub(super) fn convolve(self, data: &mut [f64], pointwise: Pointwise) {
        let data: &mut [Complex<S>] = bytemuck::cast_slice_mut(data);
        if (data.len() / self.leaf).ilog2().is_multiple_of(2) {
            return self.walk(data, 1, pointwise);
        }
        let (low, high) = data.split_at_mut(data.len() / 2);
        self.halve::<true>(low, high);
        if low.len() < S::LANES * self.leaf {
            self.finish(data, 1, 2, pointwise);
        } else {
            self.walk(low, 2, pointwise);
            self.walk(high, 3, pointwise.skip(size_of_val(low) / size_of::<f64>()));
        }
        if pointwise.returns() {
            let (low, high) = data.split_at_mut(data.len() / 2);
            self.halve::<false>(low, high);
        }
    }

    /// All the work below a node whose blocks number a power of four.
    fn walk(self, data: &mut [Complex<S>], node: usize, pointwise: Pointwise) {
        if size_of_val(data) <= CACHED_BYTES {
            return self.finish(data, node, 1, pointwise);
        }
        let length = data.len();
        self.quarter::<true>(data, node, length);
        for (i, part) in data.chunks_exact_mut(length / 4).enumerate() {
            self.walk(part, 4 * node + i, pointwise.skip(i * size_of_val(part) / size_of::<f64>()));
        }
        if pointwise.returns() {
            self.quarter::<false>(data, node, length);
        }
    }

    /// [`Self::walk`] level by level, for a node that has been split into `parts` already.
    fn finish(self, data: &mut [Complex<S>], node: usize, parts: usize, pointwise: Pointwise) {
        let (blocks, length) = (data.len() / self.leaf, data.len());
        let levels = (parts.ilog2()..blocks.ilog2()).step_by(2);
        for level in levels.clone() {
            self.quarter::<true>(data, node << level, length >> level);
        }
        self.groups(data, node * blocks / S::LANES, pointwise);
        if pointwise.returns() {
            for level in levels.rev() {
                self.quarter::<false>(data, node << level, length >> level);
            }
        }
    }

    /// Splits node 1 in two, or joins it.
    fn halve<const SPLIT: bool>(self, low: &mut [Complex<S>], high: &mut [Complex<S>]) {
        let s = self.simd;
        s.enter(
            #[inline(always)]
            || {
                let w = [s.all(std::f64::consts::FRAC_1_SQRT_2); 2];
                for (a, b) in low.iter_mut().zip(high) {
                    [*a, *b] = butterfly::<S, SPLIT>(s, *a, *b, w);
                }
            },
        );
    }

    /// Splits in four, or joins, each node from `first` on, of `length` vectors each.
    #[inline(never)]
    fn quarter<const SPLIT: bool>(self, data: &mut [Complex<S>], first: usize, length: usize) {
        let (s, quarter) = (self.simd, length / 4);
        s.enter(
            #[inline(always)]
            move || {
                let (mut rest, mut node) = (data, first);
                while !rest.is_empty() {
                    let [u1, u2, u3] = self.roots.nodes[node];
                    let (u1, u2) = ([s.all(u1[0]), s.all(u1[1])], [s.all(u2[0]), s.all(u2[1])]);
                    let u3 = [s.all(u3[0]), s.all(u3[1])];
                    let (a, tail) = rest.split_at_mut(quarter);
                    let (b, tail) = tail.split_at_mut(quarter);
                    let (c, tail) = tail.split_at_mut(quarter);
                    let (d, tail) = tail.split_at_mut(quarter);
                    (rest, node) = (tail, node + 1);
                    for i in 0..quarter {
                        let x = [a[i], b[i], c[i], d[i]];
                        [a[i], b[i], c[i], d[i]] =
                            if SPLIT { split(s, x, [u1, u2, u3]) } else { join(s, x, [u1, u2, u3]) };
                    }
                }
            },
        );
    }

    /// All the work below the blocks, for each group from the node `first` on.
    #[inline(never)]
    fn groups(self, data: &mut [Complex<S>], first: usize, pointwise: Pointwise) {
        let (s, leaf, size) = (self.simd, self.leaf.min(MAX_LEAF), S::LANES * self.leaf);
        let table: &[Complex<S>] = bytemuck::cast_slice(&self.roots.groups);
        s.enter(
            #[inline(always)]
            move || {
                let mut columns = [Complex::<S>::zeroed(); MAX_LANES * MAX_LEAF];
                for (i, group) in data.chunks_exact_mut(size).enumerate() {
                    let w = &table[(first + i) * (S::LANES - 1)..][..S::LANES - 1];
                    let group = &mut group[..S::LANES * leaf];
                    transpose::<S, true>(s, group, &mut columns, leaf);
                    across_lanes::<S, true>(s, &mut columns, w, leaf);
                    let other = match pointwise {
                        Pointwise::Keep => {
                            group.copy_from_slice(&columns[..size]);
                            continue;
                        }
                        Pointwise::Square => None,
                        Pointwise::Multiply(spectrum) => Some(&bytemuck::cast_slice(spectrum)[i * size..]),
                    };
                    match leaf {
                        2 => leaves::<S, 2>(s, &mut columns, other, w),
                        3 => leaves::<S, 3>(s, &mut columns, other, w),
                        4 => leaves::<S, 4>(s, &mut columns, other, w),
                        5 => leaves::<S, 5>(s, &mut columns, other, w),
                        6 => leaves::<S, 6>(s, &mut columns, other, w),
                        _ => leaves::<S, 7>(s, &mut columns, other, w),
                    }
                    across_lanes::<S, false>(s, &mut columns, w, leaf);
                    transpose::<S, false>(s, group, &mut columns, leaf);
                }
            },
        );
    }
}

/// A transposed group: vector j has coefficient j of each block.
type Columns<S> = [Complex<S>; MAX_LANES * MAX_LEAF];

/// `a + b x` at w and -w, or twice the inverse of that.
#[inline(always)]
fn butterfly<S: Floats, const SPLIT: bool>(
    s: S,
    a: Complex<S>,
    b: Complex<S>,
    w: Complex<S>,
) -> [Complex<S>; 2] {
    if SPLIT {
        let b = s.product(b, w);
        [s.sum(a, b), s.difference(a, b)]
    } else {
        [s.sum(a, b), s.conjugate_product(s.difference(a, b), w)]
    }
}

/// A cubic at u, -u, iu and -iu.
#[inline(always)]
fn split<S: Floats>(s: S, [a, b, c, d]: [Complex<S>; 4], u: [Complex<S>; 3]) -> [Complex<S>; 4] {
    let [p, q] = butterfly::<S, true>(s, a, c, u[1]);
    let [r, t] = butterfly::<S, true>(s, s.product(b, u[0]), d, u[2]);
    let turned = [[s.minus(q[0], t[1]), s.plus(q[1], t[0])], [s.plus(q[0], t[1]), s.minus(q[1], t[0])]];
    [s.sum(p, r), s.difference(p, r), turned[0], turned[1]]
}

/// Four times the inverse of [`split`].
#[inline(always)]
fn join<S: Floats>(s: S, [a, b, c, d]: [Complex<S>; 4], u: [Complex<S>; 3]) -> [Complex<S>; 4] {
    let t = [s.minus(c[1], d[1]), s.minus(d[0], c[0])];
    let [constant, quadratic] = butterfly::<S, false>(s, s.sum(a, b), s.sum(c, d), u[1]);
    let [linear, cubic] = butterfly::<S, false>(s, s.difference(a, b), t, u[2]);
    [constant, s.conjugate_product(linear, u[0]), quadratic, cubic]
}

/// Copies a group into its columns, or back.
#[inline(always)]
fn transpose<S: Floats, const IN: bool>(
    s: S,
    group: &mut [Complex<S>],
    columns: &mut Columns<S>,
    leaf: usize,
) {
    for j in 0..leaf {
        for part in 0..2 {
            let mut rows = [S::F::zeroed(); MAX_LANES];
            for i in 0..S::LANES {
                rows[i] = if IN { group[i * leaf + j][part] } else { columns[j * S::LANES + i][part] };
            }
            s.transpose(&mut rows);
            for i in 0..S::LANES {
                *if IN { &mut columns[j * S::LANES + i][part] } else { &mut group[i * leaf + j][part] } =
                    rows[i];
            }
        }
    }
}

/// Splits the block in each lane into its leaves, or joins them.
#[inline(always)]
fn across_lanes<S: Floats, const SPLIT: bool>(s: S, columns: &mut Columns<S>, w: &[Complex<S>], leaf: usize) {
    let levels = S::LANES.ilog2();
    for j in 0..leaf {
        let mut x = [Complex::<S>::zeroed(); MAX_LANES];
        for i in 0..S::LANES {
            x[i] = columns[i * leaf + j];
        }
        for step in 0..levels {
            let level = if SPLIT { step } else { levels - 1 - step };
            let half = S::LANES >> (level + 1);
            for pair in 0..S::LANES / 2 {
                let (node, i) = (pair / half, pair + pair / half * half);
                [x[i], x[i + half]] = butterfly::<S, SPLIT>(s, x[i], x[i + half], w[(1 << level) + node - 1]);
            }
        }
        for i in 0..S::LANES {
            columns[i * leaf + j] = x[i];
        }
    }
}

/// Multiplies each leaf of M coefficients by its like in `other`, or else by itself.
#[inline(always)]
fn leaves<S: Floats, const M: usize>(
    s: S,
    columns: &mut Columns<S>,
    other: Option<&[Complex<S>]>,
    w: &[Complex<S>],
) {
    let zero = Complex::<S>::zeroed();
    for (i, a) in columns.as_chunks_mut::<M>().0[..S::LANES].iter_mut().enumerate() {
        let mut full = [zero; 2 * MAX_LEAF];
        if let Some(other) = other {
            let b = &other.as_chunks::<M>().0[i];
            for j in 0..M {
                for k in 0..M {
                    full[j + k] = s.accumulate(full[j + k], a[j], b[k]);
                }
            }
        } else {
            for j in 0..M {
                let ([re, im], twice) = (a[j], s.sum(a[j], a[j]));
                let even = &mut full[2 * j];
                even[0] = s.minus_product(s.plus_product(even[0], re, re), im, im);
                even[1] = s.plus_product(even[1], twice[0], im);
                for k in 0..M {
                    if k > j {
                        full[j + k] = s.accumulate(full[j + k], twice, a[k]);
                    }
                }
            }
        }
        let (root, sign) = (w[(S::LANES + i) / 2 - 1], s.splat((i as u64) << 63));
        let root = [negate_if(s, root[0], sign), negate_if(s, root[1], sign)];
        for j in 0..M - 1 {
            a[j] = s.sum(full[j], s.product(full[j + M], root));
        }
        a[M - 1] = full[M - 1];
    }
}

#[inline(always)]
fn negate_if<S: Floats>(s: S, a: S::F, sign: S::V) -> S::F {
    bytemuck::cast(s.xor(bytemuck::cast(a), sign))
}
