//! The types that numbers are stored as, which may be narrower than their class.

/// A storage type and byte order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Storage {
    code: u32,
    big_endian: bool,
    pub(crate) width: usize,
}

/// A loop over stored numbers, compiled once for each type so that the
/// conversion inlines.
pub(crate) trait Kernel {
    fn run<const WIDTH: usize>(self, cells: &[[u8; WIDTH]], value: impl Fn([u8; WIDTH]) -> f64);
}

impl Storage {
    pub(crate) fn new(code: u32, big_endian: bool) -> Option<Self> {
        let width = match code {
            1 | 2 => 1,
            3 | 4 => 2,
            5..=7 => 4,
            9 | 12 | 13 => 8,
            _ => return None,
        };
        Some(Self {
            code,
            big_endian,
            width,
        })
    }

    pub(crate) fn decode(self, bytes: &[u8], kernel: impl Kernel) {
        macro_rules! run {
            ($type:ty) => {
                if self.big_endian {
                    kernel.run(bytes.as_chunks().0, |cell| {
                        <$type>::from_be_bytes(cell) as f64
                    })
                } else {
                    kernel.run(bytes.as_chunks().0, |cell| {
                        <$type>::from_le_bytes(cell) as f64
                    })
                }
            };
        }
        match self.code {
            1 => run!(i8),
            2 => run!(u8),
            3 => run!(i16),
            4 => run!(u16),
            5 => run!(i32),
            6 => run!(u32),
            7 => run!(f32),
            9 => run!(f64),
            12 => run!(i64),
            _ => run!(u64),
        }
    }
}

/// Appends every number.
impl Kernel for &mut Vec<f64> {
    fn run<const WIDTH: usize>(self, cells: &[[u8; WIDTH]], value: impl Fn([u8; WIDTH]) -> f64) {
        self.extend(cells.iter().map(|&cell| value(cell)));
    }
}
