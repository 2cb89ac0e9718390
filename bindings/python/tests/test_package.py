"""The package in a user's process: threads, forks, type checkers and the example."""

import os
import re
import runpy
import subprocess
import sys
import threading
from pathlib import Path

import pytest

BINDING = Path(__file__).resolve().parent.parent

FORKS = """
import multiprocessing, numpy, entrain

def now(_):
    tracker = entrain.Tracker(8000)
    tracker.process(numpy.zeros(8000))
    return tracker.timeline().now

def inherited(_):
    return tracker.process(numpy.zeros(8000))

def in_child(method, function):
    with multiprocessing.get_context(method).Pool(1) as pool:
        try:
            print(pool.apply(function, [0]))
        except RuntimeError as error:
            print("advice" if "spawn" in str(error) else error)

if __name__ == "__main__":
    in_child("fork", now)
    tracker = entrain.Tracker(8000)
    in_child("fork", now)
    in_child("fork", inherited)
    in_child("spawn", now)
    print(now(0))
"""


def test_a_forked_child_works_or_says_why_not(site_packages, tmp_path):
    (tmp_path / "forks.py").write_text(FORKS)
    env = {**os.environ, "PYTHONPATH": str(site_packages)}
    printed = subprocess.check_output([sys.executable, "forks.py"], cwd=tmp_path, env=env, text=True, timeout=120)
    assert printed.split() == ["1.0", "advice", "advice", "1.0", "1.0"]


def test_other_threads_run_while_it_tracks(entrain, drums):
    tracker, seen, left = entrain.Tracker(44100, 2), [], [200_000]
    tracker.process(drums[:100])  # NumPy may release the GIL while the first block is checked

    def feed():
        while left[0] and not seen:  # a busy machine may be slow to wake the other thread
            tracker.process(drums[:100])
            left[0] -= 1

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that this thread runs again only when the other lets go
    try:
        feeder = threading.Thread(target=feed)
        feeder.start()
        seen.append(left[0])
        feeder.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen[0] > 0


def test_the_wheel_suits_any_python_3_and_any_numpy(site_packages):
    [info] = site_packages.glob("entrain-*.dist-info")
    assert "Tag: py3-none-" in (info / "WHEEL").read_text()
    metadata = (info / "METADATA").read_text().splitlines()
    assert [line for line in metadata if line.startswith("Requires-Dist")] == ["Requires-Dist: numpy"]
    assert "gonum" in (info / "LICENSE").read_text()
    assert (site_packages / "entrain/py.typed").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
def test_the_wheel_is_tagged_for_the_glibc_that_it_needs(site_packages):
    versions = subprocess.check_output(["objdump", "-p", site_packages / "entrain/libentrain.so.1"], text=True)
    newest = max(17, *map(int, re.findall(r"GLIBC_2\.(\d+)", versions)))
    [info] = site_packages.glob("entrain-*.dist-info")
    assert f"Tag: py3-none-manylinux_2_{newest}_" in (info / "WHEEL").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="macOS does not enforce the limit")
def test_too_little_address_space_is_an_exception(site_packages):
    script = """
import entrain, resource
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 300_000_000, resource.RLIM_INFINITY))
try:
    entrain.Tracker(8000)
except MemoryError as error:
    print(error)
"""
    env = {**os.environ, "PYTHONPATH": str(site_packages)}
    assert "ulimit -v" in subprocess.check_output([sys.executable, "-c", script], env=env, text=True)


@pytest.mark.parametrize("ours, pythons", [
    ("v1.2.0", "1.2.0"),
    ("v1.2.0-dirty", "1.2.0+dirty"),
    ("v1.2.0-rc1-3-gabc1234", "1.2.0rc1.post3+gabc1234"),
    ("v0.0.0-512-g1234567-dirty", "0.0.0.post512+g1234567.dirty"),
    ("v0.0.0-unknown", "0.0.0+unknown"),
])
def test_versions_are_spelled_as_pip_requires(ours, pythons):
    assert runpy.run_path(str(BINDING / "build_wheel.py"))["python_version"](ours) == pythons


def test_the_microphone_example_hears_the_tempo(site_packages, tempo_heard_by):
    tempo = tempo_heard_by([sys.executable, BINDING / "examples/microphone.py"], PYTHONPATH=str(site_packages))
    assert tempo == pytest.approx(125, abs=2)
