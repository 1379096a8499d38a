//! The choice of instruction set, made at run time.

/// Which kernels a computation may use. Results never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that the processor has: AVX-512 IFMA where present.
    #[default]
    Auto,
    /// Nothing beyond AVX2, FMA and BMI2, and those only where present.
    Portable,
}

#[cfg(target_arch = "x86_64")]
pulp::simd_type! {
    /// Proof that the processor has AVX2, FMA and BMI2.
    pub(crate) struct Avx2 {
        pub sse: "sse", pub sse2: "sse2", pub ssse3: "ssse3", pub sse4_1: "sse4.1", pub popcnt: "popcnt",
        pub avx: "avx", pub avx2: "avx2", pub fma: "fma", pub bmi1: "bmi1", pub bmi2: "bmi2",
        pub lzcnt: "lzcnt",
    }

    /// Proof that the processor has AVX-512 with IFMA.
    pub(crate) struct Avx512 {
        pub sse: "sse", pub sse2: "sse2", pub ssse3: "ssse3", pub sse4_1: "sse4.1", pub popcnt: "popcnt",
        pub avx: "avx", pub avx2: "avx2", pub fma: "fma", pub bmi1: "bmi1", pub bmi2: "bmi2",
        pub lzcnt: "lzcnt", pub avx512f: "avx512f", pub avx512dq: "avx512dq", pub avx512bw: "avx512bw",
        pub avx512vl: "avx512vl", pub avx512ifma: "avx512ifma",
    }
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Isa {
    /// The best instruction set that `backend` allows here.
    pub(crate) fn select(backend: Backend) -> Self {
        match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Auto if Avx512::is_available() => Avx512::try_new().map_or(Self::Baseline, Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            _ => Avx2::try_new().map_or(Self::Baseline, Self::Avx2),
            #[cfg(not(target_arch = "x86_64"))]
            _ => Self::Baseline,
        }
    }

    /// Whether this is the AVX-512 IFMA set.
    pub(crate) fn has_ifma(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Avx512(_));
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Every instruction set that this processor can run.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn all() -> Vec<Self> {
        let mut all = vec![Self::Baseline, Self::select(Backend::Portable), Self::select(Backend::Auto)];
        all.dedup_by_key(|isa| std::mem::discriminant(isa));
        all
    }
}
