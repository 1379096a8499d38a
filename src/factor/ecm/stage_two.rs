//! The second stage: is the order of the point Q that the first stage left a prime up to B2?
//!
//! If it is `m D ± j` modulo p, then `m D Q` and `j Q` have the same x there. The X of all these
//! points are brought to a common denominator, which needs no inversion, and then each comparison
//! costs one product.

use super::chain::Group;
use super::curve::{Curves, FREE, ONE, Point, U, V, Watch};
use crate::arith::Stopped;
use crate::arith::lanes::Op::{Move, Mul};
use crate::arith::lanes::pairing::{Accumulator, Plan};
use crate::arith::lanes::{Machine, Reg};

const PRODUCTS: [Reg; 2] = [FREE, FREE + 1];
/// The common denominator: the product of every Z so far.
const COMMON: Reg = FREE + 2;
const FIRST_BABY: Reg = FREE + 3;

/// Points on their way to the common denominator, with X and Z in two runs of registers.
struct Fractions {
    x: Reg,
    z: Reg,
    len: Reg,
}

impl Fractions {
    /// Adds a point, whose X takes on the denominators before it.
    fn push(&mut self, machine: &mut Machine, point: Point) -> Result<(), Stopped> {
        let (x, z) = (self.x + self.len, self.z + self.len);
        self.len += 1;
        machine.run(&[Mul(x, point.x(), COMMON), Move(z, point.z()), Mul(COMMON, COMMON, z)])
    }

    /// Gives each X the denominators after it, and leaves the product of all in U.
    fn finish(&self, machine: &mut Machine) -> Result<(), Stopped> {
        machine.run(&[Move(U, ONE)])?;
        (0..self.len)
            .rev()
            .try_for_each(|i| machine.run(&[Mul(self.x + i, self.x + i, U), Mul(U, U, self.z + i)]))
    }
}

impl Curves<'_, '_> {
    /// Returns a register that is 0 modulo each prime at which the plan covers the order of `q`.
    pub(super) fn stage_two(&mut self, q: Point, plan: &Plan, mut watch: Watch) -> Result<Reg, Stopped> {
        let (babies, giants) = (plan.babies.len() as Reg, plan.block_len as Reg);
        let first_giant = FIRST_BABY + babies;
        self.machine.reserve(first_giant + babies.max(2 * giants));
        self.machine.run(&[Move(PRODUCTS[0], ONE), Move(PRODUCTS[1], ONE), Move(COMMON, ONE)])?;
        self.baby_steps(q, plan, Fractions { x: FIRST_BABY, z: first_giant, len: 0 })?;

        let accumulator = Accumulator { products: PRODUCTS, differences: [U, V], first_baby: FIRST_BABY };
        let gather = [Mul(U, PRODUCTS[0], PRODUCTS[1]), Mul(U, U, COMMON)];
        let [stride, _] = self.ladder(q, plan.stride)?;
        let [mut giant, mut next] = self.ladder(stride, plan.first_giant)?;
        for block in plan.blocks() {
            let mut fractions = Fractions { x: first_giant, z: first_giant + giants, len: 0 };
            for _ in 0..block.len() {
                fractions.push(self.machine, giant)?;
                self.keep([giant, next, stride]);
                (giant, next) = (next, self.add(next, stride, giant)?);
            }
            fractions.finish(self.machine)?;
            (FIRST_BABY..first_giant).try_for_each(|baby| self.machine.run(&[Mul(baby, baby, U)]))?;
            for (row, giant) in block.iter().zip(first_giant..) {
                for part in row.chunks(if watch.is_some() { 8 } else { usize::MAX }) {
                    accumulator.multiply_differences(self.machine, giant, part)?;
                    if let Some(watch) = &mut watch {
                        self.machine.run(&gather)?;
                        if watch(self.machine, U) {
                            return Ok(U);
                        }
                    }
                }
            }
        }
        self.machine.run(&gather)?;
        Ok(U)
    }

    /// Walks through the multiples `±1 mod 6` of `q`, and keeps those that the plan wants.
    fn baby_steps(&mut self, q: Point, plan: &Plan, mut fractions: Fractions) -> Result<(), Stopped> {
        let [five, six] = self.ladder(q, 5)?;
        self.pin(&[q, six]);
        // The multiples j - 6, the one between, j, and the one after it. Signs do not matter.
        let (mut j, mut points) = (1, [five, q, q, five]);
        for &wanted in &plan.babies {
            while j < wanted {
                let [before, between, current, after] = points;
                points = [between, current, after, self.add(current, six, before)?];
                self.pin(&[q, six, between]);
                self.keep([current, after, points[3]]);
                j += if j % 6 == 1 { 4 } else { 2 };
            }
            fractions.push(self.machine, points[2])?;
        }
        self.pin(&[]);
        fractions.finish(self.machine)
    }
}
