//! Typed indices, so that the compiler refuses the index of one table where that of another is meant.

/// Defines a 32-bit index. Its `Debug` shows the bare number.
macro_rules! define_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        #[allow(dead_code, reason = "only some ids are ever packed")]
        impl $name {
            #[inline(always)]
            pub(crate) const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline(always)]
            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }

            /// The id as a plain number, for packing it into a record or an action.
            #[inline(always)]
            pub(crate) const fn to_bits(self) -> u32 {
                self.0
            }

            #[inline(always)]
            pub(crate) const fn from_bits(bits: u32) -> Self {
                Self(bits)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}

pub(crate) use define_id;
