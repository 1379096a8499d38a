//! Two vectors that act as one of twice the lanes.
//!
//! A product of very few digits mostly waits for its own carries. A second one fills the gaps.

use crate::arith::simd::Simd;

#[derive(Clone, Copy, Debug)]
pub(super) struct Twin<S>(pub(super) S);

macro_rules! on_both {
    ($($name:ident($($vector:ident),* $(; $scalar:ident: $type:ty)?);)*) => {$(
        #[inline(always)]
        fn $name(self, $($vector: Self::V,)* $($scalar: $type)?) -> Self::V {
            [self.0.$name($($vector[0],)* $($scalar)?), self.0.$name($($vector[1],)* $($scalar)?)]
        }
    )*};
}

impl<S: Simd> Simd for Twin<S> {
    type V = [S::V; 2];
    const BITS: u32 = S::BITS;

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        self.0.enter(f)
    }

    on_both! {
        splat(; value: u64);
        add(a, b);
        sub(a, b);
        and(a, b);
        or(a, b);
        xor(a, b);
        shl(a; count: u32);
        shr(a; count: u32);
        mul_low(sum, a, b);
        mul_high(sum, a, b);
    }
}
