//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

func TestALinkPeerFollowsUs(t *testing.T) {
	if !inPrivateNetwork(t) {
		return
	}
	programs := buildLinkPrograms(t)
	t.Run("unless entrain-link is missing", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		finish(t, entrain(t, "demo", "--link")).refused(t, 1, "entrain-link", "ableton-link-dev")
	})
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	peer := linkPeer{background(t, exec.CommandContext(t.Context(), filepath.Join(programs, "peer")))}
	peer.await(t, "its first report", func(linkReport) bool { return true })
	t.Run("through a ride, a cut, a recount, a standby and a kill", func(t *testing.T) { followAScriptedSet(t, peer) })
	t.Run("in the demo", func(t *testing.T) { followTheDemo(t, peer) })
}

func buildLinkPrograms(t *testing.T) (dir string) {
	dir = t.TempDir()
	var builds errgroup.Group
	for name, source := range map[string]string{"entrain-link": "../entrain-link/main.cpp", "peer": "../entrain-link/testdata/peer.cpp"} {
		builds.Go(func() error {
			build := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("CXX"), "c++"),
				"-std=c++17", "-DLINK_PLATFORM_LINUX=1", "-pthread", source, "-o", filepath.Join(dir, name))
			if output, err := build.CombinedOutput(); err != nil {
				return fmt.Errorf("%s needs g++ and ableton-link-dev, which `make test` installs: %w\n%s", name, err, output)
			}
			return nil
		})
	}
	if err := builds.Wait(); err != nil {
		t.Fatal(err)
	}
	return dir
}

// A linkReport is what the peer saw at one moment.
type linkReport struct {
	at         time.Time
	peers      int
	bpm, phase float64
}

// msOff returns how far the peer's bar lies from one that is so many beats old.
func (r linkReport) msOff(beats float64) float64 {
	return math.Abs(math.Remainder(r.phase-beats, 4)) * 60000 / r.bpm
}

type linkPeer struct{ printout }

func (p linkPeer) reports() (all []linkReport) {
	for line := range strings.Lines(p.String()) {
		var r linkReport
		var micros int64
		if _, err := fmt.Sscan(line, &micros, &r.peers, &r.bpm, &r.phase); err == nil && strings.HasSuffix(line, "\n") {
			r.at = time.UnixMicro(micros)
			all = append(all, r)
		}
	}
	return all
}

// await waits until a second's worth of new reports in a row have all been good.
func (p linkPeer) await(t *testing.T, what string, good func(linkReport) bool) {
	t.Helper()
	const inARow = 50
	old := len(p.reports())
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(200 * time.Millisecond) {
		reports := p.reports()[old:]
		newest := reports[max(0, len(reports)-inARow):]
		if len(newest) == inARow && !slices.ContainsFunc(newest, func(r linkReport) bool { return !good(r) }) {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("the peer never showed %s: %+v", what, newest)
		}
	}
}

// jumps counts the times since a moment that the peer's bar has skipped by more than a change of tempo explains.
func (p linkPeer) jumps(since time.Time) (count int) {
	reports := p.reports()
	for i, r := range reports[1:] {
		last := reports[i]
		if elapsed := r.at.Sub(last.at); r.at.After(since) && r.msOff(last.phase+elapsed.Minutes()*last.bpm) > 5+100*elapsed.Seconds() {
			count++
		}
	}
	return count
}

// A deck plays in 4/4, and stands in for the tracker so that the true bar is known.
type deck struct {
	mu    sync.Mutex
	since time.Time
	beats float64 // at since
	bpm   float64
}

func (d *deck) at(when time.Time) (beats, bpm float64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.beats + when.Sub(d.since).Minutes()*d.bpm, d.bpm
}

func (d *deck) change(bpm, skippedBeats float64) {
	now := time.Now()
	beats, _ := d.at(now)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.since, d.beats, d.bpm = now, beats+skippedBeats, bpm
}

func (d *deck) play(t *testing.T, set *sink.Set) {
	for ; t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
		now := time.Now()
		beats, bpm := d.at(now)
		next := math.Ceil(beats)
		line := tracker.Timeline{
			State: tracker.Locked, NextN: int64(next), NextT: (next - beats) * 60 / bpm, Period: 60 / bpm, BeatInBar: int(next)%4 + 1, BeatsPerBar: 4,
		}
		_ = set.Publish(nil, stream.Snapshot{Timeline: line, Heard: now}) // no sink here can fail the run
	}
	_ = set.Close()
}

func followAScriptedSet(t *testing.T, peer linkPeer) {
	log := newPrintout(t)
	set, err := sink.Open(sink.Config{Live: true, Link: &sink.Link{Standby: true}, OSCControl: "0", Log: zerolog.New(log.File)})
	if err != nil {
		t.Fatal(err)
	}
	d := &deck{since: time.Now(), beats: 1.3, bpm: 126}
	var playing sync.WaitGroup
	playing.Go(func() { d.play(t, set) })
	t.Cleanup(playing.Wait)
	inTime := func(r linkReport) bool {
		beats, bpm := d.at(r.at)
		return r.peers > 0 && math.Abs(r.bpm-bpm) < 0.1 && r.msOff(beats) < 5
	}
	port := awaitMatch(t, log.String, `osc control 127\.0\.0\.1:(\d+)`)[1]
	lead := func(on string) {
		if output, err := exec.Command("oscsend", "127.0.0.1", port, "/entrain/link", "i", on).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}
	peer.await(t, "us, and its own tempo", func(r linkReport) bool { return r.peers > 0 && math.Abs(r.bpm-97) < 0.01 })
	lead("1")
	peer.await(t, "our tempo and bar", inTime)

	rideBegan := time.Now()
	for step := range 20 {
		d.change(126+0.2*float64(step+1), 0)
		time.Sleep(100 * time.Millisecond)
	}
	d.change(130, 0.05)
	peer.await(t, "our tempo and bar after a ride and a nudge", inTime)
	if jumps := peer.jumps(rideBegan); jumps != 0 {
		t.Errorf("the ride made the peer jump %d times", jumps)
	}

	cutAt := time.Now()
	d.change(140, 1.6)
	peer.await(t, "our tempo and bar after a cut", inTime)
	if jumps := peer.jumps(cutAt); jumps != 1 {
		t.Errorf("the cut made the peer jump %d times", jumps)
	}

	recountedAt := time.Now()
	d.change(140, 2)
	peer.await(t, "our bar after a recount", inTime)
	if jumps := peer.jumps(recountedAt); jumps != 1 {
		t.Errorf("the recount made the peer jump %d times", jumps)
	}

	lead("0")
	awaitMatch(t, log.String, `"leading":false`)
	d.change(150, 0)
	peer.await(t, "the tempo that we left it at", func(r linkReport) bool { return math.Abs(r.bpm-140) < 0.01 })
	lead("1")
	peer.await(t, "our tempo and bar again", inTime)
	if text := log.String(); strings.Count(text, "peers were at") != 1 || !strings.Contains(text, "peers were at 97.0 BPM, and are now led at 126.0") {
		t.Errorf("want one warning of the peer's own tempo in\n%s", text)
	}

	killOwnChild(t, "entrain-link")
	d.change(135, 0)
	peer.await(t, "our tempo and bar after a kill", inTime)
	awaitMatch(t, log.String, `(?s)entrain-link has stopped.*is back`)
}

// killOwnChild kills the child of this process that has a name.
func killOwnChild(t *testing.T, name string) {
	t.Helper()
	stats, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is well formed
	for _, path := range stats {
		stat, _ := os.ReadFile(path) // the process may have ended
		if fields := strings.Fields(string(stat)); len(fields) > 3 && fields[1] == "("+name+")" && fields[3] == strconv.Itoa(os.Getpid()) {
			if pid, err := strconv.Atoi(fields[0]); err == nil && syscall.Kill(pid, syscall.SIGKILL) == nil {
				return
			}
		}
	}
	t.Fatalf("%s is not running", name)
}

func followTheDemo(t *testing.T, peer linkPeer) {
	out := background(t, entrain(t, "demo", "--link", "--duration", "2m"))
	awaitMatch(t, out.String, `"beat_in_bar"`)
	peer.await(t, "the bar of the printed beats", func(r linkReport) bool {
		beats := printedBeats(t, out.String())
		last := beats[len(beats)-1]
		inBar := float64(last.BeatInBar-1) + r.at.Sub(last.Time).Minutes()*last.BPM
		return math.Abs(r.bpm-last.BPM) < 1 && r.msOff(inBar) < 5
	})
}
