"""Writes the binary files that the tests read, with NumPy, SciPy and h5py.

They are committed, so that the tests need only the .NET SDK. Every file holds
the same batch of five 3 x 3 matrices, whose amplitudes are small whole numbers
and so are exact in every type. Run it again after changing it:

    python3 tests/make_fixtures.py tests/FastRate.Tests/Fixtures
"""

import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse

# The tests compute the same formula.
AMPLITUDES = np.fromfunction(
    lambda n, k, t: (7 * n + 5 * k + 2 * t + n * k * t) % 11 + 4 * (k == t),
    (5, 3, 3))
GAINS = AMPLITUDES ** 2
COMPLEX = AMPLITUDES * 1j ** np.arange(45).reshape(5, 3, 3)
BATCH_LAST = GAINS.transpose(1, 2, 0)


def write_numpy(folder: Path) -> None:
    arrays = {
        "plain": GAINS,
        "fortran": np.asfortranarray(GAINS),
        "last": np.ascontiguousarray(BATCH_LAST),
        "last-fortran": np.asfortranarray(BATCH_LAST),
        "big-endian": GAINS.astype(">f8"),
        "float32": GAINS.astype("f4"),
        "int16": GAINS.astype(">i2"),
        "uint8": GAINS.astype("u1"),
        "complex": COMPLEX,
        "complex64": COMPLEX.astype(">c8"),
        "transmitter-amplitude": -AMPLITUDES.transpose(0, 2, 1),
        "cube": GAINS[:3],
        "pickle": GAINS.astype(object),
    }
    with np.errstate(divide="ignore"):
        arrays["db"] = 10 * np.log10(GAINS)
        arrays["loss-db"] = -10 * np.log10(GAINS)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
    np.savez(folder / "plain.npz", gains=GAINS, noise=0.1, note="text")
    np.savez_compressed(folder / "two.npz", train=GAINS + 1, test=GAINS)


def write_matlab(folder: Path) -> None:
    def save(name: str, content: dict[str, Any], **options: Any) -> None:
        scipy.io.savemat(folder / f"{name}.mat", content, **options)

    save("last", {"H": BATCH_LAST, "noise": 0.1, "note": "text"})
    save("first-compressed", {"H": GAINS}, do_compression=True)
    save("complex", {"H": COMPLEX.transpose(1, 2, 0)}, do_compression=True)
    save("single", {"H": BATCH_LAST.astype("f4")})
    save("sparse", {"H": scipy.sparse.csc_matrix(GAINS[0])})
    save("struct", {"s": {"H": GAINS}})
    save("version4", {"H": GAINS[0]}, format="4")
    write_big_endian_matlab(folder / "big-endian-bytes.mat")


def write_big_endian_matlab(path: Path) -> None:
    """Doubles stored as bytes, which MATLAB writes and SciPy only reads."""
    def element(kind: int, content: bytes) -> bytes:
        tag = np.array([kind, len(content)], ">u4").tobytes()
        return tag + content + bytes(-len(content) % 8)

    matrix = (element(6, np.array([6, 0], ">u4").tobytes())
              + element(5, np.array(BATCH_LAST.shape, ">i4").tobytes())
              + b"\0\1\0\1H\0\0\0"
              + element(2, BATCH_LAST.astype("u1").tobytes("F")))
    header = b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + b"\1\0MI"
    path.write_bytes(header + element(14, matrix))
    assert (scipy.io.loadmat(path)["H"] == BATCH_LAST).all()


def write_hdf5(folder: Path) -> None:
    def save(name: str, array: Any, path: str = "H", **options: Any) -> None:
        with h5py.File(folder / f"{name}.h5", "w") as file:
            file.create_dataset(path, data=array, track_times=False, **options)

    save("plain", GAINS)
    save("group-chunks-float32", GAINS.astype("f4"), "input/channels",
         chunks=(2, 3, 2), compression="gzip", shuffle=True)
    save("last", BATCH_LAST, chunks=(3, 3, 2), fletcher32=True)
    save("complex", COMPLEX)
    save("complex64", COMPLEX.astype("c8"))
    save("big-endian", GAINS.astype(">f8"))
    save("int32", GAINS.astype("i4"))


def write_matlab_73(folder: Path) -> None:
    """HDF5 behind MATLAB's header, with the axes in reverse."""
    pairs = np.zeros(GAINS.T.shape, [("real", "f8"), ("imag", "f8")])
    pairs["real"], pairs["imag"] = COMPLEX.T.real, COMPLEX.T.imag
    sparse = scipy.sparse.csc_matrix(GAINS[0])
    arrays = {"v73": BATCH_LAST.T, "v73-complex": pairs, "v73-sparse": None}
    for name, array in arrays.items():
        path = folder / f"{name}.mat"
        with h5py.File(path, "w", userblock_size=512) as file:
            if array is None:
                item = file.create_group("H")
                item.attrs["MATLAB_sparse"] = np.uint64(3)
                item["data"] = sparse.data
                item["ir"] = sparse.indices.astype("u8")
                item["jc"] = sparse.indptr.astype("u8")
            else:
                item = file.create_dataset("H", data=array, compression="gzip")
            item.attrs["MATLAB_class"] = np.bytes_("double")
        with open(path, "r+b") as raw:
            raw.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


if __name__ == "__main__":
    for write in (write_numpy, write_matlab, write_hdf5, write_matlab_73):
        write(Path(sys.argv[1]))
