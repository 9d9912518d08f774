"""Builds the C library for the wheel, or says what is missing for that."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

_SDK = "the .NET 10 SDK (https://dotnet.microsoft.com/download)"
_ELF_MACHINES = {62: "x86_64", 183: "aarch64"}


def build(project: Path, destination: Path) -> None:
    if not project.is_file():
        sys.exit(f"fastrate cannot be built, because there is no {project}. "
                 "Install from a whole checkout, the git URL or a wheel.")
    if missing := _missing_tools(project.parent):
        sys.exit(f"Building fastrate needs {' and '.join(missing)}. Install "
                 "what is missing, or a wheel, which needs no building.")
    # The repository's global.json chooses the SDK, by the working folder.
    command = ["dotnet", "msbuild", project.name, "-nodeReuse:false",
               f"-p:Destination={destination}"]
    # Analyzers are slow, and those of a later SDK might fail the build.
    environment = {**os.environ, "RunAnalyzers": "false"}
    if subprocess.run(command, cwd=project.parent, env=environment).returncode:
        sys.exit("The .NET SDK could not build fastrate's C library; its "
                 "messages are above. It needs to reach NuGet.")


def files(library: Path) -> list[Path]:
    """Without the linker's alias, which pip may have unpacked as a copy."""
    return [path for path in library.rglob("*")
            if path.is_file() and path.name != "libfastrate.so"
            and re.match("(lib)?(fastrate|highs)[.]", path.name)
            and path.suffix not in (".cmake", ".pc")]


def platform_tag(library: Path) -> str:
    """On Linux it comes from the files, so pip refuses an older system."""
    built = library / "libfastrate.so.0"
    if not built.is_file():
        return re.sub("[-.]", "_", sysconfig.get_platform())
    machine = _ELF_MACHINES[built.read_bytes()[18]]
    glibc = [int(minor) for path in files(library) for minor
             in re.findall(rb"\0GLIBC_2\.(\d+)", path.read_bytes())]
    return f"manylinux_2_{max(glibc)}_{machine}"


def _missing_tools(folder: Path) -> list[str]:
    missing = []
    if not shutil.which("dotnet"):
        missing.append(f"{_SDK} on the PATH")
    elif subprocess.run(["dotnet", "--version"], cwd=folder,
                        capture_output=True).returncode != 0:
        missing.append(f"{_SDK} in place of the dotnet on the PATH")
    if sys.platform != "win32" and not any(
            map(shutil.which, ("clang", "gcc"))):
        missing.append("a C compiler (clang or gcc)")
    if sys.platform == "linux" and platform.libc_ver()[0] != "glibc":
        missing.append("a system with glibc")
    return missing
