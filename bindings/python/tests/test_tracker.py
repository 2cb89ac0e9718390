import array
import copy
import ctypes
import dataclasses
import mmap
import threading
import time

import numpy as np
import pytest

RATE = 44100
ALL = ["beat", "tempo", "state", "onset", "section", "levels"]


def beats(events):
    return [event for event in events if event.type == "beat"]


def without_bass(music):
    spectrum = np.fft.rfft(music, axis=0)
    spectrum[:len(spectrum) * 400 // RATE] = 0  # below 200 Hz
    return np.fft.irfft(spectrum, axis=0)


def assert_same(events, printed):
    assert [event.type for event in events] == [line["type"] for line in printed]
    for event, line in zip(events, printed):
        fields = {name: value for name, value in dataclasses.asdict(event).items() if value is not None}
        if "beat_in_bar" not in fields:
            fields.pop("beats_per_bar", None)
        assert fields == pytest.approx(line, abs=0.0051)  # the program rounds
        assert event.t == pytest.approx(line["t"], abs=1e-4)


def test_every_type_of_event_is_the_programs(entrain, drums, program_events):
    music = np.concatenate([drums, without_bass(drums[:len(drums) // 2]), drums[:len(drums) // 4]]).astype(np.float32)
    tracker = entrain.Tracker(RATE, channels=2, events=ALL)
    events = [event for start in range(0, len(music), 512) for event in tracker.process(music[start:start + 512])]
    assert {event.type for event in events} == set(ALL)
    assert_same(events, program_events(music, f"events = {ALL}"))
    assert entrain.track(music, RATE, events=ALL) == events


def test_a_break_that_loses_its_input_ends_with_resume(entrain, drums):
    tracker = entrain.Tracker(RATE, channels=2, events=["section"])
    events = tracker.process(np.concatenate([drums, without_bass(drums[:len(drums) // 4])])) + tracker.disconnect()
    assert [event.section for event in events] == ["break", "resume"]


@pytest.mark.parametrize("keywords, text", [
    (dict(preset="classic", novelty="hfc"), 'preset = "classic"\nnovelty = "hfc"'),
    (dict(min_bpm=50, max_bpm=np.float32(80), start_bpm=62.5), "min_bpm = 50\nmax_bpm = 80\nstart_bpm = 62.5"),
    (dict(beats_per_bar=np.int64(5), lead=0.3, events="beat"), 'beats_per_bar = 5\nlead = "300ms"\nevents = ["beat"]'),
    (dict(agility=3, sensitivity=-1), "agility = 3\nsensitivity = -1"),
    (dict(events=[]), "events = []"),
    (dict(classic=True, settings='\ufefflead = "1s"\r\n[web]\r\n'), 'classic = true\nlead = "1s"'),
])
def test_settings_act_as_in_the_program(entrain, drums, program_events, keywords, text):
    events = entrain.track(drums, float(RATE), **keywords)
    assert events != entrain.track(drums, RATE)
    assert_same(events, program_events(drums, text))


@pytest.mark.parametrize("convert", [
    lambda x: x.astype(np.float64),
    lambda x: x.astype(np.float16),
    lambda x: x.astype(">f4"),
    lambda x: (x * 2**7).astype(np.int8),
    lambda x: (x * 2**7 + 2**7).astype(np.uint8),
    lambda x: (x * 2**15).astype(np.int16),
    lambda x: (x * 2**15).astype(">i2"),
    lambda x: (x * 2**15 + 2**15).astype(np.uint16),
    lambda x: (x * 2**31).astype(np.int32),
    np.asfortranarray,
    np.ravel,
    lambda x: np.repeat(x, 3, axis=1)[:, ::3],
    lambda x: x[::-1].copy()[::-1],
    lambda x: x.tolist(),
    lambda x: np.ctypeslib.as_ctypes(x.copy()),
    lambda x: array.array("b", (x * 2**7).astype(np.int8).tobytes()),
])
def test_every_layout_of_the_same_samples_gives_the_same_events(entrain, drums, convert):
    music = np.round(drums[:3 * RATE] * np.float32([100, 50])) / 128  # exact in every type
    expected = entrain.track(music, RATE, events=ALL)
    assert len(expected) > 10
    assert entrain.Tracker(RATE, 2, events=ALL).process(convert(music)) == expected
    tracker = entrain.Tracker(RATE, 2, events=ALL)
    assert [event for block in np.split(music, 100) for event in tracker.process(convert(block))] == expected


@pytest.mark.parametrize("channels, block, error, cause", [
    (2, np.zeros((2, 512)), ValueError, "channels first"),
    (1, np.zeros((1, 512)), ValueError, "channels first"),
    (1, np.zeros((512, 2)), ValueError, "channels=1"),
    (2, np.zeros((512, 1)), ValueError, "channels=2"),
    (2, np.zeros((4, 512, 2)), ValueError, "shape"),
    (1, 0.5, ValueError, "shape"),
    (2, np.zeros(511), ValueError, "whole frames"),
    (1, np.zeros(512, np.int64), TypeError, "full scale"),
    (1, np.zeros(512, complex), TypeError, "complex"),
    (1, bytearray(512), TypeError, "frombuffer"),
    (1, memoryview(bytes(512)), TypeError, "frombuffer"),
    (1, mmap.mmap(-1, 512), TypeError, "frombuffer"),
    (1, (ctypes.c_ubyte * 512)(), TypeError, "frombuffer"),
    (1, (ctypes.c_byte * 512)(), TypeError, "frombuffer"),
    (1, memoryview((ctypes.c_ubyte * 512)()), TypeError, "frombuffer"),
    (1, "song.wav", TypeError, "not str"),
    (1, None, TypeError, "NoneType"),
])
def test_a_wrong_block_is_refused_with_the_cause(entrain, channels, block, error, cause):
    tracker = entrain.Tracker(RATE, channels)
    tracker.process(np.zeros((512, channels)))
    with pytest.raises(error, match=cause):
        tracker.process(block)
    assert tracker.process(np.zeros((0, channels))) == [] and tracker.timeline().now == 512 / RATE


def test_a_whole_recording_with_channels_first_is_refused(entrain, drums):
    with pytest.raises(ValueError, match="channels first"):
        entrain.track(drums.T, RATE)


@pytest.mark.parametrize("silence", [0, 1])  # digital, or dithered
@pytest.mark.parametrize("seconds", [0, 2, 3.5])
def test_floats_on_an_integer_scale_get_a_warning(entrain, drums, silence, seconds):
    music = np.concatenate([np.full((int(seconds * RATE), 2), silence, np.float32), drums[:2 * RATE] * 32768])
    with pytest.warns(RuntimeWarning, match="full scale"):
        entrain.track(music, RATE)
    with pytest.warns(RuntimeWarning, match="full scale"):
        tracker = entrain.Tracker(RATE, 2)
        for start in range(0, len(music), 512):
            tracker.process(music[start:start + 512])


@pytest.mark.filterwarnings("error")
def test_a_glitch_gets_no_warning(entrain, drums):
    music = drums[:2 * RATE].copy()
    music[:100] = 1e6
    entrain.track(music, RATE)


@pytest.mark.parametrize("keywords, error, cause", [
    (dict(rate=44.1), ValueError, "whole number"),
    (dict(rate=2**32 + RATE), ValueError, "out of range"),
    (dict(rate=float("nan")), ValueError, "out of range"),
    (dict(rate="44100"), TypeError, "number"),
    (dict(channels=0), ValueError, "0 channels"),
    (dict(preset='dj"\nclassic = true #'), ValueError, "^unknown preset"),
    (dict(min_bpm=200, max_bpm=100), ValueError, "^min_bpm 200 is not below"),
    (dict(lead=40), ValueError, "^lead 40s is outside"),
    (dict(lead="40ms"), TypeError, "seconds"),
    (dict(min_bmp=90), ValueError, "^unknown key .* did you mean min_bpm"),
    (dict(events=["beats"]), ValueError, "choose from"),
    (dict(preset="dj", settings="\nagility = 9"), ValueError, "^settings: line 2: agility"),
    (dict(settings="\0agility = 9"), ValueError, "zero character"),
])
def test_wrong_settings_are_refused_with_the_cause(entrain, keywords, error, cause):
    with pytest.raises(error, match=cause):
        entrain.Tracker(**{"rate": RATE, **keywords})


@pytest.fixture
def locked(entrain, drums):
    tracker = entrain.Tracker(RATE, 2, events=ALL)
    tracker.process(drums[:20 * RATE])
    return tracker


def test_the_timeline_predicts_the_next_beats(locked, drums):
    line = locked.timeline()
    first, second, *_ = beats(locked.process(drums[20 * RATE:22 * RATE]))
    assert (line.now, line.state, line.next_n, line.beat_in_bar) == (20, "locked", first.n, first.beat_in_bar)
    assert line.bpm == pytest.approx(125, abs=1) and 0 < line.bass <= 1
    assert line.time_of(second.n) == pytest.approx(second.t, abs=0.02)
    assert line.beat_at((first.t + second.t) / 2) == pytest.approx(first.n + 0.5, abs=0.05)


@pytest.mark.parametrize("method, arguments, changes", [
    ("halve", (), dict(tempo_factor=0.5)),
    ("double", (), dict(tempo_factor=2)),
    ("hold", (), dict(held=True, manual=True)),
    ("nudge", (0.03,), dict(nudge=0.03)),
    ("command", ("earlier",), dict(nudge=-0.01)),
    ("mark_bar_start", (), dict(bar_marked=True)),
    ("mark_phrase_start", (19.5,), dict(bar_marked=True, phrase_marked=True)),
])
def test_an_override_shows_until_it_is_reset(locked, method, arguments, changes):
    before = locked.timeline()
    assert getattr(locked, method)(*arguments)
    assert locked.timeline() == dataclasses.replace(before, **changes) != before
    locked.reset_overrides()
    assert locked.timeline() == before


def test_taps_set_the_tempo(entrain):
    tracker = entrain.Tracker(RATE)
    for _ in range(4):
        tracker.tap()
        tracker.process(np.zeros(RATE * 6 // 10))
    assert tracker.timeline().tapped and tracker.timeline().bpm == pytest.approx(100)
    with pytest.raises(ValueError, match="seconds of input"):
        tracker.tap(time.time())


def test_a_tap_from_another_thread_is_timed_when_it_gets_its_turn(entrain):
    tracker = entrain.Tracker(4000, classic=True)
    feeder = threading.Thread(target=tracker.process, args=[np.zeros(4000 * 600, np.int16)])  # 16 s a call
    feeder.start()
    while feeder.is_alive():
        tracker.tap()
        tracker.mark_bar_start()
    assert tracker.timeline().now == 600


def test_a_typed_tempo_gives_beats(entrain):
    tracker = entrain.Tracker(RATE)
    assert tracker.set_bpm(100)
    times = [beat.t for beat in beats(tracker.process(np.zeros(4 * RATE)))]
    assert len(times) > 4 and np.diff(times[1:]) == pytest.approx(0.6, abs=0.001)


def test_a_command_says_why_it_had_no_effect(entrain):
    tracker = entrain.Tracker(RATE)
    for outcome in tracker.halve(), tracker.double(), tracker.mark_bar_start():
        assert not outcome and "no beat" in outcome.reason


@pytest.mark.parametrize("arguments, cause", [
    (["faster"], "the commands are tap"),
    (["tap\0"], "unknown command"),
    (["bpm"], "needs a value"),
    (["bpm", 1280], "from 30 to 400"),
    (["hold", float("nan")], "not a number"),
    (["one", None, float("inf")], "seconds of input"),
])
def test_a_wrong_command_is_refused_with_the_cause(entrain, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        entrain.Tracker(RATE).command(*arguments)


def test_an_expected_song_sets_the_level_and_the_metre(entrain, drums):
    tracker = entrain.Tracker(RATE, 2, preset="band")
    tracker.expect_song(62.5, beats_per_bar=2)
    last = beats(tracker.process(drums))[-1]
    assert (last.bpm, last.beats_per_bar) == (pytest.approx(62.5, abs=1), 2)
    with pytest.raises(ValueError, match="13"):
        tracker.expect_song(beats_per_bar=13)


def test_beats_stay_in_step_over_lost_samples(entrain, locked, drums):
    unbroken = [beat.t for beat in beats(entrain.track(drums, RATE))]
    lost = RATE // 3
    after = beats(locked.skip(lost) + locked.process(drums[20 * RATE + lost:]))
    assert len(after) > 15 and locked.timeline().now == len(drums) / RATE
    assert all(min(abs(beat.t - t) for t in unbroken) < 0.03 for beat in after[:-1])
    with pytest.raises(ValueError, match="cannot skip -1"):
        locked.skip(-1)


def test_a_disconnected_tracker_predicts_nothing(entrain, locked):
    events = sorted(locked.disconnect(), key=lambda event: event.type)
    assert events == [entrain.LevelsEvent(events[0].t, 0, 0, 0), entrain.StateEvent(events[1].t, "disconnected")]
    assert locked.timeline().bpm == locked.timeline().beat_at(21) == 0


def test_a_tracker_is_not_shared_or_used_once_closed(entrain):
    with entrain.Tracker(RATE) as tracker:
        with pytest.raises(TypeError, match="copied"):
            copy.copy(tracker)
    tracker.close()
    with pytest.raises(ValueError, match="closed"):
        tracker.process(np.zeros(512))
