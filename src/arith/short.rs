//! One ring type for all the kernels on a fixed number of limbs.
//!
//! A multiplication of several limbs is a call anyway. Making it an indirect one costs next to
//! nothing, and every method is then compiled once instead of once for each kernel.

use super::Ring;
use num_bigint::BigUint;

/// Room for the residue of any such kernel: eight limbs and a flag.
pub(crate) type Words = [u64; 9];

/// A residue that fits into [`Words`].
pub(crate) trait Packed {
    fn unpack(words: &Words) -> Self;
    fn pack(self, words: &mut Words);
}

impl<const L: usize> Packed for [u64; L] {
    #[inline(always)]
    fn unpack(words: &Words) -> Self {
        std::array::from_fn(|i| words[i])
    }

    #[inline(always)]
    fn pack(self, words: &mut Words) {
        words[..L].copy_from_slice(&self);
    }
}

/// A kernel, working on [`Words`].
pub(crate) struct Packing<R>(pub(crate) R);

/// Any [`Packing`].
pub(crate) struct Short<'a>(pub(crate) &'a dyn Ring<Elem = Words>);

macro_rules! binary {
    (packed $($name:ident)*) => {$(
        fn $name(&self, a: &mut Words, b: &Words) {
            let mut x = Packed::unpack(a);
            self.0.$name(&mut x, &Packed::unpack(b));
            x.pack(a);
        }
    )*};
    (forwarded $($name:ident)*) => {$(
        #[inline]
        fn $name(&self, a: &mut Words, b: &Words) {
            self.0.$name(a, b);
        }
    )*};
}

impl<R: Ring<Elem: Packed>> Ring for Packing<R> {
    type Elem = Words;

    binary!(packed add sub mul);

    fn modulus(&self) -> &BigUint {
        self.0.modulus()
    }

    fn encode(&self, value: &BigUint) -> Words {
        let mut words = Words::default();
        self.0.encode(value).pack(&mut words);
        words
    }

    fn decode(&self, a: &Words) -> BigUint {
        self.0.decode(&Packed::unpack(a))
    }

    fn square(&self, a: &mut Words) {
        self.square_times(a, 1);
    }

    #[inline(never)]
    fn square_times(&self, a: &mut Words, count: u64) {
        let mut x = Packed::unpack(a);
        for _ in 0..count {
            self.0.square(&mut x);
        }
        x.pack(a);
    }
}

impl Ring for Short<'_> {
    type Elem = Words;

    binary!(forwarded add sub mul);

    fn modulus(&self) -> &BigUint {
        self.0.modulus()
    }

    fn encode(&self, value: &BigUint) -> Words {
        self.0.encode(value)
    }

    fn decode(&self, a: &Words) -> BigUint {
        self.0.decode(a)
    }

    #[inline]
    fn square(&self, a: &mut Words) {
        self.0.square_times(a, 1);
    }

    #[inline]
    fn square_times(&self, a: &mut Words, count: u64) {
        self.0.square_times(a, count);
    }
}
