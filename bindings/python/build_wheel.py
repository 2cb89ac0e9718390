"""Usage: build_wheel.py FOLDER LIBRARY VERSION

Writes the wheel into FOLDER, with a library that is already built. This is also the build backend (PEP 517) that
pip calls, and then it builds the library. It uses the standard library alone, so that pip has nothing to fetch.
"""

from __future__ import annotations

import base64
import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

BINDING = Path(__file__).resolve().parent
CHECKOUT = BINDING.parent.parent
LIBRARY = "libentrain.1.dylib" if sys.platform == "darwin" else "libentrain.so.1"
OLDEST_MANYLINUX = 17  # pip knows no older glibc for arm64

METADATA = """\
Metadata-Version: 2.1
Name: entrain
Version: {version}
Summary: Real-time beat tracker
Home-page: https://github.com/entrain/entrain
License: MIT
Classifier: Topic :: Multimedia :: Sound/Audio :: Analysis
Classifier: Typing :: Typed
Requires-Python: >=3.7
Requires-Dist: numpy
"""


class UnsupportedOperation(Exception):
    """PEP 517's name for a hook that a backend cannot serve."""


def script(name: str, *arguments: str) -> str:
    """Runs one of the checkout's scripts, which may not install system packages from under pip."""
    command = [str(CHECKOUT / "scripts" / name), *arguments]
    done = subprocess.run(command, env={**os.environ, "SKIP_PACKAGES": "1"}, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        sys.exit(f"scripts/{name} failed. Building Entrain needs Go and a C compiler.")
    return done.stdout


def python_version(version: str) -> str:
    """Spells a version of scripts/version as PEP 440 does: v1.2.0-rc1-3-gabc becomes 1.2.0rc1.post3+gabc."""
    parts = re.fullmatch(r"v?(\d+(?:\.\d+)*)(?:-(a|b|rc|alpha|beta)\.?(\d+))?(?:-(\d+)(?=-g))?(.*)", version)
    if not parts:
        sys.exit(f"The version {version!r} does not start with a number, as v1.2.0 does.")
    release, stage, number, commits, rest = parts.groups()
    if stage:
        release += {"alpha": "a", "beta": "b"}.get(stage, stage) + number
    local = ".".join(re.findall(r"[a-z0-9]+", rest.lower()))
    return release + (f".post{commits}" if commits else "") + (f"+{local}" if local else "")


def platform_tag(library: bytes) -> str:
    if sys.platform == "darwin":  # Python may be universal, but the library is for this Mac
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    tag = re.sub(r"[-.]", "_", sysconfig.get_platform())
    # The library needs only the C library, and names each version of glibc that it takes a symbol from (PEP 600).
    needed = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    return tag.replace("linux", f"manylinux_2_{max(OLDEST_MANYLINUX, *needed)}") if needed else tag


def record_line(path: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n"


def write_wheel(folder: Path, library: Path, checkout_version: str) -> str:
    version, tag = python_version(checkout_version), f"py3-none-{platform_tag(library.read_bytes())}"
    info = f"entrain-{version}.dist-info"
    files = {f"entrain/{path.name}": path.read_bytes() for path in sorted(BINDING.glob("entrain/*.py"))}
    files["entrain/py.typed"] = b""
    files[f"entrain/{LIBRARY}"] = library.read_bytes()
    files[f"{info}/LICENSE"] = (CHECKOUT / "LICENSE").read_bytes() + script("go-licences", "./cmd/libentrain").encode()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: entrain\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(record_line(path, content) for path, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"entrain-{version}-{tag}.whl"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)  # with a fixed date, so that the same source gives the same wheel
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    if sys.platform == "win32":
        sys.exit("The Python package builds on Linux and macOS. On Windows, use the DLL in Entrain's zip.")
    version = script("version").strip()
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, LIBRARY)
        script("build-library", str(library), version)
        return write_wheel(Path(wheel_directory), library, version)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("The repository is the source distribution. Build a wheel from it.")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(Path(sys.argv[1], write_wheel(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])))
