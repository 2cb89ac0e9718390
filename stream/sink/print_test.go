//go:build linux

package sink_test

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

func printTimesTo(t *testing.T, w *os.File) *sink.Print {
	t.Helper()
	t.Cleanup(func() { _ = w.Close() })
	return &sink.Print{To: w, Format: sink.Times, Events: []tracker.EventType{tracker.BeatEvent}}
}

func TestAStalledReaderGetsNoBurstAndHoldsUpNobody(t *testing.T) {
	t.Parallel()
	r, w, err := os.Pipe()
	must(t, err)
	lamps := freeAddress(t, "udp")
	toLamps := oscdump(t, lamps)
	s := startShow(t, sink.Config{Print: printTimesTo(t, w), OSC: []sink.OSC{{Target: lamps, Beat: "/beat"}}})

	s.log.await(t, 1, "stalled")
	toLamps.await(t, len(toLamps.with("/beat"))+8, "/beat")
	lines := transcribe(r).await(t, 5, "")
	first, _ := strconv.ParseFloat(lines[0], 64)
	if fifth, _ := strconv.ParseFloat(lines[4], 64); fifth-first < 8*period {
		t.Errorf("the reader woke to stale beats: %q", lines)
	}
	s.log.await(t, 1, `"sink":"stdout","dropped"`)
}

func TestAFileKeepsTheBeatsThatComeLate(t *testing.T) {
	t.Parallel()
	file, err := os.Create(filepath.Join(t.TempDir(), "beats"))
	must(t, err)
	set, err := sink.Open(sink.Config{Live: true, Print: printTimesTo(t, file)})
	must(t, err)
	defer func() { _ = set.Close() }()
	fiveSecondsOn := stream.Snapshot{Timeline: tracker.Timeline{Now: 6}, Heard: time.Now()}
	must(t, set.Publish([]tracker.Event{{Type: tracker.BeatEvent, T: 1}}, fiveSecondsOn))
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if text, _ := os.ReadFile(file.Name()); string(text) == "1.0000\n" {
			return
		}
	}
	t.Error("the beat never reached the file")
}

func TestTheRunEndsWithItsReader(t *testing.T) {
	t.Parallel()
	r, left, err := os.Pipe()
	must(t, err)
	must(t, r.Close())
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	must(t, err)
	for w, want := range map[*os.File]error{left: nil, full: syscall.ENOSPC} {
		s := startShow(t, sink.Config{Print: printTimesTo(t, w)})
		select {
		case <-s.done:
		case <-time.After(patience):
			t.Fatal("the run goes on")
		}
		if err := s.stop(); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAReaderThatLeavesIsLoggedWhenOtherOutputsAreOpen(t *testing.T) {
	t.Parallel()
	for keepGoing, want := range map[bool]string{false: "all outputs stop; --keep-going", true: "the other outputs go on"} {
		r, left, err := os.Pipe()
		must(t, err)
		must(t, r.Close())
		lamps := freeAddress(t, "udp")
		toLamps, printing := oscdump(t, lamps), printTimesTo(t, left)
		printing.KeepGoing = keepGoing
		s := startShow(t, sink.Config{Print: printing, OSC: []sink.OSC{{Target: lamps, Beat: "/beat"}}})
		s.log.await(t, 1, want)
		toLamps.await(t, len(toLamps.with("/beat"))+4, "/beat")
		select {
		case <-s.done:
			if keepGoing {
				t.Error("the run has ended")
			}
		default:
			if !keepGoing {
				t.Error("the run goes on")
			}
		}
		if lines := s.log.with("standard output has ended"); len(lines) != 1 {
			t.Errorf("logged %q", lines)
		}
	}
}

type fullDisk struct{}

var errFullDisk = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFullDisk }

func TestARunThatGoesOnWithoutItsPrintoutStillFailsAtTheEnd(t *testing.T) {
	t.Parallel()
	printing := &sink.Print{To: fullDisk{}, Format: sink.Times, Events: []tracker.EventType{tracker.BeatEvent}, KeepGoing: true}
	live := startShow(t, sink.Config{Print: printing})
	live.log.await(t, 1, "the other outputs go on")
	direct, err := sink.Open(sink.Config{Print: printing})
	must(t, err)
	must(t, direct.Publish([]tracker.Event{{Type: tracker.BeatEvent}}, stream.Snapshot{}))
	if liveErr, directErr := live.stop(), direct.Close(); !errors.Is(liveErr, errFullDisk) || !errors.Is(directErr, errFullDisk) {
		t.Errorf("live gave %v, and a file %v", liveErr, directErr)
	}
}
