//go:build soak && linux

// These are measurements, too long for make test and too dependent on the machine. They print their
// figures, and fail only on what must never happen. See docs/reliability.md.

package main

import (
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
	"github.com/entrain/entrain/stream/synth"
)

var (
	program   = flag.String("program", "", "the absolute path of the entrain to measure (default: a fresh build)")
	pipeFor   = flag.Duration("pipe-for", 24*time.Hour, "how much audio TestSoakPipe sends")
	liveFor   = flag.Duration("live-for", 30*time.Minute, "how long TestSoakLive listens")
	busyCores = flag.Int("busy", 2, "how many spinning processes TestSoakLive competes with")
)

const soakRate = 44100

// builtProgram is entrain as users have it, since the test binary is larger.
func builtProgram(t *testing.T) string {
	t.Helper()
	if *program != "" {
		return *program
	}
	built := filepath.Join(t.TempDir(), "entrain")
	if out, err := exec.Command("go", "build", "-o", built, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return built
}

// endlessMusic is 16-bit stereo that starts on a beat. A minute holds a whole number of bars.
func endlessMusic() io.Reader {
	music := synth.Render(steadyMusic(62))
	var data []byte
	for _, x := range music.Samples[int(music.Beats[0].T*soakRate):][:60*soakRate] {
		sample := uint16(int16(x * math.MaxInt16))
		data = binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(data, sample), sample)
	}
	return &repeated{data: data}
}

func residentMB(t *testing.T, pid int) float64 {
	t.Helper()
	var size, resident int
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if _, err := fmt.Sscan(string(statm), &size, &resident); err != nil {
		t.Fatal(err)
	}
	return float64(resident*os.Getpagesize()) / 1e6
}

// A spread is sorted milliseconds.
type spread []float64

func spreadOf(beats []event, seconds func(event) float64) (s spread) {
	for _, beat := range beats {
		s = append(s, 1000*seconds(beat))
	}
	slices.Sort(s)
	return s
}

func (s spread) at(share float64) float64 { return s[int(share*float64(len(s)-1))] }

func (s spread) String() string {
	var off spread
	for _, ms := range s {
		off = append(off, math.Abs(ms-s.at(0.5)))
	}
	slices.Sort(off)
	within, _ := slices.BinarySearch(off, 15)
	return fmt.Sprintf("%d beats, median %+.2f ms; from the median, 95%% within %.2f ms, all within %.2f ms, %.1f%% within 15 ms",
		len(s), s.at(0.5), off.at(0.95), off.at(1), 100*float64(within)/float64(len(s)))
}

func beatsBetween(events []event, from, to float64) []event {
	return slices.DeleteFunc(onlyBeats(events), func(e event) bool { return e.T < from || e.T >= to })
}

func TestSoakPipe(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), builtProgram(t), "track", "-", "--raw", "s16le", "--rate", strconv.Itoa(soakRate), "--raw-channels", "2")
	cmd.Stdin = endlessMusic()
	w, length := watch(t, cmd), pipeFor.Seconds()
	var memory []float64
	for part := 1.0; part <= 24; part++ {
		w.await("the end", func(e event) bool { return e.T >= length*part/24 })
		memory = append(memory, residentMB(t, cmd.Process.Pid))
	}
	w.end(syscall.SIGTERM)

	offBeat := func(e event) float64 { return offGrid(e.T, 0) }
	first, last := spreadOf(beatsBetween(w.events, 10, 70), offBeat), spreadOf(beatsBetween(w.events, length-60, length), offBeat)
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	t.Logf("%v of audio in %v of CPU time", *pipeFor, cpu.Round(time.Second))
	t.Logf("resident MB after each 24th: %.1f", memory)
	t.Logf("first minute: %v", first)
	t.Logf("last minute:  %v", last)
	t.Logf("throughout:   %v", spreadOf(beatsBetween(w.events, 10, length), offBeat))
	if growth := slices.Max(memory) - memory[0]; growth > 5 {
		t.Errorf("memory grew by %.1f MB", growth)
	}
	if len(last) != steadyBPM || last[0] < first[0]-2 || last.at(1) > first.at(1)+2 {
		t.Error("the last minute is looser than the first")
	}
}

// A serverClock follows the sound server's own time, as a second client hears it. Like a sound card's, it
// drifts from the system's, and the music's grid drifts with it.
type serverClock struct {
	start  time.Time
	mu     sync.Mutex
	behind []float64 // the system's clock, at best, in each of its seconds
}

func followServerClock(t *testing.T, server *audiotest.Server) *serverClock {
	const bytesASecond = 2 * 48000
	c := &serverClock{start: time.Now()}
	parec := server.Command("parec", "--latency-msec=20", "--format=s16le", "--rate=48000", "--channels=1")
	audio, err := parec.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	startPlayer(t, parec)
	go func() {
		for buffer, total := make([]byte, 1<<16), 0; ; {
			n, err := audio.Read(buffer)
			if err != nil {
				return
			}
			total += n
			now := time.Since(c.start).Seconds()
			c.mu.Lock()
			for len(c.behind) <= int(now) {
				c.behind = append(c.behind, math.Inf(1))
			}
			c.behind[int(now)] = min(c.behind[int(now)], now-float64(total)/bytesASecond)
			c.mu.Unlock()
		}
	}()
	return c
}

// at returns the server's time, in seconds, at a moment of the run.
func (c *serverClock) at(moment time.Time) float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	seconds := moment.Sub(c.start).Seconds()
	end := min(int(seconds)+2, len(c.behind))
	return seconds - slices.Min(c.behind[end-3:end])
}

func TestSoakLive(t *testing.T) {
	program, server := builtProgram(t), audiotest.StartPulse(t)
	player := server.Command("pacat", "--latency-msec=4000", "--format=s16le", "--rate="+strconv.Itoa(soakRate), "--channels=2")
	player.Stdin = endlessMusic()
	for range *busyCores {
		startPlayer(t, server.Command("sh", "-c", "while :; do :; done"))
	}
	cmd := server.Command(program, "listen", "--device", "pulse", "--duration", liveFor.String(), "--log-level", "debug")
	w := watch(t, cmd)
	w.awaitState("silent")
	clock := followServerClock(t, server)
	startPlayer(t, player)

	var loads, memory []float64
	for part := 1.0; part < 30; part++ {
		w.await("the end", func(e event) bool { return e.T >= liveFor.Seconds()*part/30 })
		average, _ := os.ReadFile("/proc/loadavg")
		load, _ := strconv.ParseFloat(strings.Fields(string(average))[0], 64)
		loads, memory = append(loads, load), append(memory, residentMB(t, cmd.Process.Pid))
	}
	w.end(nil)

	beats := beatsBetween(w.events, 10, math.Inf(1))
	first, last := beats[0].Time, beats[len(beats)-1].Time
	origin, cpu := clock.at(first), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
	t.Logf("the server's clock against the system's: %+.0f ppm", 1e6*((clock.at(last)-origin)/last.Sub(first).Seconds()-1))
	t.Logf("load average from %.1f to %.1f; resident MB from %.1f to %.1f", slices.Min(loads), slices.Max(loads), slices.Min(memory), slices.Max(memory))
	t.Logf("CPU, with the capture worker: %.2f%% of a core", 100*cpu.Seconds()/liveFor.Seconds())
	t.Logf("beats missing from stdout: %d", beats[len(beats)-1].N-beats[0].N+1-int64(len(beats)))
	t.Logf("t against the grid:       %v", spreadOf(beats, func(e event) float64 { return offGrid(e.T, beats[0].T) }))
	t.Logf("time against the grid:    %v", spreadOf(beats, func(e event) float64 { return offGrid(clock.at(e.Time), origin) }))
	t.Logf("arrival after time:       %v", spreadOf(beats, func(e event) float64 { return e.arrived.Sub(e.Time).Seconds() }))
	t.Logf("arrival against the grid: %v", spreadOf(beats, func(e event) float64 { return offGrid(clock.at(e.arrived), origin) }))
	log := w.stderr.String()
	t.Logf("warnings: %q", regexp.MustCompile(`.*"level":"warn".*`).FindAllString(log, 20))
	if !regexp.MustCompile(`"lost_samples":0,.*in the whole run`).MatchString(log) || strings.Contains(log, "disconnected") {
		t.Error("samples were lost")
	}
}
