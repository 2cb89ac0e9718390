import subprocess
import sys
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile
from scipy import signal

from training.compose import clicks, drum_takes, mma, nonmusic, patterns
from training.compose.arrange import arrange
from training.compose.audio import CLIP_LENGTH, CLIP_SECONDS, RATE
from training.compose.chance import Chance
from training.compose.clips import write_clip
from training.compose.styles import STYLES, style_of

CLIPS = 8
SEED = 7


@pytest.fixture(scope="module")
def drums(tmp_path_factory):
    """Holds a shuffle in every genre and at three tempi, on a Roland kit's keys."""
    folder, track = tmp_path_factory.mktemp("drums"), mido.MidiTrack()
    for beat in range(65):
        for key, wait in ((38 if beat % 2 else 36, 160 * (beat > 0)), (22, 0), (22, 320)):
            track.append(mido.Message("note_on", channel=9, note=key, velocity=100, time=wait))
    file = mido.MidiFile(ticks_per_beat=480)
    file.tracks.append(track)
    file.save(folder / "shuffle.mid")
    genres = {genre for style in STYLES for genre in style.drummers.split()}
    (folder / "sources.tsv").write_text("name\tstyle\tbpm\tmetre\tseconds\n" + "".join(
        f"shuffle\t{genre}/a\t{bpm}\t4/4\t40\n" for genre in sorted(genres) for bpm in (80, 110, 160)))
    return folder


def compose(*arguments):
    return subprocess.run([sys.executable, "-m", "training.compose", *map(str, arguments)],
                          cwd=Path(__file__).parents[2], capture_output=True, text=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, drums):
    out = tmp_path_factory.mktemp("clips")
    done = compose(out, "--drums", drums, "--count", CLIPS, "--seed", SEED)
    assert done.returncode == 0, done.stderr
    return out


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style.name)
def test_beats_fill_the_clip_at_the_styles_tempo_and_count_its_bars(style, drums):
    times, places = np.array(arrange(style, drums, Chance(SEED)).beats).T
    gaps = np.diff(times)
    assert 0.9 * style.bpm[0] < 60 / np.median(gaps) < 1.1 * style.bpm[1]
    assert 0 <= times[0] < 1.5 * gaps[0] and 0 < CLIP_SECONDS - times[-1] < 1.5 * gaps[-1]
    assert (places[1:] == places[:-1] % style.beats_per_bar + 1).all()


def test_nothing_is_struck_during_a_rest(drums):
    songs = [song for song in (arrange(style_of(n), drums, Chance(n)) for n in range(40)) if song.rests]
    assert songs
    for song in songs:
        notes = [note for line in (*song.drums.values(), *(part.notes for part in song.parts)) for note in line]
        for start, end in song.rests:
            # The last half beat may hold the pick-up into the next section.
            assert not [note for note in notes if start < note.start < end - song.period / 2]


def test_a_run_of_clips_has_every_style_and_some_waltzes():
    styles = [style_of(number) for number in range(300, 300 + sum(style.weight for style in STYLES))]
    assert {style.name for style in styles} == {style.name for style in STYLES}
    assert 0.06 < np.mean([style.beats_per_bar == 3 for style in styles]) < 0.15


def test_every_file_of_mmas_that_is_named_has_grooves():
    assert all(mma.grooves_in(file) for style in STYLES for file in style.mma.split())


def test_a_drummers_take_keeps_its_place_in_the_bar_and_its_swing(drums):
    take = drum_takes.DrumTake(drums / "shuffle.mid", "rock", 110, 4)
    hits = drum_takes.hits(take, 100, Chance(SEED))
    assert sorted(note.start for note in hits["snare"]) == list(range(1, 100, 2))
    assert drum_takes.is_swung(hits["hat"], 1) and not drum_takes.is_swung(hits["snare"], 1)


def test_click_tracks_include_pulses_too_fast_to_be_beats():
    clicks_a_beat = set()
    for seed in range(30):
        sound, beats = clicks.metronome(Chance(seed))
        peaks, _ = signal.find_peaks(np.abs(sound), 0.3 * np.abs(sound).max(), distance=RATE // 14)
        clicks_a_beat.add(round(len(peaks) / len(beats)))
    assert {1, 2, 4} <= clicks_a_beat


def test_a_held_note_lasts_across_the_end_of_its_pattern():
    assert patterns.strokes("-.x.X-") == [(2, 1, "x"), (4, 3, "X")]


def test_clips_are_whole_mono_and_audible(folder):
    music, other = [*folder.glob("music/*.flac"), *folder.glob("compound/*.flac")], [*folder.glob("no-music/*.flac")]
    assert (len(music), len(other)) == (CLIPS + 2, 2)  # two more are in uneven groups
    for path in music + other:
        sound, rate = soundfile.read(path)
        assert (rate, sound.shape) == (RATE, (CLIP_LENGTH,))
        assert sound.std() > 0.005 and np.abs(sound).max() < 1


def test_labels_lie_on_the_attacks(folder):
    lags = np.arange(-60, 61, 2) / 1000
    offsets = []
    for path in folder.glob("music/*.flac"):
        _, times, spectra = signal.stft(soundfile.read(path)[0], RATE, nperseg=256, noverlap=192)
        flux = np.maximum(np.diff(np.log1p(300 * np.abs(spectra))), 0).sum(axis=0)
        beats = np.loadtxt(path.with_suffix(".beats"))[:, 0]
        offsets.append(lags[np.argmax([np.interp(beats + lag, times[1:], flux).mean() for lag in lags])])
    assert abs(np.median(offsets)) <= 0.006 and np.abs(offsets).max() <= 0.025


def test_a_clip_depends_on_its_seed_and_number_alone(folder, drums, tmp_path):
    number = CLIPS - 1
    name = f"music/{style_of(number).name}.{number:05d}.flac"
    for seed in (SEED, SEED + 1):
        write_clip(out := tmp_path / str(seed), drums, seed, number)
        assert ((out / name).read_bytes() == (folder / name).read_bytes()) == (seed == SEED)


@pytest.mark.parametrize("kind", sorted({nonmusic.kind_of(number) for number in range(100)}))
def test_every_kind_of_other_sound_is_audible_and_unclipped(kind):
    sound = nonmusic.render(kind, Chance(SEED))
    least = 0.0005 if kind == "crackle" else 0.001  # its few loud pops set its level
    assert sound.shape == (CLIP_LENGTH,) and sound.std() > least and np.abs(sound).max() < 1


def test_a_clip_that_is_there_is_not_made_again(drums, tmp_path):
    write_clip(tmp_path, drums, SEED, 1)
    [clip] = tmp_path.glob("music/*.flac")
    clip.write_bytes(b"kept")
    write_clip(tmp_path, drums, SEED, 1)
    assert clip.read_bytes() == b"kept"


def test_a_folder_that_cannot_be_made_is_named(drums, tmp_path):
    (tmp_path / "taken").touch()
    done = compose(tmp_path / "taken", "--drums", drums, "--count", 1)
    assert done.returncode == 1 and "taken" in done.stderr and "Traceback" not in done.stderr
