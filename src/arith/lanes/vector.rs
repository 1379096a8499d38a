//! Registers with a residue in each lane of a vector, in Montgomery's form.

use super::layout::{Layout, unrolled_up_to};
use super::product::{self, for_each_strip, strip_width};
use super::twin::Twin;
use super::{Op, Reg, Registers, reduce};
use crate::arith::integer::{from_limbs, low_word};
use crate::arith::simd::{Simd, SimdJob};
use crate::arith::word::inverse_mod_word;
use crate::arith::{Modulus, Special};
use num_bigint::BigUint;
use std::cell::Cell;

pub(super) fn registers<'a>(modulus: &Modulus<'a>, layout: Layout) -> Box<dyn Registers + 'a> {
    struct Build<'a>(&'a BigUint, Layout);

    impl<'a> SimdJob for Build<'a> {
        type Output = Box<dyn Registers + 'a>;

        fn run<S: Simd>(self, simd: S) -> Self::Output {
            if const { S::SPLIT } && self.1.lanes > S::LANES {
                return Box::new(Vectors::new(Twin(simd), self.0, self.1));
            }
            Box::new(Vectors::new(simd, self.0, self.1))
        }
    }

    modulus.isa.run(Build(modulus.n, layout))
}

struct Vectors<'a, S: Simd> {
    simd: S,
    n: &'a BigUint,
    layout: Layout,
    /// The digits of M, which is n or its folded multiple.
    modulus: Vec<S::V>,
    minus_inverse: S::V,
    /// `2 M`, with a unit of each digit lent to the one below, so that no difference is negative.
    twice_modulus: Vec<S::V>,
    /// `R^2 mod n`.
    r_squared: Vec<S::V>,
    /// The registers one after another, and a last one for conversions.
    file: Vec<S::V>,
    columns: Vec<S::V>,
    scratch: Vec<S::V>,
}

/// The lowest `len` digits of `value`.
fn digits<S: Simd>(value: &BigUint, len: usize) -> impl Iterator<Item = u64> {
    let (mut limbs, mut buffer, mut held) = (value.iter_u64_digits(), 0u128, 0);
    (0..len).map(move |_| {
        if held < S::BITS {
            buffer |= u128::from(limbs.next().unwrap_or(0)) << held;
            held += 64;
        }
        let digit = buffer as u64 & S::MASK;
        (buffer, held) = (buffer >> S::BITS, held - S::BITS);
        digit
    })
}

/// [`Simd::splat`] for code that is not compiled for the instruction set.
fn spread<S: Simd>(value: u64) -> S::V {
    let mut vector = [bytemuck::Zeroable::zeroed()];
    bytemuck::cast_slice_mut::<S::V, u64>(&mut vector).fill(value);
    vector[0]
}

impl<'a, S: Simd> Vectors<'a, S> {
    fn new(simd: S, n: &'a BigUint, layout: Layout) -> Self {
        let len = layout.len;
        let m = layout.folded.map_or_else(|| n.clone(), Special::value);
        let r_squared = (BigUint::from(1u8) << (2 * len * S::BITS as usize)) % n;
        let lend = |(i, digit): (usize, u64)| spread::<S>(digit + S::MASK + u64::from(i == 0));
        let zeros = |count| vec![spread::<S>(0); count];
        Self {
            simd,
            n,
            layout,
            modulus: digits::<S>(&m, len).map(spread::<S>).collect(),
            minus_inverse: spread::<S>(inverse_mod_word(low_word(&m)).wrapping_neg() & S::MASK),
            twice_modulus: digits::<S>(&(m << 1), len).enumerate().map(lend).collect(),
            r_squared: digits::<S>(&r_squared, len).map(spread::<S>).collect(),
            file: Vec::new(),
            columns: zeros(2 * len),
            scratch: zeros(product::scratch_len::<S>(len)),
        }
    }

    fn register(&mut self, register: Reg) -> &mut [S::V] {
        &mut self.file[usize::from(register) * self.layout.len..][..self.layout.len]
    }

    fn spare(&self) -> Reg {
        (self.file.len() / self.layout.len - 1) as Reg
    }

    /// Runs `ops` on operands of L digits, or of any length if L is 0.
    #[inline(never)]
    fn run_with_len<const L: usize>(&mut self, ops: &[Op]) {
        self.simd.enter(
            #[inline(always)]
            || {
                for &op in ops {
                    match op {
                        Op::Mul(to, a, b) => self.multiply::<L>(to, a, Some(b)),
                        Op::Square(to, a) => self.multiply::<L>(to, a, None),
                        Op::Add(to, a, b) => self.add_sub::<L>(Some(to), None, a, b),
                        Op::Sub(to, a, b) => self.add_sub::<L>(None, Some(to), a, b),
                        Op::AddSub(sum, to, a, b) => self.add_sub::<L>(Some(sum), Some(to), a, b),
                        Op::Move(to, a) => {
                            let (from, len) = (usize::from(a) * self.len::<L>(), self.len::<L>());
                            self.file.copy_within(from..from + len, usize::from(to) * len);
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn len<const L: usize>(&self) -> usize {
        if L == 0 { self.layout.len } else { L }
    }

    #[inline(always)]
    fn multiply<const L: usize>(&mut self, to: Reg, a: Reg, b: Option<Reg>) {
        let (simd, len) = (self.simd, self.len::<L>());
        let operand = |register: Reg| &self.file[usize::from(register) * len..][..len];
        let (a, b, modulus) = (operand(a), b.map(operand), &self.modulus[..len]);
        let mut in_registers = [[simd.zero(); L]; 2];
        let columns = if L == 0 { &mut self.columns[..2 * len] } else { in_registers.as_flattened_mut() };
        if const { L == 0 } {
            product::multiply(simd, columns, a, b, &mut self.scratch);
        } else if let Some(b) = b {
            product::mul_strip::<S, L>(simd, columns, a, b, 0);
        } else {
            product::cross_strip::<S, L>(simd, columns, a, 0);
            product::add_diagonal(simd, columns, a);
        }
        if let Some(Special { exponent, plus, .. }) = self.layout.folded {
            let position = if L == 0 { exponent as usize / S::BITS as usize } else { len - 1 };
            reduce::fold(simd, columns, plus, simd.splat(1 << (exponent % u64::from(S::BITS))), position);
        } else if const { L == 0 } {
            clear(simd, columns, modulus, &self.minus_inverse);
        } else {
            reduce::clear_strip::<S, L>(simd, columns, modulus, self.minus_inverse, 0);
        }
        reduce::finish(simd, &mut self.file[usize::from(to) * len..][..len], &columns[len..]);
    }

    #[inline(always)]
    fn add_sub<const L: usize>(&mut self, sum: Option<Reg>, difference: Option<Reg>, a: Reg, b: Reg) {
        let (simd, len) = (self.simd, self.len::<L>());
        let file = Cell::from_mut(&mut self.file[..]).as_slice_of_cells();
        let at = |register: Reg| &file[usize::from(register) * len..][..len];
        let (sum, difference, a, b) = (sum.map(at), difference.map(at), at(a), at(b));
        let (mut sum_carry, mut difference_carry) = (simd.zero(), simd.zero());
        for (i, &offset) in self.twice_modulus[..len].iter().enumerate() {
            let (a, b) = (a[i].get(), b[i].get());
            if let Some(sum) = sum {
                let column = simd.add(simd.add(a, b), sum_carry);
                sum[i].set(simd.digit(column));
                sum_carry = simd.carry(column);
            }
            if let Some(difference) = difference {
                let column = simd.add(simd.sub(simd.add(a, offset), b), difference_carry);
                difference[i].set(simd.digit(column));
                difference_carry = simd.carry(column);
            }
        }
    }
}

/// Clears the low half of the columns for a modulus of any length.
#[inline(never)]
fn clear<S: Simd>(simd: S, columns: &mut [S::V], modulus: &[S::V], minus_inverse: &S::V) {
    simd.enter(
        #[inline(always)]
        || {
            for_each_strip!(S, modulus.len(), |start, K| {
                reduce::clear_strip::<S, K>(simd, columns, modulus, *minus_inverse, start)
            });
        },
    );
}

impl<S: Simd> Registers for Vectors<'_, S> {
    fn reserve(&mut self, count: usize) {
        self.file.resize(self.file.len().max((count + 1) * self.layout.len), spread::<S>(0));
    }

    fn set(&mut self, register: Reg, value: &dyn Fn(usize) -> BigUint) {
        let (n, len, spare) = (self.n, self.layout.len, self.spare());
        let words: &mut [u64] = bytemuck::cast_slice_mut(self.register(register));
        for lane in 0..S::LANES {
            let value = Some(value(lane)).filter(|value| value < n).unwrap_or_else(|| value(lane) % n);
            digits::<S>(&value, len).enumerate().for_each(|(i, digit)| words[i * S::LANES + lane] = digit);
        }
        self.file[usize::from(spare) * len..].copy_from_slice(&self.r_squared);
        self.run(&[Op::Mul(register, register, spare)]);
    }

    fn get(&mut self, register: Reg, lanes: usize) -> Vec<BigUint> {
        let (n, len, spare) = (self.n, self.layout.len, self.spare());
        self.register(spare).fill(spread::<S>(0));
        self.register(spare)[0] = spread::<S>(1);
        self.run(&[Op::Mul(spare, register, spare)]);
        let words: &[u64] = bytemuck::cast_slice(self.register(spare));
        let mut limbs = vec![0; len * S::BITS as usize / 64 + 2];
        let read = |lane: usize| {
            limbs.fill(0);
            for i in 0..len {
                let bit = i * S::BITS as usize;
                let shifted = u128::from(words[i * S::LANES + lane]) << (bit % 64);
                limbs[bit / 64] |= shifted as u64;
                limbs[bit / 64 + 1] |= (shifted >> 64) as u64;
            }
            let value = from_limbs(&limbs);
            if value < *n { value } else { value % n }
        };
        (0..lanes).map(read).collect()
    }

    fn run(&mut self, ops: &[Op]) {
        macro_rules! by_length {
            ($($len:literal)*) => {
                $(if const { $len <= unrolled_up_to::<S>() } && self.layout.len == $len {
                    return self.run_with_len::<$len>(ops);
                })*
            };
        }
        by_length!(2 3 4 5 6 7 8);
        // Twins have no other lengths.
        if const { S::LANES <= 8 } {
            self.run_with_len::<0>(ops);
        }
    }
}
