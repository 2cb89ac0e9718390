package main

import (
	"cmp"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/tempo"
)

type tempoRow struct {
	File, Method, Reason string
	FileBytes            []byte `json:"file_base64"`
	BPM                  *float64
	Confidence           float64
}

func parseTempoRows(t *testing.T, stdout string) (rows []tempoRow) {
	t.Helper()
	for line := range strings.Lines(stdout) {
		var row tempoRow
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		rows = append(rows, row)
	}
	return rows
}

func saveHouseIn(t *testing.T, folder, name string, bpm, seconds float64) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	music := synth.Render(synth.Spec{Style: synth.House, BPM: bpm, Seconds: seconds, Rate: 16000, Seed: 1})
	saveSamples(t, record.Create16, path, stream.Format{Rate: music.Rate, Channels: 1}, music.Samples)
	return path
}

func TestTempoOfAFolderKeepsItsOrderAndGoesOnPastABadFile(t *testing.T) {
	folder := t.TempDir()
	paths := []string{
		saveHouseIn(t, folder, "a long one.wav", 120, 40), // done last, and printed first
		saveHouseIn(t, folder, "c/née.WAV", 126, 10),
		saveHouseIn(t, folder, "d.wav", 132, 10),
	}
	for _, name := range []string{"b.mp3", "cover.jpg", "._d.wav"} {
		saveText(t, filepath.Join(folder, name), "not audio")
	}
	if err := os.Symlink(folder, filepath.Join(folder, "c", "loop")); err != nil {
		t.Fatal(err)
	}
	got := finish(t, entrain(t, "tempo", "--json", folder))
	rows := parseTempoRows(t, got.stdout)
	if got.status != 1 || len(rows) != 3 || !strings.Contains(got.stderr, "b.mp3") || !strings.Contains(got.stderr, "1 of 4") {
		t.Fatalf("got %+v", got)
	}
	for i, row := range rows {
		if want := float64(120 + 6*i); row.File != paths[i] || row.Method != "oscillator" || row.BPM == nil || math.Abs(*row.BPM-want) > 0.2 {
			t.Errorf("line %d of %s is not %s at %g BPM", i+1, got.stdout, paths[i], want)
		}
	}
}

func TestTempoTellsOddNamesApart(t *testing.T) {
	folder := t.TempDir()
	if os.WriteFile(filepath.Join(folder, "\xe9"), nil, 0o600) != nil {
		t.Skip("this file system takes only UTF-8")
	}
	var want []string
	for _, name := range []string{"...Later/01.wav", "...and then.wav", ".38 Special.wav", "caf\xe8.wav", "caf\xe9.wav"} {
		want = append(want, saveHouseIn(t, folder, name, 120, 0.2))
	}
	saveHouseIn(t, folder, ".Trash/old.wav", 120, 0.2)
	var got []string
	for _, row := range parseTempoRows(t, finish(t, entrain(t, "tempo", "--json", folder)).stdout) {
		got = append(got, cmp.Or(string(row.FileBytes), row.File))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnInterruptedAnalysisEndsByTheSignal(t *testing.T) {
	song, err := os.ReadFile(saveHouseIn(t, t.TempDir(), "song.wav", 120, 10))
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"tempo", "onsets"} {
		cmd := entrain(t, command, "-")
		in, err := cmd.StdinPipe()
		if err = cmp.Or(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		// This is more than a pipe holds, so the command has begun; and less than the header promises.
		if _, err := in.Write(song[:len(song)-2]); cmp.Or(err, cmd.Process.Signal(syscall.SIGTERM)) != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); cmd.ProcessState.String() != "signal: terminated" {
			t.Errorf("%s ended with %v", command, err)
		}
	}
}

func TestTempoByAllMethodsFromStandardInput(t *testing.T) {
	in, err := os.Open(saveHouseIn(t, t.TempDir(), "house.wav", 124, 12))
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	cmd := entrain(t, "tempo", "--method", "ALL", "--json", "-")
	cmd.Stdin = struct{ io.Reader }{in} // a pipe
	got := finish(t, cmd)
	var methods []string
	for _, row := range parseTempoRows(t, got.stdout) {
		if row.BPM != nil && row.Confidence > 0 {
			methods = append(methods, row.Method)
		}
	}
	if got.status != 0 || got.stderr != "" || !slices.Equal(methods, tempo.Methods()) {
		t.Errorf("got %+v", got)
	}
}

func TestTempoOfSilenceIsAReasonAndNoNumber(t *testing.T) {
	path := filepath.Join(t.TempDir(), "quiet\x1b[2J.wav")
	saveSamples(t, record.Create16, path, stream.Format{Rate: 8000, Channels: 2}, make([]float32, 160000))
	got := finish(t, entrain(t, "tempo", path))
	if got.status != 0 || !strings.HasPrefix(got.stdout, "no tempo") || !strings.Contains(got.stdout, `quiet\x1b[2J.wav: the recording is silent`) {
		t.Errorf("got %+v", got)
	}
	got = finish(t, entrain(t, "tempo", "--json", path))
	if rows := parseTempoRows(t, got.stdout); len(rows) != 1 || rows[0].BPM != nil || rows[0].File != path || !strings.Contains(rows[0].Reason, "silent") {
		t.Errorf("got %+v", got)
	}
}

func TestTempoHeedsTheRange(t *testing.T) {
	path := saveHouseIn(t, t.TempDir(), "house.wav", 124, 20)
	got := finish(t, entrain(t, "tempo", "--json", "--max-bpm", "90", path))
	if rows := parseTempoRows(t, got.stdout); len(rows) != 1 || rows[0].BPM == nil || math.Abs(*rows[0].BPM-62) > 0.2 {
		t.Errorf("got %+v, want 62 BPM", got)
	}
}

func TestTempoShowsProgressOnATerminalOnly(t *testing.T) {
	folder := t.TempDir()
	saveHouseIn(t, folder, "a.wav", 120, 6)
	saveHouseIn(t, folder, "b.wav", 120, 6)
	plain := finish(t, entrain(t, "tempo", folder))

	screen, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer screen.Close()
	var stdout strings.Builder
	cmd := entrain(t, "tempo", folder)
	cmd.Stdout, cmd.Stderr = &stdout, tty
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	tty.Close()
	shown, _ := io.ReadAll(screen) // a terminal that is hung up ends with an error
	if err := cmd.Wait(); err != nil || !strings.Contains(string(shown), "1/2") || stdout.String() != plain.stdout || plain.stderr != "" {
		t.Errorf("the terminal showed %q beside %q, %v; without one: %+v", shown, stdout.String(), err, plain)
	}
}

func TestAnalysesRefuseWhatCannotBeDone(t *testing.T) {
	folder := t.TempDir()
	song, disguised := saveHouseIn(t, folder, "song.wav", 120, 1), saveHouseIn(t, folder, "song.png", 120, 1)
	plot := filepath.Join(folder, "plot.png")
	for _, c := range []struct {
		args   []string
		status int
		word   string
	}{
		{[]string{"tempo", "--method", "guess", song}, 2, "pulse-train"},
		{[]string{"tempo", "--method", "emd", "--min-bpm", "80", song}, 2, "oscillator"},
		{[]string{"tempo", "--min-bpm", "200", "--max-bpm", "100", song}, 2, "--min-bpm 200"},
		{[]string{"tempo", "--plot", plot, song, song}, 2, "one recording"},
		{[]string{"tempo", "--plot", disguised, disguised}, 2, "overwrite"},
		{[]string{"tempo", filepath.Join(folder, "absent.wav")}, 1, "absent.wav"},
		{[]string{"tempo", t.TempDir()}, 1, "no audio files"},
		{[]string{"onsets", "--novelty", "sparkle", song}, 2, "percussivity"},
		{[]string{"onsets", "--picker", "guess", song}, 2, "ratio"},
		{[]string{"onsets", "--plot", "plot.jpg", song}, 2, ".svg"},
		{[]string{"onsets", "--plot", disguised, disguised}, 2, "overwrite"},
		{[]string{"onsets", folder}, 1, "folder"},
		{[]string{"track", "--plot", disguised, disguised}, 2, "overwrite"},
		{[]string{"track", "--plot", filepath.Join(folder, "absent", "plot.png"), song}, 2, "no folder"},
		{[]string{"tempo", "--max-bpm", "50", song}, 2, "--max-bpm 50 is not above the minimum of 55"},
		{[]string{"eval", "--preset", "dj", "--max-bpm", "60", folder}, 2, "--max-bpm 60 is not above the minimum"},
		{[]string{"track", "--preset", "dj", "--min-bpm", "300", song}, 2, "comes from the preset dj"},
		{[]string{"track", "--min-bpm", "120,5", song}, 2, "with a decimal point, as in 120.5"},
		{[]string{"eeg", "--rate", "fast", song}, 2, `--rate "fast": give a number`},
		{[]string{"eval", "--seed", "-1", folder}, 2, "give a whole number"},
		{[]string{"tempo", "--json=yes", song}, 2, "takes no value"},
		{[]string{"help", "nope"}, 2, `unknown command "nope"`},
		{[]string{"help", "completion", "tcsh"}, 2, `"tcsh"`},
		{[]string{"completion", "tcsh"}, 2, "bash, fish, powershell, zsh"},
		{[]string{"regime"}, 2, "--plot"},
		{[]string{"regime", "--period-rate", "NaN", "--plot", plot}, 2, "0 to 1"},
	} {
		finish(t, entrain(t, c.args...)).refused(t, c.status, c.word)
	}
}
