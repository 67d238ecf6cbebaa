"""Write NIfTI files with nibabel, and what it reads back, for crates/io/formats.

    python scripts/reference/formats_nifti.py

Each line of `nibabel.txt` is a file's name, its shape, its affine in mm row by
row, and its values with the last index running fastest.
"""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
FOLDER = Path(__file__).resolve().parents[2] / "crates/io/formats/tests/data/nifti"
TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]
MM = {"unknown": 1.0, "mm": 1.0, "meter": 1e3, "micron": 1e-3}
# FreeSurfer's orientation, whose quaternion is a half turn.
CONFORMED = np.array(
    [[-1.0, 0, 0, 128], [0, 0, 1, -128], [0, -1, 0, 128], [0, 0, 0, 1]]
)


def oblique(rng: np.random.Generator) -> Array:
    """Draw a rotation with unequal voxel sizes, of either handedness."""
    affine = np.eye(4)
    sizes = rng.uniform(0.5, 3, 3) * rng.choice([-1, 1], 3)
    affine[:3, :3] = Rotation.from_rotvec(rng.normal(size=3)).as_matrix() * sizes
    affine[:3, 3] = rng.uniform(-100, 100, 3)
    return affine


def voxels(kind: str, rng: np.random.Generator) -> NDArray[Any]:
    """Draw values that fill the type, as far as float32 holds whole numbers."""
    if kind.startswith("f"):
        values = rng.normal(size=(2, 3, 4)).astype(kind)
        values[1, 2, 0] = np.nan
        return values
    limits = np.iinfo(np.dtype(kind))
    low, high = max(limits.min, -(2**24)), min(limits.max, 2**24)
    return rng.integers(low, high, (2, 3, 4), endpoint=True).astype(kind)


def write(index: int, rng: np.random.Generator) -> Path:
    """Write each type in both versions, varying everything else along the way."""
    kind, second = TYPES[index % 10], index >= 10
    order = "<>"[(index + second) % 2]
    cls: Any = nib.Nifti2Image if second else nib.Nifti1Image
    data = voxels(kind, rng)
    scaled = index in (1, 2, 13)
    if scaled:
        data = rng.normal(40, 9, data.shape)
    if index % 7 == 3:
        data = data[..., None]
    image = cls(data, None, cls.header_class(endianness=order), dtype=order + kind)
    image.set_qform(CONFORMED if index in (3, 12) else oblique(rng), code=1)
    if index % 3:
        sheared = oblique(rng)
        sheared[0, 1] += 0.2
        image.set_sform(sheared, code=2)
    image.header.set_xyzt_units(list(MM)[index % 4], "sec")
    image.header["descrip"] = image.header["aux_file"] = b"Jane Doe"
    if index % 5 == 4:
        image.header.extensions.append(nib.nifti1.Nifti1Extension(6, b"Jane Doe"))
    end = {"<": "little", ">": "big"}[order]
    suffix = ".nii.gz" if index % 4 > 1 else ".nii"
    path = FOLDER / f"v{1 + second}-{kind}-{end}{'-scaled' * scaled}{suffix}"
    nib.save(image, path)
    return path


def describe(path: Path) -> str:
    """Read a file back."""
    image: Any = nib.load(path)
    affine = image.affine.copy()
    affine[:3] *= MM[image.header.get_xyzt_units()[0]]
    numbers = [*image.shape[:3], *affine.ravel(), *image.get_fdata().ravel()]
    return " ".join([path.name, *(repr(float(x)) for x in numbers)]) + "\n"


def main() -> None:
    """Write every file, and the list of their contents."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(0)
    lines = [describe(write(index, rng)) for index in range(20)]
    (FOLDER / "nibabel.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
