"""Real C programs, built with pkg-config against an installed copy of the library."""

import os
import resource
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

BINDING = Path(__file__).resolve().parent.parent
CHECKOUT = BINDING.parent.parent


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c") / "a prefix"
    subprocess.run([CHECKOUT / "scripts/install", folder], check=True, env={**os.environ, "DESTDIR": ""})
    return folder


def build(prefix, source, *packages):
    env = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "entrain", *packages], env=env, text=True)
    program = prefix.parent / Path(source).stem
    subprocess.run(["cc", BINDING / source, "-o", program, "-pthread", "-lm", *shlex.split(flags)], check=True)
    return program


@pytest.fixture(scope="module")
def host(prefix, drums):
    program, samples = build(prefix, "tests/host.c"), drums[:, 0].tobytes()
    return lambda case, **options: subprocess.run(
        [program, case], input=samples, capture_output=True, timeout=120, **options)


@pytest.mark.parametrize("case", [
    "bad_settings", "bad_arguments", "structs_of_other_releases", "prediction", "unread_events", "many_on_threads",
    "forked_child", "commands", "grids",
])
def test_in_a_host(host, case):
    done = host(case)
    assert (done.returncode, done.stderr) == (0, b""), done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="entrain.h promises this on Linux")
def test_loading_changes_neither_signals_nor_the_open_file_limit(host):
    done = host("signals_blocked_after_loading")
    assert (done.returncode, done.stderr) == (0, b"")
    done = host("open_file_limit", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 200)))
    assert done.stdout == b"100 100\n"


def test_the_version_is_the_checkouts(host):
    assert host("version").stdout == (CHECKOUT / "build/version").read_bytes()


@pytest.mark.parametrize("settings", [
    "",
    'preset = "classic"',
    '\ufeffpreset = "dj"\r\nlead = "200ms"\r\nmax_bpm = 130\r\n[input]\r\ndevice = "mixer"\r\n',
])
def test_the_beats_are_the_programs(prefix, drums, program_events, settings):
    program = build(prefix, "examples/beats.c")
    printed = subprocess.check_output([program, "44100", "2", settings], input=drums.tobytes())
    expected = [event["t"] for event in program_events(drums, settings) if event["type"] == "beat"]
    assert len(expected) > 30
    assert [float(line) for line in printed.split()] == pytest.approx(expected, abs=1e-3)


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
def test_it_has_a_soname_and_needs_only_the_c_library(prefix):
    dynamic = subprocess.check_output(["objdump", "-p", prefix / "lib/libentrain.so"], text=True)
    entries = [line.split() for line in dynamic.splitlines()]
    assert ["SONAME", "libentrain.so.1"] in entries
    assert {entry[1] for entry in entries if entry[:1] == ["NEEDED"]} - {"libpthread.so.0"} == {"libc.so.6"}


def test_the_microphone_example_hears_the_tempo(prefix, tempo_heard_by):
    assert tempo_heard_by([build(prefix, "examples/microphone.c", "portaudio-2.0")]) == pytest.approx(125, abs=2)
