//! The same computation on several residues modulo one n, each in a lane of a vector.
//!
//! A method writes its formulas as short lists of [`Op`]s on numbered registers, and a [`Machine`]
//! carries them out. The method is thus compiled once, whatever the instruction set and the length
//! of n. Where vectors do not pay, the machine has a single lane on a [`Ring`](super::Ring).

mod layout;
pub(crate) mod pairing;
mod product;
mod reduce;
mod single;
mod twin;
mod vector;

use super::{Modulus, Stopped, poll_interval};
use layout::Layout;
use num_bigint::BigUint;

/// The number of a register.
pub(crate) type Reg = u16;

/// An operation on registers. Results come first, and may overwrite operands.
///
/// With more than one lane, sums and differences are left unreduced: they may be multiplied,
/// squared, copied and read, but not added or subtracted again.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Mul(Reg, Reg, Reg),
    Square(Reg, Reg),
    Add(Reg, Reg, Reg),
    Sub(Reg, Reg, Reg),
    /// The sum and the difference of the same two operands.
    AddSub(Reg, Reg, Reg, Reg),
    Move(Reg, Reg),
}

/// A representation of the registers.
trait Registers {
    fn reserve(&mut self, count: usize);
    fn set(&mut self, register: Reg, value: &dyn Fn(usize) -> BigUint);
    fn get(&mut self, register: Reg, lanes: usize) -> Vec<BigUint>;
    fn run(&mut self, ops: &[Op]);
}

/// Registers that each hold a residue modulo an odd `n > 1` in every lane.
pub(crate) struct Machine<'a> {
    registers: &'a mut dyn Registers,
    stop: &'a dyn Fn() -> bool,
    interval: usize,
    unpolled: usize,
}

/// How many lanes [`with_machine`] gives when `wanted` could be used.
pub(crate) fn lane_count(modulus: &Modulus, wanted: u64) -> usize {
    Layout::of(modulus, wanted).map_or(1, |layout| layout.lanes)
}

/// Runs `job` on the fastest machine for `wanted` computations. If that is 1, so is the lane count.
pub(crate) fn with_machine<T>(
    modulus: &Modulus,
    wanted: u64,
    stop: &dyn Fn() -> bool,
    job: impl FnOnce(&mut Machine) -> T,
) -> T {
    let interval = poll_interval(modulus.n.bits()) as usize;
    let (mut job, mut output) = (Some(job), None);
    let mut call = |registers: &mut dyn Registers| {
        output = job.take().map(|job| job(&mut Machine { registers, stop, interval, unpolled: 0 }));
    };
    match Layout::of(modulus, wanted) {
        Some(layout) => call(&mut *vector::registers(modulus, layout)),
        None => single::with_registers(modulus, &mut call),
    }
    output.expect("both arms call the job")
}

impl Machine<'_> {
    /// A gcd that obeys the machine's stop.
    pub(crate) fn gcd(&self, a: &BigUint, b: &BigUint) -> Result<BigUint, Stopped> {
        super::gcd_until(a, b, self.stop)
    }

    /// Makes the registers below `count` usable. Those in use keep their values.
    pub(crate) fn reserve(&mut self, count: Reg) {
        self.registers.reserve(count.into());
    }

    /// Gives each lane of `register` the value for its index.
    pub(crate) fn set(&mut self, register: Reg, value: &dyn Fn(usize) -> BigUint) {
        self.registers.set(register, value);
    }

    /// The least non-negative residues in the first `lanes` lanes.
    pub(crate) fn get(&mut self, register: Reg, lanes: usize) -> Vec<BigUint> {
        self.registers.get(register, lanes)
    }

    #[inline]
    pub(crate) fn run(&mut self, ops: &[Op]) -> Result<(), Stopped> {
        self.unpolled += ops.len();
        if self.unpolled >= self.interval {
            return self.run_polling(ops);
        }
        self.registers.run(ops);
        Ok(())
    }

    #[cold]
    fn run_polling(&mut self, ops: &[Op]) -> Result<(), Stopped> {
        self.unpolled = 0;
        for chunk in ops.chunks(self.interval) {
            if (self.stop)() {
                return Err(Stopped);
            }
            self.registers.run(chunk);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Op::*;
    use super::*;
    use crate::arith::{Isa, NEVER, Random};

    /// Holds every operation against num-bigint, and feeds unreduced results back in.
    fn check(n: &BigUint) {
        let mut random = Random::new(n.bits());
        let edges = [n - 1u8, BigUint::ZERO, 1u8.into(), n >> 1];
        let mut values = || -> Vec<_> {
            let pick = |word: u64| edges.get(word as usize % 8).cloned();
            (0..16).map(|_| pick(random.word()).unwrap_or_else(|| random.below(n))).collect()
        };
        for (isa, wanted) in Isa::all().into_iter().flat_map(|isa| [1, 8, 16].map(|wanted| (isa, wanted))) {
            with_machine(&Modulus::new(n, isa), wanted, NEVER, |machine| {
                let (mut a, mut b, lanes) = (values(), values(), lane_count(&Modulus::new(n, isa), wanted));
                machine.reserve(2);
                machine.set(0, &|lane| a[lane].clone());
                machine.set(1, &|lane| b[lane].clone());
                machine.reserve(5);
                for _ in 0..3 {
                    let ops = [Add(2, 0, 1), Sub(3, 1, 0), AddSub(0, 1, 0, 1), Mul(0, 0, 1), Square(3, 3)];
                    machine.run(&ops).unwrap();
                    machine.run(&[Move(4, 3), Mul(1, 2, 4)]).unwrap();
                    for (a, b) in a.iter_mut().zip(&mut b) {
                        let (sum, difference) = (&*a + &*b, &*a + n - &*b);
                        *a = &sum * &difference % n;
                        *b = &*a * difference % n;
                    }
                    assert_eq!(machine.get(0, lanes), a[..lanes], "modulo {n} with {isa:?}");
                    assert_eq!(machine.get(1, lanes), b[..lanes], "modulo {n} with {isa:?}");
                }
            });
        }
    }

    #[test]
    fn every_layout_agrees_with_num_bigint_at_the_edges_of_digits() {
        let mut random = Random::new(1);
        let digits = (1..=13).chain([23, 31, 49]);
        let edges = digits.flat_map(|len| [28 * len, 52 * len]).flat_map(|bits| [bits - 4, bits - 3, bits]);
        for bits in edges.chain([3, 512, 1024, 3500, 4096]) {
            let power = BigUint::from(1u8) << bits;
            [random.odd(bits), &power - 1u8, &power + 1u8, &power - 3u8].iter().for_each(check);
        }
    }

    #[test]
    fn the_longest_operands_do_not_overflow_a_column() {
        let power = |bits: u64| BigUint::from(1u8) << bits;
        for (folded, dense) in layout::MAX_FOLDED_BITS.into_iter().zip(layout::MAX_DENSE_BITS) {
            [power(folded - 1) - 1u8, power(folded - 1) + 1u8, power(dense) - 3u8].iter().for_each(check);
        }
        check(&((power(4096) + 1u8) / 114_689u32));
    }
}
