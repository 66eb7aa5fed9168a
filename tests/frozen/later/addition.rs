/// What the invented interface 1.1 adds to the end of `lib.rs`.
#[allow(unsafe_code, missing_docs)]
pub mod hint {
    use abi_stable::StableAbi;

    pub const NAME: &str = "invented-hint/1";

    #[repr(C)]
    #[derive(StableAbi)]
    pub struct Hint {
        pub improve: extern "C" fn(f64) -> f64,
    }

    /// A table with the same name and size, and another layout.
    pub mod draft {
        #[repr(C)]
        #[derive(abi_stable::StableAbi)]
        pub struct Hint {
            pub improve: u64,
        }
    }
}
