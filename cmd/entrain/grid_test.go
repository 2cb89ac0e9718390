package main

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/tracker/grid"
)

// checkExports reads the six files of a recording back with other people's readers.
func checkExports(t *testing.T, folder, stem, path string, want []grid.Beat) {
	t.Helper()
	got := finish(t, exec.Command("/usr/bin/python3", "testdata/read_grids.py", filepath.Join(folder, stem), filepath.Join(folder, "rekordbox.xml")))
	var read struct {
		Beats map[string][][2]float64
		Names []string
	}
	if err := json.Unmarshal([]byte(got.stdout), &read); err != nil || len(read.Beats) != len(grid.Formats()) {
		t.Fatalf("%v: %s", err, got.stderr)
	}
	if !slices.Equal(read.Names, []string{path, path, stem}) {
		t.Errorf("the names of %q are %q", path, read.Names)
	}
	firstBar := slices.IndexFunc(want, func(b grid.Beat) bool { return b.BeatInBar == 1 })
	for format, beats := range read.Beats {
		if format == "rekordbox" { // whose beats run on through gaps
			beats = slices.DeleteFunc(beats, func(b [2]float64) bool {
				next, _ := slices.BinarySearchFunc(want, b[0]-0.1, func(w grid.Beat, t float64) int { return int(math.Copysign(1, w.T-t)) })
				return next == len(want) || next > 0 && want[next].T-want[next-1].T > 2 && want[next].T-b[0] > 0.005
			})
		}
		if len(beats) != len(want) {
			t.Fatalf("%s has %d beats, want %d", format, len(beats), len(want))
		}
		for i, b := range beats {
			hasPlace := format != "times" && (format != "midi" || i >= firstBar) // the map's first bar may be a short one
			if math.Abs(b[0]-want[i].T) > 0.0025 || hasPlace && int(b[1]) != want[i].BeatInBar {
				t.Fatalf("beat %d of %s is %v, want %+v", i, format, b, want[i])
			}
		}
	}
}

func TestEveryFormatHasTheSameBeatsAndKeepsAnOddName(t *testing.T) {
	const stem = `R&B <née> "50%" #1`
	song, folder := saveHouseIn(t, t.TempDir(), stem+".wav", 126, 12), filepath.Join(t.TempDir(), "new")
	for _, format := range grid.Formats() {
		if got := finish(t, entrain(t, "grid", song, "--format", strings.ToUpper(format), "--out", folder)); got != (outcome{}) {
			t.Fatalf("%s: got %+v", format, got)
		}
	}
	var printed []grid.Beat
	for line := range strings.Lines(finish(t, entrain(t, "grid", song)).stdout) {
		seconds, place, _ := strings.Cut(strings.TrimSpace(line), "\t")
		var b grid.Beat
		b.T, _ = strconv.ParseFloat(seconds, 64)
		b.BeatInBar, _ = strconv.Atoi(place)
		printed = append(printed, b)
	}
	if len(printed) < 24 {
		t.Fatalf("got %v", printed)
	}
	checkExports(t, folder, stem, song, printed)
}

func TestExportsDoNotDriftOverAnHourOfChanges(t *testing.T) {
	for seed, start := range []float64{0, 0.02, 0.31, 47.3} {
		random, g, at := rand.New(rand.NewPCG(uint64(seed), 1)), grid.Grid{BPM: 120}, start
		for place := seed; at < 3600; place = 0 {
			bpm, bar, wobble := 70+110*random.Float64(), 3+random.IntN(3), 0.01*float64(random.IntN(2))
			for end := 20 + random.IntN(900); place < end; place++ {
				g.Beats = append(g.Beats, grid.Beat{T: at, BPM: bpm, BeatInBar: place%bar + 1, BeatsPerBar: bar})
				at += 60/bpm + wobble*random.NormFloat64()
			}
			at += float64(random.IntN(2)) * (2 + 60*random.Float64())
		}
		g.Seconds = at
		folder := t.TempDir()
		for _, format := range grid.Formats() {
			content, err := grid.Export(format, grid.Recording{Path: "/set.wav", Grid: g})
			if err != nil {
				t.Fatal(err)
			}
			saveText(t, filepath.Join(folder, strings.Replace("set"+grid.Extension(format), "set.xml", "rekordbox.xml", 1)), string(content))
		}
		checkExports(t, folder, "set", "/set.wav", g.Beats)
	}
}

func namesIn(folder string) (names []string) {
	files, _ := os.ReadDir(folder)
	for _, f := range files {
		names = append(names, f.Name())
	}
	return names
}

func TestGridOfAFolderReplacesNothingAndGoesOnPastABadFile(t *testing.T) {
	music, out := t.TempDir(), t.TempDir()
	for i, name := range []string{"a/01.wav", "b/01.wav", "mine.wav", "take.wav", "Take.wave"} {
		saveHouseIn(t, music, name, float64(120+i), 6)
	}
	saveText(t, filepath.Join(music, "bad.mp3"), "not audio")
	saveSamples(t, record.Create16, filepath.Join(music, "quiet.wav"), stream.Format{Rate: 8000, Channels: 1}, make([]float32, 40000))
	saveText(t, filepath.Join(out, "mine.beats"), "0.5\t1\n")
	for range 2 { // the second run finds its own files, and adds none
		got := finish(t, entrain(t, "grid", music, "--out", out))
		for _, word := range []string{"bad.mp3", "1 of 7", "quiet.wav: no grid: the recording is silent", "mine-2.beats"} {
			if got.status != 1 || !strings.Contains(got.stderr, word) {
				t.Errorf("%+v lacks %q", got, word)
			}
		}
		want := []string{"Take.wave.beats", "a - 01.beats", "b - 01.beats", "mine-2.beats", "mine.beats", "take.wav.beats"}
		if mine, _ := os.ReadFile(filepath.Join(out, "mine.beats")); !slices.Equal(namesIn(out), want) || string(mine) != "0.5\t1\n" {
			t.Errorf("got %q, and the user's file holds %q", namesIn(out), mine)
		}
	}
	if got := finish(t, entrain(t, "grid", music, "--format", "rekordbox")); strings.Count(got.stdout, "<COLLECTION Entries=\"5\">") != 1 || got.status != 1 {
		t.Errorf("got %+v", got)
	}
	rows := parseTempoRows(t, finish(t, entrain(t, "grid", music, "--format", "json")).stdout)
	if len(rows) != 6 || rows[4].BPM != nil || !strings.Contains(rows[4].Reason, "silent") {
		t.Errorf("got %+v", rows)
	}
}

func TestAFullDiskLeavesNoHalfOfAGridOrOfItsClickTrack(t *testing.T) {
	song, out := saveHouseIn(t, t.TempDir(), "song.wav", 126, 12), t.TempDir()
	for _, flags := range [][]string{{"--format", "json", "--out", out}, {"--click", filepath.Join(out, "click.wav")}} {
		if got := onAFullDisk(t, append([]string{"grid", song}, flags...)...); got.status != 1 || !strings.Contains(got.stderr, out) || namesIn(out) != nil {
			t.Errorf("got %+v, and %q", got, namesIn(out))
		}
	}
}

func TestGridClicksOnEachOfItsBeats(t *testing.T) {
	song, click := saveHouseIn(t, t.TempDir(), "song.wav", 126, 8), filepath.Join(t.TempDir(), "click.wav")
	times := strings.Fields(finish(t, entrain(t, "grid", song, "--format", "times", "--click", click)).stdout)
	plain, rate, _ := recording.Mono(t.Context(), song)
	mixed, _, err := recording.Mono(t.Context(), click)
	if err != nil || len(mixed) != len(plain) {
		t.Fatalf("got %d samples of %d, %v", len(mixed), len(plain), err)
	}
	var heard []float64
	for i := range mixed {
		if at := float64(i) / float64(rate); math.Abs(float64(mixed[i]-plain[i])) > 0.1 && (heard == nil || at > heard[len(heard)-1]+0.1) {
			heard = append(heard, at)
		}
	}
	if len(times) < 15 || !slices.EqualFunc(heard, times, func(at float64, printed string) bool {
		want, _ := strconv.ParseFloat(printed, 64)
		return math.Abs(at-want) < 0.002
	}) {
		t.Errorf("heard %.3f, want %s", heard, times)
	}
}

func TestGridWarnsOfAnEncodersDelayAndHearsTheChosenTrack(t *testing.T) {
	folder := t.TempDir()
	first, second := saveHouseIn(t, folder, "1.wav", 120, 8), saveHouseIn(t, folder, "2.wav", 130, 8)
	both, raw := filepath.Join(folder, "both.mka"), filepath.Join(folder, "raw.aac")
	if got := finish(t, exec.Command("ffmpeg", "-v", "error", "-i", first, "-i", second, "-map", "0", "-map", "1", "-c", "flac", both, "-map", "0", raw)); got.status != 0 {
		t.Fatal(got.stderr)
	}
	for _, command := range [][]string{{"grid", "--format", "json"}, {"tempo", "--json"}} {
		got := finish(t, entrain(t, append(command, "--audio-track", "2", both)...))
		if rows := parseTempoRows(t, got.stdout); len(rows) != 1 || rows[0].BPM == nil || *rows[0].BPM != 130 || got.stderr != "" {
			t.Errorf("%s: got %+v", command[0], got)
		}
	}
	if got := finish(t, entrain(t, "grid", raw)); got.status != 0 || !strings.Contains(got.stderr, "encoder") {
		t.Errorf("got %+v", got)
	}
}

func TestARecordingOfOverADayIsRefusedByItsHeader(t *testing.T) {
	const headerBytes, dataBytes = 44, 25 * 3600 * 8000
	header := []byte("RIFF....WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x40\x1f\x00\x00\x01\x00\x08\x00data....")
	binary.LittleEndian.PutUint32(header[4:], headerBytes-8+dataBytes)
	binary.LittleEndian.PutUint32(header[40:], dataBytes)
	path := filepath.Join(t.TempDir(), "day.wav")
	saveText(t, path, string(header))
	if err := os.Truncate(path, headerBytes+dataBytes); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"grid", "tempo", "onsets"} {
		cmd := entrain(t, command, path)
		if finish(t, cmd).refused(t, 1, "24 hours"); cmd.ProcessState.UserTime().Seconds() > 5 {
			t.Errorf("%s read the file, in %v", command, cmd.ProcessState.UserTime())
		}
	}
}

func TestGridRefusesWhatItCouldNotFinish(t *testing.T) {
	song := saveHouseIn(t, t.TempDir(), "song.wav", 120, 0.2)
	for word, args := range map[string][]string{
		"audacity":       {song, "--format", "logic"},
		"--out":          {song, "--format", "midi"},
		"one recording,": {song, song},
		"--click and":    {song, song, "--format", "json", "--plot", "p.png"},
		"pipe":           {"-", "--click", "c.wav"},
		"path":           {"-", "--format", "rekordbox"},
		"overwrite":      {song, "--click", song},
		"classic":        {song, "--preset", "classic"},
		"--lead":         {song, "--lead", "40ms"},
	} {
		finish(t, entrain(t, append([]string{"grid"}, args...)...)).refused(t, 2, word)
	}
}
