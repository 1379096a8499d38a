//! Registers of one lane, in whichever [`Ring`] suits the modulus.

use super::{Op, Reg, Registers};
use crate::arith::{Modulus, Ring, RingJob};
use num_bigint::BigUint;

pub(super) fn with_registers(modulus: &Modulus, job: &mut dyn FnMut(&mut dyn Registers)) {
    modulus.run(Job(job));
}

struct Job<'a>(&'a mut dyn FnMut(&mut dyn Registers));

impl RingJob for Job<'_> {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) {
        (self.0)(&mut Single { ring, file: Vec::new(), result: ring.small(0) });
    }
}

struct Single<'a, R: Ring> {
    ring: &'a R,
    file: Vec<R::Elem>,
    /// Where a result grows while its operands are still needed.
    result: R::Elem,
}

impl<R: Ring> Registers for Single<'_, R> {
    fn reserve(&mut self, count: usize) {
        while self.file.len() < count {
            self.file.push(self.result.clone());
        }
    }

    fn set(&mut self, register: Reg, value: &dyn Fn(usize) -> BigUint) {
        self.file[usize::from(register)] = self.ring.encode(&value(0));
    }

    fn get(&mut self, register: Reg, _: usize) -> Vec<BigUint> {
        vec![self.ring.decode(&self.file[usize::from(register)])]
    }

    fn run(&mut self, ops: &[Op]) {
        let Self { ring, file, result } = self;
        let at = usize::from;
        for &op in ops {
            let (Op::Mul(to, a, _)
            | Op::Square(to, a)
            | Op::Add(to, a, _)
            | Op::Sub(to, a, _)
            | Op::AddSub(to, _, a, _)
            | Op::Move(to, a)) = op;
            result.clone_from(&file[at(a)]);
            match op {
                Op::Mul(.., b) => ring.mul(result, &file[at(b)]),
                Op::Square(..) => ring.square(result),
                Op::Add(.., b) | Op::AddSub(.., b) => ring.add(result, &file[at(b)]),
                Op::Sub(.., b) => ring.sub(result, &file[at(b)]),
                Op::Move(..) => {}
            }
            if let Op::AddSub(_, second, _, b) = op {
                let mut difference = file[at(a)].clone();
                ring.sub(&mut difference, &file[at(b)]);
                file[at(second)] = difference;
            }
            std::mem::swap(&mut file[at(to)], result);
        }
    }
}
