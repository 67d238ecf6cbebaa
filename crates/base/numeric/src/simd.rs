//! Running ordinary loops with the machine's widest vectors.

use pulp::{Arch, Simd};

/// Compiles `work`, which must be marked `#[inline(always)]`, for each instruction set.
///
/// The `FnOnce` bound matters. A closure given straight to `dispatch` is called
/// through a shim that is not inlined, and silently gets the baseline set.
#[inline(always)]
pub fn vectorised(arch: Arch, work: impl FnOnce()) {
    arch.dispatch(work);
}

/// The same for one set. A kernel can thus be a function of its own, which has all
/// the registers to itself.
#[inline(always)]
pub fn within<S: Simd, T>(simd: S, work: impl FnOnce() -> T) -> T {
    simd.vectorize(work)
}

/// Every instruction set that this machine can run, for testing a kernel on each.
pub fn instruction_sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    [Arch::Scalar, Arch::new()]
        .into_iter()
        .chain(narrower)
        .collect()
}
