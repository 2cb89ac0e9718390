//go:build soak && linux

package main

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
)

var (
	costFor  = flag.Duration("cost-for", 40*time.Second, "how long TestLiveCost listens, with each program and server")
	baseline = flag.String("baseline", "", "another entrain for TestLiveCost to compare with")
)

// settling is the seconds at the start of a run that are left out of the steady figures.
const settling = 8

// A liveRig starts a sound server that plays a song, and returns the device that hears it.
type liveRig func(t *testing.T, song string) (server *audiotest.Server, device string)

func pulseRig(t *testing.T, song string) (*audiotest.Server, string) {
	server := audiotest.StartPulse(t)
	playIntoPulse(t, server, song)
	return server, "pulse"
}

func pipeWireRig(t *testing.T, song string) (*audiotest.Server, string) {
	server := audiotest.StartPipeWire(t)
	server.Run("pactl", "set-default-source", "room.monitor")
	playIntoPulse(t, server, song)
	return server, "pipewire"
}

func jackRig(t *testing.T, song string) (*audiotest.Server, string) {
	server := audiotest.StartJACK(t, 256)
	playMusicIntoJACK(t, server, song)
	return server, "ffmpeg"
}

// TestLiveCost measures entrain listen, with its capture worker, behind each sound server.
func TestLiveCost(t *testing.T) {
	song, _ := saveMusic(t, "song.wav", steadyMusic(costFor.Seconds()+30))
	ours := builtProgram(t)
	for _, c := range []struct {
		name string
		rig  liveRig
	}{{"PulseAudio", pulseRig}, {"PipeWire", pipeWireRig}, {"JACK", jackRig}} {
		t.Run(c.name, func(t *testing.T) {
			var now, then liveCost
			t.Run("entrain", func(t *testing.T) { now = measureLive(t, ours, c.rig, song) })
			if *baseline != "" {
				t.Run("baseline", func(t *testing.T) { then = measureLive(t, *baseline, c.rig, song) })
			}
			if now.steadyCPU > 0 && then.steadyCPU > 0 {
				fmt.Printf("%s: %.2f of the baseline's CPU once running, %.2f with the start\n", t.Name(), now.steadyCPU/then.steadyCPU, now.wholeCPU/then.wholeCPU)
			}
		})
	}
}

// A liveCost is in per cent of one core.
type liveCost struct{ steadyCPU, wholeCPU float64 }

func measureLive(t *testing.T, program string, rig liveRig, song string) (cost liveCost) {
	server, device := rig(t, song)
	cmd := server.Command(installed(t, program), "listen", "--device", device, "--duration", (*costFor + 20*time.Second).String())
	w := watch(t, cmd)
	from := w.await("the end of settling", func(e event) bool { return e.T > settling })
	before := usageOf(t, cmd.Process.Pid)
	to := w.await("the end", func(e event) bool { return e.T > costFor.Seconds() })
	after := usageOf(t, cmd.Process.Pid)
	w.end(syscall.SIGTERM)

	cost.steadyCPU = 100 * (after.cpu - before.cpu).Seconds() / to.arrived.Sub(from.arrived).Seconds()
	cost.wholeCPU = 100 * after.cpu.Seconds() / to.T
	lost := "0"
	if total := regexp.MustCompile(`"lost_samples":(\d+).*in the whole run`).FindStringSubmatch(w.stderr.String()); total != nil {
		lost = total[1]
	}
	// The beats on either side of a reading of the usage are left out, since it holds up their reader.
	beats := beatsBetween(w.events, from.T+1, to.T)
	delay := spreadOf(beats, func(e event) float64 { return e.arrived.Sub(e.Time).Seconds() })
	off := offFittedGrid(beats)
	within, _ := slices.BinarySearch(off, 5)
	fmt.Printf("%s: CPU %.2f%% once running, %.2f%% with the start; %s samples lost\n", t.Name(), cost.steadyCPU, cost.wholeCPU, lost)
	fmt.Printf("%s: resident memory %.1f MB, at its peak %.1f MB; with shared pages counted once, %.1f MB\n", t.Name(), after.resident, after.peak, after.proportional)
	fmt.Printf("%s: %.1f%% of %d beats within 5 ms of the grid, 95%% within %.1f ms; delay after their time: median %.1f ms, 95%% within %.1f ms\n",
		t.Name(), 100*float64(within)/float64(len(off)), len(off), off.at(0.95), delay.at(0.5), delay.at(0.95))
	return cost
}

// installed returns a copy of a program. How much of a file is resident depends on how it was written,
// so both programs are written in the same way.
func installed(t *testing.T, program string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "entrain")
	if out, err := exec.Command("install", program, path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// offFittedGrid returns how far the beats arrived from an even grid, whose pace is the sound server's.
func offFittedGrid(beats []event) spread {
	count := func(e event) float64 { return math.Round((e.T - beats[0].T) * steadyBPM / 60) }
	arrival := func(e event) float64 { return e.arrived.Sub(beats[0].arrived).Seconds() }
	var counts, arrivals []float64
	for _, beat := range beats {
		counts, arrivals = append(counts, count(beat)), append(arrivals, arrival(beat))
	}
	_, period := stat.LinearRegression(counts, arrivals, nil, false)
	origin := spreadOf(beats, func(e event) float64 { return arrival(e) - period*count(e) }).at(0.5) / 1000
	return spreadOf(beats, func(e event) float64 { return math.Abs(arrival(e) - period*count(e) - origin) })
}

// A usage is that of a process and its children, with memory in MB.
type usage struct {
	cpu                          time.Duration
	resident, peak, proportional float64
}

func megabytes(t *testing.T, pid int, file, key string) (kB float64) {
	t.Helper()
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file))
	_, value, _ := strings.Cut(string(text), "\n"+key+":")
	_, scanErr := fmt.Sscan(value, &kB)
	if err := cmp.Or(err, scanErr); err != nil {
		t.Fatal(err)
	}
	return kB / 1000
}

func usageOf(t *testing.T, pid int) usage {
	t.Helper()
	u := usage{resident: megabytes(t, pid, "status", "VmRSS"), peak: megabytes(t, pid, "status", "VmHWM"), proportional: megabytes(t, pid, "smaps_rollup", "Pss")}
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*", pid)) // the pattern is valid
	for _, thread := range threads {
		var ran time.Duration
		schedule, _ := os.ReadFile(thread + "/schedstat") // a thread that has ended counts as nothing
		_, _ = fmt.Sscan(string(schedule), &ran)
		u.cpu += ran
	}
	for _, child := range childrenOf(pid) {
		c := usageOf(t, child)
		u = usage{u.cpu + c.cpu, u.resident + c.resident, u.peak + c.peak, u.proportional + c.proportional}
	}
	return u
}

func childrenOf(pid int) (children []int) {
	all, _ := filepath.Glob("/proc/[0-9]*/status") // the pattern is valid
	for _, path := range all {
		if status, _ := os.ReadFile(path); strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", pid)) {
			child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			children = append(children, child)
		}
	}
	return children
}
