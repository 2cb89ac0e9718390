package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
)

// saveAnnotated writes a piece and its true beats into a folder, and returns the recording's path.
func saveAnnotated(t *testing.T, folder, name string, spec synth.Spec) string {
	t.Helper()
	music := synth.Render(spec)
	var beats strings.Builder
	for _, beat := range music.Beats {
		fmt.Fprintf(&beats, "%.4f\t%d\n", beat.T, beat.BeatInBar)
	}
	saveText(t, filepath.Join(folder, name+".beats"), beats.String())
	path := filepath.Join(folder, name+".wav")
	file, err := record.Create16(path, stream.Format{Rate: music.Rate, Channels: 1})
	if err != nil {
		t.Fatal(err)
	}
	_ = file.Write(stream.Block{Samples: music.Samples}) // Close reports it
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

// evalRows returns what eval prints as JSON.
func evalRows(t *testing.T, args ...string) (rows []map[string]any) {
	t.Helper()
	got := finish(t, entrain(t, append([]string{"eval", "--json"}, args...)...))
	if got.status != 0 {
		t.Fatalf("got %+v", got)
	}
	for line := range strings.Lines(got.stdout) {
		var row map[string]any
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func wantCells(t *testing.T, row map[string]any, want map[string]any) {
	t.Helper()
	for key, value := range want {
		if row[key] != value {
			t.Errorf("%s is %v in %v, want %v", key, row[key], row, value)
		}
	}
}

func TestEvalScoresEveryTrackerAlike(t *testing.T) {
	folder := t.TempDir()
	// The name would break a shell command that took it for anything but text.
	const name = `-it's "$(false)" | two`
	saveAnnotated(t, folder, name, synth.Spec{Seconds: 14, Rate: 22050, BPM: 124})
	const truth = `p={}; cat "${p%.wav}.beats"`
	self := strings.Join(entrain(t, "track", "--lead", "50ms", "{}").Args, " ")
	rows := evalRows(t, folder, "--lead", "50ms",
		"--compare-command", self, "--compare-command", truth, "--compare-command", truth+" | awk 'NR % 2'", "--compare", "classic")
	if len(rows) != 5 {
		t.Fatalf("got %v", rows)
	}
	wantCells(t, rows[0], map[string]any{"set": filepath.Base(folder), "tracker": "default", "clips": 1.0, "acc1": 100.0})
	wantCells(t, rows[1], map[string]any{"tracker": "classic"})
	rows[0]["tracker"] = self
	wantCells(t, rows[2], rows[0])
	wantCells(t, rows[3], map[string]any{"f_measure": 100.0, "cmlt": 100.0, "downbeat_f": 0.0, "flips_per_clip": 0.0})
	wantCells(t, rows[4], map[string]any{"cmlt": 0.0, "amlt": 100.0, "acc1": 0.0, "acc2": 100.0})

	text := finish(t, entrain(t, "eval", folder, "--each", "--calibration", "--min-bpm", "160", "--max-bpm", "190")).stdout
	if !strings.Contains(text, `| -it's "$(false)" \| two.wav |`) || !strings.Contains(text, "| downbeat F |") {
		t.Errorf("got\n%s", text)
	}
}

func TestEvalScoresAGridFromTheFirstBeat(t *testing.T) {
	music, silence := t.TempDir(), t.TempDir()
	saveAnnotated(t, music, "a", synth.Spec{Seconds: 14, Rate: 22050, BPM: 124})
	saveSilence := exec.Command("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "anullsrc=d=6:r=8000", filepath.Join(silence, "a.wav"))
	if err := saveSilence.Run(); err != nil {
		t.Fatal(err)
	}
	const lateStart = `p={}; awk '$1 >= 5' "${p%.wav}.beats" || true`
	rows := evalRows(t, music, silence, "--grid", "--compare-command", lateStart)
	if ours, late := rows[0]["f_measure"].(float64), rows[1]["f_measure"].(float64); ours < 95 || late > 82 {
		t.Errorf("the grid scored %g, and the true beats from 5 s on %g", ours, late)
	}
	wantCells(t, rows[2], map[string]any{"beats_per_minute": 0.0})
	if joined := evalRows(t, music, "--grid", "--joined")[0]["f_measure"].(float64); joined < 95 {
		t.Errorf("joined, the grid scored %g", joined)
	}
	finish(t, entrain(t, "eval", "--grid", "--compare", "classic", music)).refused(t, 2, "classic")
}

func TestEvalCountsBeatsWhereNoneAreAnnotated(t *testing.T) {
	corpus := t.TempDir()
	folder := filepath.Join(corpus, "speech")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	saveAnnotated(t, folder, "a", synth.Spec{Seconds: 6, Rate: 8000})
	if err := os.Remove(filepath.Join(folder, "a.beats")); err != nil {
		t.Fatal(err)
	}
	rows := evalRows(t, corpus, "--compare-command", "seq 3 # {}")
	wantCells(t, rows[1], map[string]any{"set": "speech", "beats_per_minute": 30.0, "f_measure": nil})
}

func TestEvalFindsAnnotationsUnderOtherNamesAndSaysWhatItLeavesOut(t *testing.T) {
	corpus := t.TempDir()
	for recording, beats := range map[string]string{
		"music/a.wav": "music/a.beats.txt", "music/b.wav": "music/B.wav.BEATS", "music/...c.wav": "music/...c_beats.csv", "music/d.wav": "music/d.txt",
		"music/bare.wav": "music/lost.beats", "music/more/e.wav": "", "forgotten/f.wav": "",
	} {
		saveHouseIn(t, corpus, recording, 120, 0.2)
		if beats != "" {
			saveText(t, filepath.Join(corpus, beats), "5.5\n6\n")
		}
	}
	got := finish(t, entrain(t, "eval", "--json", corpus))
	if got.status != 0 || !strings.Contains(got.stdout, `"set":"music","tracker":"default","clips":4`) {
		t.Errorf("got %+v", got)
	}
	for _, want := range []string{"no .beats file: bare.wav", "no recording uses: lost.beats", "do not say so: d.txt", "scored: more", "no music: f.wav"} {
		if !strings.Contains(got.stderr, want) {
			t.Errorf("the log lacks %q:\n%s", want, got.stderr)
		}
	}
}

func TestEvalJoinsClipsAndSimulatesRoomsRepeatably(t *testing.T) {
	folder, scratch := t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	// Both last a whole number of seconds, so a beat on each second fits the stream in either order.
	for name, rate := range map[string]int{"a": 8000, "b": 48000} {
		saveAnnotated(t, folder, name, synth.Spec{Seconds: 8, Rate: rate})
		saveText(t, filepath.Join(folder, name+".beats"), "4\n5\n6\n7\n")
	}
	rows := evalRows(t, folder, "--joined", "--each", "--compare-command", "seq 14 # {}")
	first, second := rows[3]["f_measure"].(float64), rows[4]["f_measure"].(float64)
	if math.Max(first, second) != 100 || math.Min(first, second) != 80 {
		t.Errorf("a tracker that misses only the stream's last beat scored %g and %g", first, second)
	}

	heard := func(args ...string) string {
		copied := filepath.Join(t.TempDir(), "heard")
		evalRows(t, append(args, folder, "--joined", "--compare-command", "cksum < {} > '"+copied+"'")...)
		sum, err := os.ReadFile(copied)
		if err != nil {
			t.Fatal(err)
		}
		return string(sum)
	}
	if room := heard("--room"); room != heard("--room") || room == heard("--room", "--seed", "2") || room == heard() {
		t.Error("the rooms do not follow the seed")
	}
	wantCells(t, evalRows(t, folder, "--room", "--compare-command", "seq 7 # {}")[1], map[string]any{"clips": 2.0, "f_measure": 100.0})
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestEvalNamesWhatItCannotScore(t *testing.T) {
	folder := t.TempDir()
	path := saveAnnotated(t, folder, "a", synth.Spec{Seconds: 1, Rate: 8000})
	eval := func(args ...string) outcome { return finish(t, entrain(t, append([]string{"eval"}, args...)...)) }
	eval(t.TempDir()).refused(t, 1, "nothing to score")
	eval(path).refused(t, 1, "name the folder")
	eval(folder, "--compare", "disco").refused(t, 2, "unknown preset")
	eval(folder, "--compare-command", "aubiotrack").refused(t, 2, "has no {}")
	eval(folder, "--compare-command", "echo broken >&2; false {}").refused(t, 1, "a.wav", "broken")
	eval(folder, "--compare-command", "echo hello {}").refused(t, 1, "neither a time nor an event")

	saveText(t, filepath.Join(folder, "b.wav"), "not audio")
	if got := eval(folder); got.status != 0 || !strings.Contains(got.stderr, "b.wav") {
		t.Errorf("with a recording that has no beats, got %+v", got)
	}
	saveText(t, filepath.Join(folder, "b.beats"), "1\n2\n")
	eval(folder).refused(t, 1, "b.wav")
	saveText(t, filepath.Join(folder, "b.beats"), "2\n1\n")
	eval(folder).refused(t, 1, "b.beats: line 2")
}
