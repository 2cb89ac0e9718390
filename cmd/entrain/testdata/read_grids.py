"""Reads a recording's six exports with other people's readers, and prints the beats of each as JSON."""

import json
import sys
import urllib.parse
import xml.etree.ElementTree as ET

import mido
import mir_eval

Beats = list[tuple[float, int]]


def midi(path: str) -> Beats:
    """Places come from the file's own bars, and times from its tempo map."""
    song = mido.MidiFile(path)
    beats: Beats = []
    seconds, ticks, bar_start, bar_length = 0.0, 0, 0, 4
    for timed, ticked in zip(song, mido.merge_tracks(song.tracks), strict=True):
        seconds, ticks = seconds + timed.time, ticks + ticked.time
        quarter = ticks // song.ticks_per_beat
        if timed.type == "time_signature":
            assert (quarter - bar_start) % bar_length == 0, "the metre changes within a bar"
            bar_start, bar_length = quarter, timed.numerator
        elif timed.type == "set_tempo":
            assert 20 < mido.tempo2bpm(timed.tempo) < 999, "a DAW would refuse the tempo"
        elif timed.type == "note_on" and timed.velocity:
            beats.append((seconds, (quarter - bar_start) % bar_length + 1))
    return beats


def rekordbox(track: ET.Element) -> Beats:
    """Each marker's beats run until the next marker."""
    markers = [marker.attrib for marker in track.iter("TEMPO")]
    ends = [float(marker["Inizio"]) for marker in markers[1:]] + [float(track.attrib["TotalTime"]) + 1]
    beats: Beats = []
    for marker, end in zip(markers, ends, strict=True):
        start, period, count = float(marker["Inizio"]), 60 / float(marker["Bpm"]), 0
        while start + count * period < end - 0.01:
            beats.append((start + count * period, (int(marker["Battito"]) + count - 1) % int(marker["Metro"][:-2]) + 1))
            count += 1
    return beats


def main(stem: str, collection: str) -> None:
    (track,) = ET.parse(collection).findall("COLLECTION/TRACK")
    times, places = mir_eval.io.load_labeled_events(stem + ".beats")
    with open(stem + ".json", encoding="utf-8") as file, open(stem + ".labels.txt", encoding="utf-8") as labels:
        grid, points = json.load(file), [line.split("\t") for line in labels]
    found = {
        "beats": [(t, int(place)) for t, place in zip(times, places, strict=True)],
        "times": [(t, 0) for t in mir_eval.io.load_events(stem + ".txt")],
        "json": [(beat["t"], beat["beat_in_bar"]) for beat in grid["beats"]],
        "audacity": [(float(start), int(text)) for start, end, text in points if start == end],
        "midi": midi(stem + ".mid"),
        "rekordbox": rekordbox(track),
    }
    location = urllib.parse.unquote(urllib.parse.urlparse(track.attrib["Location"]).path)
    print(json.dumps({"beats": found, "names": [grid["file"], location, track.attrib["Name"]]}))


main(*sys.argv[1:])
