package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/synth"
)

// steadyBPM is the tempo of steadyMusic.
const steadyBPM = 124

// steadyMusic is as easy as music gets, for tests that are not about accuracy.
func steadyMusic(seconds float64) synth.Spec {
	return synth.Spec{Style: synth.House, BPM: steadyBPM, Seconds: seconds, Seed: 1}
}

// saveMusic renders a piece into a 16-bit mono WAV file in a new folder.
func saveMusic(t testing.TB, name string, spec synth.Spec) (string, synth.Music) {
	t.Helper()
	music, path := synth.Render(spec), filepath.Join(t.TempDir(), name)
	saveSamples(t, record.Create16, path, stream.Format{Rate: music.Rate, Channels: 1}, music.Samples)
	return path, music
}

func saveSamples(t testing.TB, create func(string, stream.Format) (*record.File, error), path string, format stream.Format, samples []float32) {
	t.Helper()
	file, err := create(path, format)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(file.Write(stream.Block{Samples: samples}), file.Close()); err != nil {
		t.Fatal(err)
	}
}

// An event is a line of the jsonl format.
type event struct {
	Type, State string
	T, BPM      float64
	N           int64
	Time        time.Time

	arrived time.Time // at the test, if it was watching
}

func parseEvents(t testing.TB, jsonl string) []event {
	t.Helper()
	var events []event
	for line := range strings.Lines(jsonl) {
		var e event
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		events = append(events, e)
	}
	return events
}

func onlyBeats(events []event) (beats []event) {
	for _, e := range events {
		if e.Type == "beat" {
			beats = append(beats, e)
		}
	}
	return beats
}

// trackedBeats runs entrain track, which must succeed without a word.
func trackedBeats(t testing.TB, args ...string) []event {
	t.Helper()
	got := finish(t, entrain(t, append([]string{"track"}, args...)...))
	if got.status != 0 || got.stderr != "" {
		t.Fatalf("track %q: status %d, stderr %q", args, got.status, got.stderr)
	}
	return onlyBeats(parseEvents(t, got.stdout))
}

// offGrid returns how far, in seconds, a time lies from the grid of steadyMusic that has a beat at origin.
func offGrid(seconds, origin float64) float64 {
	return math.Remainder(seconds-origin, 60.0/steadyBPM)
}

// A watched is a running entrain whose events are read as they come.
type watched struct {
	t      testing.TB
	cmd    *exec.Cmd
	lines  *bufio.Scanner
	stdout io.Closer
	stderr lockedBuffer
	events []event
}

type lockedBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(text []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(text)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// watch starts cmd in a process group of its own.
func watch(t testing.TB, cmd *exec.Cmd) *watched {
	t.Helper()
	w := &watched{t: t, cmd: cmd}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &w.stderr
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	w.stdout, w.lines = stdout, bufio.NewScanner(stdout)
	return w
}

// next reports false at the end of the output. Neither t nor n may ever run backwards.
func (w *watched) next() (event, bool) {
	w.t.Helper()
	if !w.lines.Scan() {
		return event{}, false
	}
	arrived := time.Now()
	e := parseEvents(w.t, w.lines.Text())[0]
	e.arrived = arrived
	for i := len(w.events) - 1; i >= 0; i-- {
		before := w.events[i]
		if e.T < before.T || e.Type == "beat" && e.N <= before.N {
			w.t.Errorf("%+v came after %+v", e, before)
		}
		if before.Type == "beat" {
			break
		}
	}
	w.events = append(w.events, e)
	return e, true
}

func (w *watched) await(what string, found func(event) bool) event {
	w.t.Helper()
	for {
		e, ok := w.next()
		if !ok {
			w.t.Fatalf("the output ended before %s: %v\n%+v\n%s", what, w.cmd.Wait(), w.events, &w.stderr)
		}
		if found(e) {
			return e
		}
	}
}

func (w *watched) awaitState(state string) event {
	w.t.Helper()
	return w.await("the state "+state, func(e event) bool { return e.State == state })
}

// awaitBeats returns the last of that many more beats at about steadyBPM.
func (w *watched) awaitBeats(count int) event {
	w.t.Helper()
	return w.await("enough beats", func(e event) bool {
		if e.Type == "beat" && math.Abs(e.BPM-steadyBPM) < 3 {
			count--
		}
		return count == 0
	})
}

// awaitLog waits for some words on standard error.
func (w *watched) awaitLog(words string) {
	w.t.Helper()
	for deadline := time.Now().Add(time.Minute); !strings.Contains(w.stderr.String(), words); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.t.Fatalf("the log never said %q:\n%s", words, &w.stderr)
		}
	}
}

// signalGroup reaches the program's workers too, as Ctrl-C and Ctrl-Z do.
func (w *watched) signalGroup(signal syscall.Signal) {
	w.t.Helper()
	if err := syscall.Kill(-w.cmd.Process.Pid, signal); err != nil {
		w.t.Fatal(err)
	}
}

// end sends a signal, if there is one, and reads to the end. The program must exit with status 0.
func (w *watched) end(signal os.Signal) {
	w.t.Helper()
	if signal != nil {
		if err := w.cmd.Process.Signal(signal); err != nil {
			w.t.Fatal(err)
		}
	}
	for more := true; more; {
		_, more = w.next()
	}
	if err := w.cmd.Wait(); err != nil {
		w.t.Errorf("%v\n%s", err, &w.stderr)
	}
}

// wantReplayed checks that tracking the recording gives the very events of the run. On a busy machine
// the run may have dropped a beat as stale, and it may have ended before its last one was due.
func (w *watched) wantReplayed(recording string) {
	w.t.Helper()
	got := finish(w.t, entrain(w.t, "track", recording))
	if got.status != 0 || got.stderr != "" {
		w.t.Fatalf("tracking the recording: %+v", got)
	}
	live := w.events
	for _, replayed := range parseEvents(w.t, got.stdout) {
		if len(live) == 0 {
			break
		}
		heard := live[0]
		if heard.Time, heard.arrived = (time.Time{}), (time.Time{}); heard == replayed {
			live = live[1:]
		} else if replayed.Type != "beat" {
			w.t.Fatalf("the recording gives %+v where the run gave %+v", replayed, heard)
		}
	}
	if len(live) > 0 {
		w.t.Errorf("the recording does not give %+v", live[0])
	}
}
