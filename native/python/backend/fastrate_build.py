"""Builds the wheel for pip (PEP 517), or by `python fastrate_build.py FOLDER`.

In the C library's archive it takes the library that is there. In a checkout it
builds one with the .NET SDK.
"""

import base64
import hashlib
import runpy
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any, NoReturn

import fastrate_native

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PROJECT = Path(__file__).resolve().parents[1]
NOTICES = ("LICENSE", "THIRD-PARTY-NOTICES.md")


class UnsupportedOperation(Exception):
    """PEP 517's way to say that there is no source distribution."""


def build_sdist(sdist_directory: str, config_settings: Any = None) -> NoReturn:
    raise UnsupportedOperation(
        "fastrate is built from its whole repository, so it has no source "
        "distribution. Build a wheel.")


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: Any = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        if (PROJECT.parent / "lib").is_dir():
            root, library = PROJECT.parent, PROJECT.parent / "lib"
        else:
            root, library = PROJECT.parent.parent, Path(scratch)
            fastrate_native.build(PROJECT.parent / "Library.proj", library)
        return _write_wheel(Path(wheel_directory), root, library)


def _write_wheel(folder: Path, root: Path, library: Path) -> str:
    package = PROJECT / "fastrate"
    version = runpy.run_path(str(package / "_version.py"))["__version__"]
    info = f"fastrate-{version}.dist-info"
    tag = f"py3-none-{fastrate_native.platform_tag(library)}"
    sources = {
        **{f"fastrate/{path.name}": path
           for path in [*package.glob("*.py"), package / "py.typed"]},
        **{f"fastrate/lib/{path.relative_to(library).as_posix()}": path
           for path in fastrate_native.files(library)},
        **{f"{info}/{name}": root / name for name in NOTICES}}
    files = {name: path.read_bytes() for name, path in sorted(sources.items())}
    files[f"{info}/METADATA"] = _metadata(version).encode()
    files[f"{info}/WHEEL"] = (
        "Wheel-Version: 1.0\nGenerator: fastrate_build\n"
        f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    files[f"{info}/RECORD"] = "".join(
        [*map(_record, files.items()), f"{info}/RECORD,,\n"]).encode()

    name = f"fastrate-{version}-{tag}.whl"
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def _metadata(version: str) -> str:
    project = tomllib.loads(
        (PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    fields = [
        ("Metadata-Version", "2.1"), ("Name", project["name"]),
        ("Version", version), ("Summary", project["description"]),
        ("License", project["license"]["text"]),
        ("Requires-Python", project["requires-python"]),
        *(("Requires-Dist", each) for each in project["dependencies"]),
        *(("Classifier", each) for each in project["classifiers"])]
    return "".join(f"{key}: {value}\n" for key, value in fields)


def _record(file: tuple[str, bytes]) -> str:
    path, content = file
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"{path},sha256={digest.decode().rstrip('=')},{len(content)}\n"


if __name__ == "__main__":
    print(build_wheel(sys.argv[1]))
