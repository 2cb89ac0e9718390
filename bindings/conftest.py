"""What the tests of the C and Python bindings share. Their make targets first build what they need."""

import json
import os
import select
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def drums_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("music") / "drums.wav"
    subprocess.run(["bash", "-c", '. scripts/checks.sh && write_drums "$0"', path], cwd=CHECKOUT, check=True)
    return path


@pytest.fixture(scope="session")
def drums(drums_file):
    """64 beats at 125 BPM, as read-only stereo at 44.1 kHz."""
    return np.frombuffer(subprocess.check_output(["sox", drums_file, "-t", "f32", "-"]), np.float32).reshape(-1, 2)


@pytest.fixture
def program_events(tmp_path):
    def run(stereo, settings=""):
        config = tmp_path / "settings.toml"
        config.write_bytes(settings.encode())
        command = [CHECKOUT / "bin/entrain", "track", "--config", config, "--raw", "f32le", "--rate", "44100"]
        printed = subprocess.check_output([*command, "--raw-channels", "2", "-"], input=stereo.tobytes())
        return [json.loads(line) for line in printed.splitlines()]

    return run


@pytest.fixture(scope="session")
def program_grid(drums_file):
    return json.loads(subprocess.check_output([CHECKOUT / "bin/entrain", "grid", "--format", "json", drums_file]))


@pytest.fixture
def tempo_heard_by(tmp_path_factory, drums_file):
    """Runs a microphone example on a private PulseAudio that plays the drums, and returns its sixth beat's tempo."""
    if sys.platform != "linux":
        pytest.skip("needs PulseAudio")
    home = tmp_path_factory.mktemp("pulse")
    socket = home / "socket"
    (home / ".asoundrc").write_text("pcm.!default { type pulse }\n")
    env = {
        "PATH": os.environ["PATH"], "HOME": str(home), "XDG_RUNTIME_DIR": str(home), "PULSE_SERVER": f"unix:{socket}",
        "JACK_NO_START_SERVER": "1", "JACK_DEFAULT_SERVER": "entrain-none",
    }
    started = []

    def start(command, variables={}, **options):
        started.append(subprocess.Popen(command, env={**env, **variables}, **options))
        return started[-1]

    def run(command, **variables):
        start(["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
               "-L", f"module-native-protocol-unix socket={socket} auth-anonymous=1",
               "-L", "module-null-sink rate=44100 norewinds=1"])
        deadline = time.monotonic() + 60
        while subprocess.run(["pactl", "set-default-source", "null.monitor"], env=env, capture_output=True).returncode:
            assert time.monotonic() < deadline, "PulseAudio does not start"
            time.sleep(0.05)
        start(["paplay", "--latency-msec=500", drums_file])
        beats = start(command, variables, stdout=subprocess.PIPE, bufsize=0).stdout
        for _ in range(6):
            assert select.select([beats], [], [], 40)[0], "no beat"
            line = beats.readline()
        return float(line.split()[2])

    yield run
    for process in reversed(started):
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def site_packages(tmp_path_factory):
    """A folder outside the checkout, where pip has installed the wheel."""
    folder = tmp_path_factory.mktemp("site-packages")
    [wheel] = CHECKOUT.glob("dist/entrain-*.whl")
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "-t", folder, wheel], check=True)
    return folder


@pytest.fixture(scope="session")
def entrain(site_packages):
    sys.path.insert(0, str(site_packages))
    import entrain

    assert Path(entrain.__file__).parent.parent == site_packages
    return entrain


def pytest_addoption(parser):
    parser.addoption("--freeze", action="store_true", help="rewrite bindings/frozen.txt from today's names")
