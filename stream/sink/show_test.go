package sink_test

import (
	"bufio"
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

const (
	period = 0.25 // seconds: 240 BPM keeps the tests short
	// patience is for a machine that is heavily loaded. A test that passes never waits it out.
	patience = 40 * time.Second
)

// A transcript collects lines as they come.
type transcript struct {
	mu    sync.Mutex
	lines []string
}

// Write takes one line.
func (tr *transcript) Write(line []byte) (int, error) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.lines = append(tr.lines, string(line))
	return len(line), nil
}

func transcribe(r io.Reader) *transcript {
	tr := &transcript{}
	go func() {
		for lines := bufio.NewScanner(r); lines.Scan(); {
			_, _ = tr.Write(lines.Bytes())
		}
	}()
	return tr
}

func (tr *transcript) with(text string) []string {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(tr.lines), func(line string) bool { return !strings.Contains(line, text) })
}

// await returns the lines that hold text, once there are count of them.
func (tr *transcript) await(t *testing.T, count int, text string) []string {
	t.Helper()
	for deadline := time.Now().Add(patience); len(tr.with(text)) < count; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("fewer than %d lines with %q in %q", count, text, tr.with(""))
		}
	}
	return tr.with(text)
}

// A show feeds sinks as a tracker would that is locked to a metronome in 4/4.
type show struct {
	log  *transcript
	done <-chan struct{}
	stop func() error
}

func startShow(t *testing.T, config sink.Config) show {
	t.Helper()
	s := show{log: &transcript{}}
	config.Live, config.Log = true, zerolog.New(s.log)
	set, err := sink.Open(config)
	must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() {
		playMetronome(ctx, set)
		ended <- set.Close()
	}()
	s.done, s.stop = set.Done(), sync.OnceValue(func() error { cancel(); return <-ended })
	t.Cleanup(func() { _ = s.stop() })
	return s
}

func playMetronome(ctx context.Context, set *sink.Set) {
	events := []tracker.Event{{Type: tracker.StateEvent, State: tracker.Locked}, {Type: tracker.TempoEvent, BPM: 60 / period}}
	line := tracker.Timeline{State: tracker.Locked, NextN: 1, NextT: period, Period: period, BeatInBar: 1, BeatsPerBar: 4, BarInPhrase: 1}
	for start := time.Now(); ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		now := time.Now()
		for line.Now = now.Sub(start).Seconds(); line.NextT < line.Now+0.1; line.NextT += period {
			events = append(events, tracker.Event{
				Type: tracker.BeatEvent, T: line.NextT, N: line.NextN, BPM: line.BPM(), Confidence: 0.75, BeatInBar: line.BeatInBar, BeatsPerBar: 4,
				BarInPhrase: line.BarInPhrase,
			}, tracker.Event{Type: tracker.LevelsEvent, T: line.Now, Levels: tracker.Levels{Bass: 1, Mid: 0.5, High: 0.25}})
			if line.BeatInBar == 4 {
				line.BarInPhrase = line.BarInPhrase%8 + 1
				events = append(events, tracker.Event{Type: tracker.SectionEvent, T: line.Now, Section: tracker.Drop})
			}
			line.NextN, line.BeatInBar = line.NextN+1, line.BeatInBar%4+1
		}
		_ = set.Publish(events, stream.Snapshot{Timeline: line, Heard: now}) // Close gives the same error
		events = nil
	}
}

// wantOutages checks that the log told of each outage once, and once of its end.
func (s show) wantOutages(t *testing.T, count int) {
	t.Helper()
	if len(s.log.await(t, count, "is back")) != count || len(s.log.with("is down")) != count {
		t.Errorf("want %d outages in %q", count, s.log.with(""))
	}
}

// freeAddress returns a loopback address on which nothing listens.
func freeAddress(t *testing.T, network string) string {
	t.Helper()
	if network == "udp" {
		conn, err := net.ListenPacket(network, "127.0.0.1:0")
		must(t, err)
		must(t, conn.Close())
		return conn.LocalAddr().String()
	}
	listener, err := net.Listen(network, "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	return listener.Addr().String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
