//! Asks a Windows laptop with two GPUs for the fast one.

/// Exports the two variables that NVIDIA's and AMD's drivers look for in an executable.
///
/// Rust exports nothing from an executable, so the linker is told through `.drectve`, which both
/// Microsoft's and MinGW's read. It is a macro because a linker may leave out a library's objects.
#[macro_export]
macro_rules! ask_for_fast_gpu {
    () => {
        $crate::ask_for_fast_gpu!("NvOptimusEnablement");
        $crate::ask_for_fast_gpu!("AmdPowerXpressRequestHighPerformance");
    };
    ($name:literal) => {
        #[cfg(all(windows, target_arch = "x86_64"))]
        ::std::arch::global_asm!(
            ".section .rdata,\"dr\"",
            ".balign 4",
            concat!(".globl ", $name),
            concat!($name, ": .long 1"),
            ".section .drectve,\"yn\"",
            concat!(".ascii \" -export:", $name, ",data\""),
            ".text",
        );
    };
}
