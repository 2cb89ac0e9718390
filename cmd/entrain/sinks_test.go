//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
)

// A printout is a file that a program writes as it runs. Unlike a pipe, it never stalls.
type printout struct{ *os.File }

func newPrintout(t testing.TB) printout {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "printout"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return printout{file}
}

func (p printout) String() string {
	text, _ := os.ReadFile(p.Name()) // a failure shows as what is missing
	return string(text)
}

// background starts a program, which is killed when the test ends, and returns all that it prints.
func background(t testing.TB, cmd *exec.Cmd) printout {
	t.Helper()
	out := newPrintout(t)
	cmd.Stdout, cmd.Stderr = out.File, out.File
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	return out
}

// awaitMatch looks again and again until the pattern matches, and returns the match's groups.
func awaitMatch(t testing.TB, look func() string, pattern string) []string {
	t.Helper()
	wanted := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(100 * time.Millisecond) {
		seen := look()
		if match := wanted.FindStringSubmatch(seen); match != nil {
			return match
		} else if time.Now().After(deadline) {
			t.Fatalf("no match for %s in\n%s", pattern, seen)
		}
	}
}

// startOSCDump returns liblo's decoding of what comes to a port, once it listens.
func startOSCDump(t *testing.T) (port string, decoded printout) {
	t.Helper()
	free, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	port = strconv.Itoa(free.LocalAddr().(*net.UDPAddr).Port)
	_ = free.Close()
	decoded = background(t, exec.CommandContext(t.Context(), "oscdump", "-L", port))
	awaitMatch(t, func() string {
		_ = exec.Command("oscsend", "127.0.0.1", port, "/ready").Run() // a failure shows as no answer
		return decoded.String()
	}, "/ready")
	return port, decoded
}

func awaitMIDIMonitor(t testing.TB, jack *audiotest.Server) {
	t.Helper()
	awaitMatch(t, func() string {
		ports, _ := jack.Command("jack_lsp").Output() // a failure shows as no port
		return string(ports)
	}, "midi-monitor:input")
	// The port is listed before its client is active and can be connected to, and nothing shows that moment.
	time.Sleep(500 * time.Millisecond)
}

// A printedBeat is a line of live output.
type printedBeat struct {
	N         int
	BPM       float64
	BeatInBar int `json:"beat_in_bar"`
	Time      time.Time
}

func printedBeats(t testing.TB, output string) (beats []printedBeat) {
	t.Helper()
	for line := range strings.Lines(output) {
		if strings.HasPrefix(line, `{"type":"beat"`) {
			beats = append(beats, printedBeat{})
			if err := json.Unmarshal([]byte(line), &beats[len(beats)-1]); err != nil {
				t.Fatal(err)
			}
		}
	}
	return beats
}

func TestTheDemoReachesOSCAndMIDIPastADeadDesk(t *testing.T) {
	t.Parallel()
	jack := audiotest.StartStrictJACK(t, 1024)
	midi := background(t, jack.Command("jack_midi_dump"))
	awaitMIDIMonitor(t, jack)
	port, osc := startOSCDump(t)
	desk, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_ = desk.Close()

	demo := entrain(t, "demo", "--osc", port, "--midi", "Midi-Monitor", "--os2l", desk.Addr().String())
	demo.Env = jack.Env()
	out := background(t, demo)
	if err := demo.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	beats := printedBeats(t, out.String())
	if len(beats) < 16 || len(regexp.MustCompile(`"sink":"os2l.*is down`).FindAllString(out.String(), -1)) != 1 {
		t.Fatalf("want a run of beats, and one word of the desk, in\n%s", out)
	}

	wantBeatsOverOSC(t, osc, beats, droppedBy("osc", out.String()))

	// A starved clock falls behind, so the exact count is left to its own tests, which set the time.
	awaitMatch(t, midi.String, `: fa.*\n(.*: f[8ac].*\n){24,}.*: fc.*\n$`)
	beforeStart, _, _ := strings.Cut(midi.String(), ": fa")
	ticks, announced := strings.Count(midi.String(), ": f8"), beats[len(beats)-1].N
	if strings.Count(beforeStart, ": f8")%24 != 0 || ticks < 24*announced*2/3 || ticks > 24*(announced+2) {
		t.Errorf("%d ticks for %d beats, %d of them before Start", ticks, announced, strings.Count(beforeStart, ": f8"))
	}
}

// droppedBy returns the count of events that a run's log says one kind of sink never got.
func droppedBy(kind, log string) (count int) {
	if match := regexp.MustCompile(`"sink":"` + kind + ` .*"dropped":(\d+).*in this run`).FindStringSubmatch(log); match != nil {
		count, _ = strconv.Atoi(match[1])
	}
	return count
}

// wantBeatsOverOSC wants every beat, but for those that a starved machine made too late to send.
func wantBeatsOverOSC(t *testing.T, osc printout, beats []printedBeat, dropped int) {
	t.Helper()
	if dropped > len(beats)/2 {
		t.Fatalf("%d of %d beats were dropped", dropped, len(beats))
	}
	awaitMatch(t, osc.String, `/entrain/state s "locked"(?s:.*)/entrain/tempo f \d`)
	awaitMatch(t, osc.String, fmt.Sprintf(`(?s)(/entrain/beat .*){%d}\n`, len(beats)-dropped))
	var missing []int
	for _, beat := range beats {
		sent := regexp.MustCompile(fmt.Sprintf(`/entrain/beat ifif %d (\S+) %d [01]\.\d+\n`, beat.N, beat.BeatInBar))
		if match := sent.FindStringSubmatch(osc.String()); match == nil {
			missing = append(missing, beat.N)
		} else if got, _ := strconv.ParseFloat(match[1], 64); math.Abs(got-beat.BPM) > 0.01 {
			t.Errorf("beat %d has %g BPM over OSC, and %g in print", beat.N, got, beat.BPM)
		}
	}
	if len(missing) != dropped {
		t.Errorf("the log owns to %d dropped beats, but %v are missing from\n%s", dropped, missing, osc)
	}
}

func TestHeadEndsALiveRunQuietly(t *testing.T) {
	t.Parallel()
	head := exec.CommandContext(t.Context(), "head", "-n", "1")
	lines, err := head.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	first := background(t, head)
	demo, log := entrain(t, "demo", "--duration", "1h"), newPrintout(t)
	demo.Stdout, demo.Stderr = lines, log.File
	if err := demo.Run(); err != nil || log.String() != "" {
		t.Errorf("logged %q, and ended with %v", log, err)
	}
	awaitMatch(t, first.String, `^\{"type":"state".*\}\n$`)
}

func TestMIDICompletesToPortNames(t *testing.T) {
	t.Parallel()
	jack := audiotest.StartStrictJACK(t, 1024)
	background(t, jack.Command("jack_midi_dump"))
	awaitMIDIMonitor(t, jack)
	complete := entrain(t, "__complete", "listen", "--midi", "")
	complete.Env = jack.Env()
	const noFiles = ":4\n"
	if got := finish(t, complete).stdout; !strings.Contains(got, "midi-monitor:input\tJack\nvirtual\t") || !strings.HasSuffix(got, noFiles) {
		t.Errorf("got %q", got)
	}
}

func TestABadOutputFailsAtTheStart(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = taken.Close() }()
	for _, c := range []struct {
		args   string
		status int
		word   string
	}{
		{"demo --osc localhost", 2, "HOST:PORT"},
		{"demo --os2l localhost:99999", 2, "1 to 65535"},
		{"demo --web http://localhost:0", 2, `"localhost:0"`},
		{"demo --web 0 --web-origin localhost", 2, "SCHEME://HOST"},
		{"demo --web " + taken.Addr().String(), 1, "in use"},
		{"demo --midi moog", 1, `"moog"`},
		{"demo --midi=", 2, "entrain devices"},
		{"demo --osc-phase", 2, "add --osc"},
		{"demo --osc-levels", 2, "add --osc"},
		{"demo --resolume-resync 2", 2, "add --resolume"},
		{"demo --midi-note 36", 2, "add --midi"},
		{"demo --midi virtual --midi-note C1", 2, "from 0 to 127"},
		{"demo --web-control", 2, "add --web"},
		{"demo --osc-control everywhere", 2, "HOST:PORT"},
		{"demo --monitor", 2, "terminal"},
		{"demo --format csv", 2, "jsonl, times, text, none"},
		{"demo --events beat,bar", 2, `"bar"`},
		{"track /dev/zero --raw s16le --rate 8000 --raw-channels 1 --web 0", 2, "--realtime"},
	} {
		cmd := entrain(t, strings.Fields(c.args)...)
		cmd.Env = audiotest.NoServer(t)
		finish(t, cmd).refused(t, c.status, c.word)
	}
}
