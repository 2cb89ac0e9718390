"""A C or Python program that follows the manual keeps working. frozen.txt lists what entrain.h and help(entrain) show,
a line for each thing."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

BINDINGS = Path(__file__).resolve().parent
HEADER = " ".join(re.sub(r"/\*.*?\*/|^#.*?$", "", (BINDINGS / "c/entrain.h").read_text(), flags=re.S | re.M).split())
FUNCTION = re.compile(r"([\w *]+?)(entrain_\w+)\((.*?)\);")


def c_names():
    for name, value in re.findall(r"(ENTRAIN_\w+) = (-?\d+)", HEADER):
        yield f"c const {name} = {value}"
    for name in re.findall(r"typedef \w+ \w+ (?:\{.*?\} )?(\w+);", HEADER):
        yield f"c type {name}"
    for struct, body in re.findall(r"struct (\w+) \{(.*?)\}", HEADER):
        fields = [(kind, name) for kind, names in re.findall(r"(\w+) ([^;]+);", body) for name in names.split(", ")]
        for place, (kind, name) in enumerate(fields):
            yield f"c field {struct}.{name} {kind}, at {place}"
    for result, name, parameters in FUNCTION.findall(HEADER):
        types = re.sub(r"(?<=[\w*]) ?\b\w+(?=,|$)", "", parameters)
        yield f"c func {name}({types}) {result.strip()}"


def parameters_of(name, function):
    """Lists the required parameters in one line, so that a new one is a change."""
    signature = inspect.signature(function)
    required = [p.name for p in signature.parameters.values() if p.default is p.empty and p.name != "self"]
    yield f"python func {name}({', '.join(required)}) -> {signature.return_annotation}"
    for place, p in enumerate(signature.parameters.values()):
        if p.default is not p.empty:
            yield f"python option {name} {p.name}={p.default!r}" + ("" if p.kind is p.KEYWORD_ONLY else f", at {place}")


def python_names(entrain):
    for name in entrain.__all__:
        yield f"python name {name}"
        public = getattr(entrain, name)
        if inspect.isfunction(public) or public is entrain.Tracker:
            yield from parameters_of(name, public)
        if dataclasses.is_dataclass(public):
            yield from (f"python field {name}.{field.name} {field.type}" for field in dataclasses.fields(public))
        for member, value in vars(public).items() if inspect.isclass(public) else ():
            if member.startswith("_") and member not in ("__enter__", "__exit__"):
                continue
            if inspect.isfunction(value):
                yield from parameters_of(f"{name}.{member}", value)
            elif isinstance(value, property):
                yield f"python property {name}.{member}"


def test_the_frozen_names_are_still_offered(entrain, request):
    path, offered = BINDINGS / "frozen.txt", {*c_names(), *python_names(entrain)}
    if request.config.getoption("--freeze"):
        path.write_text("".join(f"{line}\n" for line in sorted(offered)))
    frozen = set(path.read_text().splitlines())
    assert frozen and not frozen - offered, "gone or changed, which breaks the programs that follow the manual"


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
def test_the_library_exports_the_headers_functions_alone(site_packages):
    library = site_packages / "entrain/libentrain.so.1"
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
    assert {line.split()[-1] for line in symbols.splitlines()} == {name for _, name, _ in FUNCTION.findall(HEADER)}
