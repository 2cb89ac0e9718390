"""Compiles the trainer's C for the processor at hand."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path


@cache
def library(name: str, *flags: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, f"{name}.so")
        subprocess.run([os.environ.get("CC", "cc"), "-O2", "-ftree-vectorize", "-march=native", "-ffast-math", *flags,
                        "-shared", "-fPIC", Path(__file__).with_name(f"{name}.c"), "-o", built, "-lm"], check=True)
        return ctypes.CDLL(str(built))
