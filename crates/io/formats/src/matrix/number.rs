//! The types that numbers are stored as, which may be narrower than their class.

/// A storage type and byte order.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// Little-endian float32.
    pub(crate) const SINGLE: Self = Self {
        code: 7,
        big_endian: false,
        width: 4,
    };

    /// From the code of a type in MAT v5 files.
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

    /// From NumPy's letter for a type (`i`, `u` or `f`) and its bytes.
    pub(crate) fn of(kind: char, width: usize, big_endian: bool) -> Option<Self> {
        let code = match (kind, width) {
            ('i', 1) => 1,
            ('u', 1) => 2,
            ('i', 2) => 3,
            ('u', 2) => 4,
            ('i', 4) => 5,
            ('u', 4) => 6,
            ('f', 4) => 7,
            ('f', 8) => 9,
            ('i', 8) => 12,
            ('u', 8) => 13,
            _ => return None,
        };
        Self::new(code, big_endian)
    }

    /// MATLAB's name for the type.
    pub(crate) fn class(self) -> &'static str {
        match self.code {
            1 => "int8",
            2 => "uint8",
            3 => "int16",
            4 => "uint16",
            5 => "int32",
            6 => "uint32",
            7 => "single",
            9 => "double",
            12 => "int64",
            _ => "uint64",
        }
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

/// Fills `out` with every `stride`th number, times `scale`.
pub(crate) struct Strided<'a> {
    pub(crate) stride: usize,
    pub(crate) scale: f64,
    pub(crate) out: &'a mut [f32],
}

impl Kernel for Strided<'_> {
    fn run<const WIDTH: usize>(self, cells: &[[u8; WIDTH]], value: impl Fn([u8; WIDTH]) -> f64) {
        let Self { stride, scale, out } = self;
        let put = |(out, &cell): (&mut f32, _)| *out = (value(cell) * scale) as f32;
        // Only the first form is vectorised.
        if stride == 1 {
            out.iter_mut().zip(cells).for_each(put);
        } else {
            out.iter_mut()
                .zip(cells.iter().step_by(stride))
                .for_each(put);
        }
    }
}
