//! The numbers in a header, at their offsets in `nifti1.h` and `nifti2.h`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use epicycle_data::{Error, Result};

use super::source::Source;
use crate::file::fault;
use crate::matrix::Storage;

/// 4 GB of values: a head at a quarter of a millimetre.
const MOST_VOXELS: f64 = (1u64 << 30) as f64;

/// A field's offset and type in NIfTI-1, and in NIfTI-2.
#[derive(Clone, Copy)]
pub(super) struct Field([(usize, u16); 2]);

// The standard's codes for types.
const U8: u16 = 2;
const I16: u16 = 4;
const I32: u16 = 8;
const F32: u16 = 16;
const F64: u16 = 64;
const I8: u16 = 256;
const U16: u16 = 512;
const U32: u16 = 768;
const I64: u16 = 1024;
const U64: u16 = 1280;

impl Field {
    const DIM: Self = Self([(40, I16), (16, I64)]);
    const DATATYPE_BITPIX: Self = Self([(70, I16), (12, I16)]);
    const VOX_OFFSET: Self = Self([(108, F32), (168, I64)]);
    const SCL_SLOPE_INTER: Self = Self([(112, F32), (176, F64)]);
    pub(super) const PIXDIM: Self = Self([(76, F32), (104, F64)]);
    pub(super) const XYZT_UNITS: Self = Self([(123, U8), (500, I32)]);
    pub(super) const QFORM_SFORM_CODE: Self = Self([(252, I16), (344, I32)]);
    pub(super) const QUATERN_QOFFSET: Self = Self([(256, F32), (352, F64)]);
    pub(super) const SROW: Self = Self([(280, F32), (400, F64)]);
}

pub(super) struct Header {
    path: PathBuf,
    bytes: Vec<u8>,
    big_endian: bool,
    pub(super) is_version_2: bool,
}

impl Header {
    pub(super) fn read(source: &mut Source) -> Result<Self> {
        let path = source.path.clone();
        let other = |what: &str| {
            fault(&path, what).hint(
                "convert it to one `.nii` or `.nii.gz` file, as with `mri_convert x.mgz x.nii.gz`",
            )
        };
        let mut size = [0; 4];
        source.fill(&mut size)?;
        let (len, big_endian) = match (u32::from_le_bytes(size), u32::from_be_bytes(size)) {
            (len @ (348 | 540), _) => (len, false),
            (_, len @ (348 | 540)) => (len, true),
            _ => return Err(other("the file does not start as a NIfTI file does")),
        };
        let mut bytes = vec![0; len as usize];
        source.fill(&mut bytes[4..])?;
        let is_version_2 = len == 540;
        match &bytes[if is_version_2 { 4..12 } else { 344..348 }] {
            b"n+1\0" | b"n+2\0\r\n\x1a\n" => Ok(Self {
                path,
                bytes,
                big_endian,
                is_version_2,
            }),
            [b'n', b'i', ..] => Err(other("this is the header of a `.hdr` and `.img` pair")),
            _ => Err(other("this is an Analyze file, or a damaged NIfTI file")),
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// `N` numbers in a row. Integers that `f64` rounds are beyond every limit here.
    pub(super) fn get<const N: usize>(&self, field: Field) -> [f64; N] {
        let (at, datatype) = field.0[usize::from(self.is_version_2)];
        let storage = storage(datatype, self.big_endian).expect("fields have known types");
        let mut numbers = Vec::new();
        storage.decode(&self.bytes[at..][..N * storage.width], &mut numbers);
        std::array::from_fn(|i| numbers[i])
    }

    pub(super) fn shape(&self) -> Result<[usize; 3]> {
        let [rank, mut sizes @ ..] = self.get::<8>(Field::DIM);
        if !(1.0..=7.0).contains(&rank) {
            return Err(self.damaged("it has no valid number of dimensions"));
        }
        sizes[rank as usize..].fill(1.0);
        if sizes.iter().any(|&size| size < 1.0) {
            return Err(self.damaged("a dimension has no voxels"));
        }
        if sizes[3..].iter().any(|&size| size > 1.0) {
            return Err(fault(&self.path, "it holds several volumes, not one")
                .hint("save the one that you mean, as with `mri_convert --frame 0`"));
        }
        if sizes.iter().product::<f64>() > MOST_VOXELS {
            return Err(fault(&self.path, "its header claims more than 2³⁰ voxels")
                .hint("if that is so, crop or resample it; if not, copy it again"));
        }
        Ok([0, 1, 2].map(|axis| sizes[axis] as usize))
    }

    pub(super) fn storage(&self) -> Result<Storage> {
        let [datatype, bits] = self.get(Field::DATATYPE_BITPIX);
        let storage = storage(datatype as u16, self.big_endian).ok_or_else(|| {
            fault(
                &self.path,
                "its voxels are not integers or real numbers of up to 64 bits",
            )
            .hint(
                "save it with one integer or float in each voxel, not a colour or a complex number",
            )
        })?;
        if bits != 8.0 * storage.width as f64 {
            return Err(self.damaged("the voxels' size does not fit their type"));
        }
        Ok(storage)
    }

    /// The magnitude from which decoding to `f64` may already have rounded a voxel.
    pub(super) fn inexact_from(&self) -> Option<f64> {
        let [datatype] = self.get(Field::DATATYPE_BITPIX);
        matches!(datatype as u16, I64 | U64).then_some((1u64 << 53) as f64)
    }

    /// Where the voxels start.
    pub(super) fn offset(&self) -> Result<u64> {
        let [offset] = self.get(Field::VOX_OFFSET);
        // Four bytes after the header say whether extensions follow.
        if offset >= (self.bytes.len() + 4) as f64 && offset.fract() == 0.0 {
            Ok(offset as u64)
        } else {
            Err(self.damaged("it does not say where the voxels start"))
        }
    }

    /// The slope and intercept. Writers mark unscaled data by a slope of 0 or NaN.
    pub(super) fn scaling(&self) -> Result<Option<(f64, f64)>> {
        let [slope, intercept] = self.get(Field::SCL_SLOPE_INTER);
        if slope == 0.0 || slope.is_nan() {
            Ok(None)
        } else if slope.is_finite() && intercept.is_finite() {
            Ok(Some((slope, intercept)))
        } else {
            Err(self.damaged("the scaling of its values is not finite"))
        }
    }

    pub(super) fn damaged(&self, cause: impl Display) -> Error {
        fault(&self.path, format!("the header is damaged: {cause}")).hint("copy or export it again")
    }
}

/// `Storage` knows the same ten types by their codes in MAT files.
fn storage(datatype: u16, big_endian: bool) -> Option<Storage> {
    let code = match datatype {
        I8 => 1,
        U8 => 2,
        I16 => 3,
        U16 => 4,
        I32 => 5,
        U32 => 6,
        F32 => 7,
        F64 => 9,
        I64 => 12,
        U64 => 13,
        _ => return None,
    };
    Storage::new(code, big_endian)
}
