"""Writes the binary files that the tests read, with their usual writers.

They are committed, so that the tests need only the .NET SDK. Every file holds
the same batch of five 3 x 3 matrices, whose amplitudes are small whole numbers
and so are exact in every type. Run it again after changing it:

    python3 tests/make_fixtures.py tests/FastRate.Tests/Fixtures

It needs NumPy, SciPy, h5py, openpyxl and Octave.
"""

import pickle
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import openpyxl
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
        "flat-rows": GAINS.reshape(5, 9),
        "stacked": GAINS.reshape(15, 3),
        "pickle": GAINS.astype(object),
    }
    with np.errstate(divide="ignore"):
        arrays["db"] = 10 * np.log10(GAINS)
        arrays["loss-db"] = -10 * np.log10(GAINS)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
    np.savez(folder / "plain.npz", gains=GAINS, noise=0.1, note="text")
    np.savez(folder / "fields.npz", H=GAINS, weights=GAINS[:, 0] + 1,
             sigma=np.arange(1, 6).reshape(5, 1), pmax=[1, 2, 3])
    with zipfile.ZipFile(folder / "tensor.pt", "w") as archive:
        archive.writestr("tensor/data.pkl", pickle.dumps(GAINS.tolist()))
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
    save("beside", {"d": GAINS[0] + 1, "ch": {"in": {"G": BATCH_LAST}}})
    save("flat-columns", {"X": GAINS.transpose(2, 1, 0).reshape(9, 5)})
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
        whole = {key: options.pop(key, None)
                 for key in ("libver", "userblock_size")}
        with h5py.File(folder / f"{name}.h5", "w", **whole) as file:
            file.create_dataset(path, data=array, track_times=False, **options)

    save("plain", GAINS)
    save("group-chunks-float32", GAINS.astype("f4"), "input/channels",
         chunks=(2, 3, 2), compression="gzip", shuffle=True)
    save("last", BATCH_LAST, chunks=(3, 3, 2), fletcher32=True)
    save("complex", COMPLEX)
    save("complex64", COMPLEX.astype("c8"))
    save("big-endian", GAINS.astype(">f8"))
    save("int32", GAINS.astype("i4"))
    save("lzf", GAINS, compression="lzf")
    save("user-block", GAINS, userblock_size=1024)
    for name, largest in (("roomy", (9, 8, 7)), ("growing", (5, 5, None))):
        save(name, GAINS, libver="v110", chunks=(2, 2, 2), maxshape=largest)


def write_workbook(folder: Path) -> None:
    book = openpyxl.Workbook()
    book.active.append(["Gains"])
    for row in GAINS.reshape(15, 3):
        book.active.append(row.tolist())
    book.save(folder / "stacked.xlsx")


def write_octave(folder: Path) -> None:
    subprocess.run(["octave", "--quiet", "--eval", """
        load last.mat; s.H = H;
        save_header_format_string('# Created by Octave');
        save octave-text.mat H noise note; save octave-text-struct.mat s;
        save -hdf5 octave.h5 H noise; save -hdf5 octave-struct.h5 s;
        load complex.mat; save octave-text-complex.mat H;
        save -hdf5 octave-complex.h5 H;
        load sparse.mat; save octave-text-sparse.mat H;
        """], cwd=folder, check=True)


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
    for write in (write_numpy, write_matlab, write_hdf5, write_matlab_73,
                  write_workbook, write_octave):
        write(Path(sys.argv[1]))
