//! Running ordinary loops with the machine's widest vectors.

use pulp::Arch;

/// Compiles `work`, which must be marked `#[inline(always)]`, for each instruction set.
///
/// The `FnOnce` bound matters. A closure given straight to `dispatch` is called
/// through a shim that is not inlined, and silently gets the baseline set.
#[inline(always)]
pub fn vectorised(arch: Arch, work: impl FnOnce()) {
    arch.dispatch(work);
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
