"""Write the MAT v4 and v7.3, EEGLAB, FieldTrip, HDF5 and NPY test files of crates/io/formats.

Every signal is `wave`, which the Rust tests compute again. Run it from anywhere:

    python scripts/reference/formats_arrays.py
"""

from typing import Any

import h5py
import hdf5plugin
import numpy as np
from formats import FOLDER, variables, wave
from formats_writers import Cut, cells, eeglab_fields, save_mat
from numpy.typing import NDArray

FILTERS: dict[str, Any] = {
    "plain": {},
    "gzip": {"compression": "gzip", "shuffle": True, "fletcher32": True},
    "lzf": {"compression": "lzf"},
    "lz4": hdf5plugin.LZ4(nbytes=1000),
    "zstd": hdf5plugin.Zstd(),
    "blosc_lz": hdf5plugin.Blosc("blosclz", shuffle=0),
    "blosc_lz4hc": hdf5plugin.Blosc("lz4hc"),
    "blosc_zlib_bits": hdf5plugin.Blosc("zlib", shuffle=2),
    "blosc_zstd": hdf5plugin.Blosc("zstd"),
    "blosc_copy": hdf5plugin.Blosc(clevel=0),
    "blosc2_lz4hc": hdf5plugin.Blosc2("lz4hc"),
    "blosc2_lz_bits": hdf5plugin.Blosc2("blosclz", filters=2),
    "bzip2": hdf5plugin.BZip2(),
}


def structs(fields: list[str], rows: list[tuple[Any, ...]]) -> NDArray[Any]:
    """Return a row that MATLAB loads as a struct array."""
    return np.array([rows], dtype=[(field, object) for field in fields])


def write_eeglab(version: str) -> None:
    """Write a set with boundaries and an artefact, and one of four epochs."""
    fields = eeglab_fields(Cut(wave(3, 1000).astype(np.float32))) | {"srate": 100.0}
    fields["chanlocs"] = structs(
        ["labels", "type"], [("G1", "ECOG"), ("G2", "ECOG"), ("X", "EMG")]
    )
    events = [
        ("boundary", 0.5, 70.0),
        ("boundary", 200.5, 300.0),
        (7.0, 301.0, 0.0),
        ("boundary", 500.5, np.nan),
        ("BAD_pop", 701.0, 50.0),
    ]
    marked = fields | {"event": structs(["type", "latency", "duration"], events)}
    save_mat(FOLDER / f"boundaries-v{version}.set", {"EEG": marked}, version)
    epochs = fields | {
        "data": np.reshape(fields["data"], (3, 250, 4), order="F"),
        "pnts": 250.0,
        "trials": 4.0,
    }
    # What a list of dictionaries becomes.
    epochs["chanlocs"] = cells([{"labels": name} for name in "ABC"])
    save_mat(FOLDER / f"epochs-v{version}.set", epochs, version)


def write_fieldtrip(version: str) -> None:
    """Write 60 samples at 10 Hz as trials that are placed in each way, or in none."""
    signal, times = wave(2, 60), np.arange(20.0)[None] / 10
    label = cells(["A", "B"]).T
    trials = {
        "label": label,
        "fsample": 10.0,
        "trial": cells(np.split(signal, 3, axis=1)),
    }
    header = {
        "label": cells(["B", "A"]),
        "chantype": cells(["ecg", "seeg"]),
        "chanunit": cells(["uV", "mV"]),
    }
    loose = trials | {"time": cells([times - 1] * 3)}
    jumping = np.hstack([times, times + 2, times + 9])
    structures = {
        "counted": loose
        | {"sampleinfo": np.array([[11.0, 30], [26, 45], [101, 120]]), "hdr": header},
        "timed": trials | {"time": cells([times, times + 2, times + 9])},
        "loose": loose,
        "jumping": {
            "label": label,
            "fsample": 10.0,
            "trial": cells([signal]),
            "time": cells([jumping]),
        },
    }
    save_mat(FOLDER / f"fieldtrip-v{version}.mat", structures, version)


def write_filters() -> None:
    """Write one signal through every filter that is read, and one that is not."""
    signal = np.round(wave(3, 700) / 8).astype(np.float32)
    # Runs of one value take paths of their own through Blosc2.
    signal[:, 300:600] = 0
    with h5py.File(FOLDER / "filters.h5", "w", libver="latest") as file:
        for name, options in FILTERS.items():
            file.create_dataset(name, data=signal, chunks=(2, 296), **options)
        file.create_dataset(
            "blosc2_zeros", data=signal, chunks=(3, 300), **hdf5plugin.Blosc2("zstd")
        )
        # As in SWEC's parts, the size of a chunk takes three bytes.
        long = {"chunks": (3, 92160), "maxshape": (3, None)} | dict(
            hdf5plugin.Blosc("lz4hc")
        )
        file.create_dataset("long_chunks", data=signal, **long)
        file.create_dataset(
            "tall", data=signal.T.astype(">i2"), chunks=(64, 2), compression="gzip"
        )
        file.create_dataset("holed", (3, 700), "f4", chunks=(3, 350))[:, :350] = signal[
            :, :350
        ]
        file.create_dataset("unwritten", (3, 10**14), "f4", chunks=(3, 100))
        file["own/signal"] = signal
        file["own/signal"].attrs["fs"] = 50
        file["own/labels"] = ["A", "EKG", "Cµ"]
        file.attrs["sampling_rate"] = 100.0


def write_swec() -> None:
    """Write three parts at 10 Hz, and a total that maps them and lists two seizures."""
    folder, signal, edges = (
        FOLDER / "ID07",
        wave(3, 300).astype(np.float32),
        [0, 120, 250, 300],
    )
    folder.mkdir(exist_ok=True)
    names = [f"ID07_part_{number}.h5" for number in [1, 2, 3]]
    attributes = {"patient": "ID07", "channels": 3, "sampling_rate": 10}
    layout = h5py.VirtualLayout(signal.shape, signal.dtype)
    for name, start, end in zip(names, edges, edges[1:], strict=False):
        with h5py.File(folder / name, "w") as file:
            file.attrs.update(attributes)
            part = signal[:, start:end]
            file.create_dataset(
                "data/ieeg", data=part, chunks=(3, 50), **hdf5plugin.Blosc("lz4hc")
            )
            layout[:, start:end] = h5py.VirtualSource(name, "data/ieeg", part.shape)
    with h5py.File(folder / "ID07_total.h5", "w") as file:
        file.attrs.update(attributes)
        file.create_group("data").create_virtual_dataset("ieeg", layout)
        file["data/seizures"] = np.array(
            [[(2, 4.5)], [(26, 28)]], [("onsets", "f8"), ("offsets", "f8")]
        )
        file["info/files"] = np.array(names, "S")


def main() -> None:
    """Write them all."""
    everything = variables()
    plain = {name: everything[name] for name in ["wide", "tall", "counts", "complex"]}
    save_mat(
        FOLDER / "scipy-v4.mat",
        plain | {"fs": 50.0, "names": np.array(["Fp1", "Cz", "O2"])},
        "4",
    )
    del everything["sparse"]
    everything["names"] = cells(list(map(str, everything["names"])))
    save_mat(FOLDER / "hdf5storage.mat", everything, "7.3")
    for version in ["7", "7.3"]:
        write_eeglab(version)
        write_fieldtrip(version)
    write_filters()
    write_swec()
    np.save(
        FOLDER / "wide-fortran-big.npy", np.asfortranarray(wave(3, 100)).astype(">f8")
    )
    np.save(
        FOLDER / "tall-int16.npy",
        np.ascontiguousarray(np.round(wave(3, 100).T), np.int16),
    )
    np.save(FOLDER / "cube.npy", np.arange(24.0).reshape(2, 3, 4))
    np.save(
        FOLDER / "table.npy",
        np.array([(1.5, "Cµ"), (np.nan, "007")], [("x", "f8"), ("name", "U3")]),
    )


if __name__ == "__main__":
    main()
