package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

func TestPrintableSpellsOutWhatATerminalWouldObey(t *testing.T) {
	if got, want := Printable("été 音\x1b[2J\n\xff\u202e"), `été 音\x1b[2J\n\xff\u202e`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestReport(t *testing.T) {
	for _, c := range []struct {
		err    error
		status int
		says   string
	}{{nil, 0, ""}, {context.Canceled, 0, ""}, {errors.New("a\nb"), 1, "entrain: a\\nb\n"}, {Usagef("no"), 2, "entrain: no\n"}} {
		var stderr strings.Builder
		if status := Report(&stderr, c.err); status != c.status || stderr.String() != c.says {
			t.Errorf("%v: got %d, %q", c.err, status, &stderr)
		}
	}
}

func TestOutputsAreGuardedUnderAnyName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("in.wav", nil, 0o600), os.Link("in.wav", "hard.wav"), os.Symlink("new.wav", "dangling.wav")); err != nil {
		t.Fatal(err)
	}
	for paths, allowed := range map[[2]string]bool{
		{"hard.wav", ""}: false, {"new.wav", "dangling.wav"}: false, {"-", ""}: false, {"", "/dev/stdout"}: false,
		{"new.wav", "other.wav"}: true, {os.DevNull, os.DevNull}: true, {"", ""}: true,
	} {
		if err := GuardOutputs([]Output{{"--record", paths[0]}, {"--click", paths[1]}}, "in.wav", ""); (err == nil) != allowed {
			t.Errorf("%q: got %v", paths, err)
		}
	}
}

func TestAQueuedLogDoesNotWaitForItsReaderAndCountsWhatItDrops(t *testing.T) {
	const logged = 2 * linesWaiting
	r, w := io.Pipe()
	ctx, flush := WithQueuedLog(WithLog(t.Context(), w, zerolog.InfoLevel))
	for range logged {
		zerolog.Ctx(ctx).Info().Msg("hello")
	}
	go func() {
		flush()
		_ = w.Close()
	}()
	kept, dropped := 0, 0
	for lines := json.NewDecoder(r); lines.More(); {
		var line struct{ Dropped int }
		if err := lines.Decode(&line); err != nil {
			t.Fatal(err)
		}
		if dropped += line.Dropped; line.Dropped == 0 {
			kept++
		}
	}
	if kept < linesWaiting || dropped == 0 || kept+dropped != logged {
		t.Errorf("%d lines were kept and %d dropped, of %d", kept, dropped, logged)
	}
}
