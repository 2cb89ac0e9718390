package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// contentsOf returns those of the regular files in a folder.
func contentsOf(t *testing.T, dir string) (all [][]byte) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if content, err := os.ReadFile(filepath.Join(dir, entry.Name())); err == nil && entry.Type().IsRegular() {
			all = append(all, content)
		}
	}
	return all
}

func TestAnEarlierFileIsKeptUnlessItCanBeMadeAgain(t *testing.T) {
	t.Parallel()
	song, _ := saveMusic(t, "song.wav", steadyMusic(2))
	take, _ := os.ReadFile(song)
	for _, c := range []struct {
		command, flag, name string
		files               int // after two runs over a file of the user's
	}{
		{"track", "--record", "set.wav", 3},
		{"demo", "--record", strings.Repeat("é", 125) + ".wav", 3},
		{"demo", "--click", "the only copy.wav", 3},
		{"track", "--click", "take1.wav", 2},
		{"track", "--plot", "holiday.png", 2},
		{"track", "--plot", "logo.svg", 2},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, c.name)
		if err := os.WriteFile(path, take, 0o600); err != nil {
			t.Fatal(err)
		}
		args := []string{c.command, c.flag, path, "--duration", "300ms"}
		if c.command == "track" {
			args = append(args, song)
		}
		first, second := finish(t, entrain(t, args...)), finish(t, entrain(t, args...))
		now, _ := os.ReadFile(path)
		all := contentsOf(t, dir)
		kept := slices.ContainsFunc(all, func(content []byte) bool { return bytes.Equal(content, take) })
		if !kept || len(all) != c.files || len(now) == 0 || bytes.Equal(now, take) {
			t.Errorf("%+v: %d files, the user's among them: %v; the new one has %d bytes", c, len(all), kept, len(now))
		}
		if first.status != 0 || !strings.Contains(first.stderr, "is kept as "+dir) || strings.Contains(second.stderr, "is kept") != (c.files == 3) {
			t.Errorf("%+v: got %+v, then %+v", c, first, second)
		}
	}
}

func TestRecordingThroughALinkKeepsTheLinkAndTheEarlierFile(t *testing.T) {
	t.Parallel()
	earlier, _ := saveMusic(t, "set.wav", steadyMusic(2))
	link := filepath.Join(t.TempDir(), "tonight.wav")
	if err := os.Symlink(earlier, link); err != nil {
		t.Fatal(err)
	}
	got := finish(t, entrain(t, "demo", "--duration", "100ms", "--record", link))
	if format, samples := loadSamples(t, earlier); len(samples) != format.Rate/10 || len(contentsOf(t, filepath.Dir(earlier))) != 2 {
		t.Errorf("the link's target has %d samples: %+v", len(samples), got)
	}
}

func TestAnInterruptedPlotOfAFileEndsByTheSignalAndDrawsNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	long, plot := filepath.Join(dir, "long.raw"), filepath.Join(dir, "long.png")
	if err := os.WriteFile(long, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(long, 1<<31); err != nil { // hours of silence, which take no room
		t.Fatal(err)
	}
	w := watch(t, entrain(t, "track", long, "--raw", "s16le", "--rate", "44100", "--raw-channels", "1", "--plot", plot))
	w.awaitState("silent")
	w.signalGroup(syscall.SIGTERM)
	err := w.cmd.Wait()
	if _, missing := os.Stat(plot); err == nil || !strings.Contains(err.Error(), "terminated") || missing == nil {
		t.Errorf("ended with %v; looking for the plot gives %v", err, missing)
	}
}
