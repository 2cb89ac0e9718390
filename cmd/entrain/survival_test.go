package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestDemoTracksItsMusicAtItsOwnPace(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "demo.wav")
	w := watch(t, entrain(t, "demo", "--duration", "9s", "--record", recording))
	first, last := w.awaitBeats(1), w.awaitBeats(3)
	w.end(nil)
	if ahead := last.T - first.T - last.Time.Sub(first.Time).Seconds(); ahead > 0.001 || ahead < -0.5 || last.arrived.Before(last.Time) {
		t.Errorf("the beats %+v and %+v did not come at their own pace", first, last)
	}
	if format, samples := loadSamples(t, recording); len(samples) != 9*format.Rate {
		t.Errorf("recorded %d samples", len(samples))
	}
	w.wantReplayed(recording)
}

func TestRecordingSurvivesSIGKILL(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "demo.wav")
	w := watch(t, entrain(t, "demo", "--record", recording))
	last := w.awaitBeats(4)
	w.signalGroup(syscall.SIGKILL)
	_ = w.cmd.Wait() // it was killed
	if format, samples := loadSamples(t, recording); float64(len(samples)) < (last.T-1)*float64(format.Rate) {
		t.Errorf("killed after %.1f s, the recording has %d samples", last.T, len(samples))
	}
}

// withDiskOf makes cmd's writes fail once a file has that many bytes.
func withDiskOf(t *testing.T, bytes string, cmd *exec.Cmd) *exec.Cmd {
	t.Helper()
	prlimit, err := exec.LookPath("prlimit")
	if err != nil {
		t.Skip("needs prlimit, which only Linux has")
	}
	cmd.Path, cmd.Args = prlimit, append([]string{"prlimit", "--fsize=" + bytes}, cmd.Args...)
	return cmd
}

func TestTrackingGoesOnWhenTheDiskIsFull(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "demo.wav")
	w := watch(t, withDiskOf(t, "200001", entrain(t, "demo", "--record", recording)))
	w.awaitLog("--record")
	w.awaitBeats(2)
	w.signalGroup(syscall.SIGTERM)
	if err := w.cmd.Wait(); w.cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("the run ended with %v", err)
	}
	log := w.stderr.String()
	if _, samples := loadSamples(t, recording); len(samples) < 49900 || strings.Count(log, "tracking goes on") != 1 || strings.Count(log, "is incomplete") != 1 {
		t.Errorf("the recording has %d samples, and the log is %q", len(samples), &w.stderr)
	}

	song, music := saveMusic(t, "song.wav", steadyMusic(12))
	got := finish(t, withDiskOf(t, "200001", entrain(t, "track", song, "--click", recording)))
	wantOnTheBeat(t, onlyBeats(parseEvents(t, got.stdout)), music)
	if got.status != 1 || !strings.Contains(got.stderr, "--click") {
		t.Errorf("got status %d and %q", got.status, got.stderr)
	}
}

func TestAReaderThatLeavesEndsTheRunAndIsLoggedIfMoreStopsWithIt(t *testing.T) {
	t.Parallel()
	endless := entrain(t, "track", "-", "--raw", "f32le", "--rate", "44100", "--raw-channels", "1")
	song, _ := saveMusic(t, "song.wav", steadyMusic(8))
	_, samples := loadSamples(t, song)
	endless.Stdin = &repeated{data: floatBytes(samples)}
	recording := filepath.Join(t.TempDir(), "demo.wav")
	for _, cmd := range []*exec.Cmd{endless, entrain(t, "demo", "--duration", "1h", "--record", recording, "--keep-going=false")} {
		w := watch(t, cmd)
		w.awaitState("searching")
		if err := w.stdout.Close(); err != nil {
			t.Fatal(err)
		}
		err := cmd.Wait()
		if log := w.stderr.String(); err != nil || cmd == endless && log != "" || cmd != endless && !strings.Contains(log, "--keep-going") {
			t.Errorf("%v: %v, %q", cmd.Args, err, log)
		}
	}
	loadSamples(t, recording)
}

// repeated reads its data again and again.
type repeated struct {
	data []byte
	at   int
}

func (r *repeated) Read(dst []byte) (int, error) {
	n := copy(dst, r.data[r.at:])
	r.at = (r.at + n) % len(r.data)
	return n, nil
}

// stalledPipe returns the writing end of a pipe that is full, and that nobody reads.
func stalledPipe(t *testing.T) *os.File {
	t.Helper()
	unread, full, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = unread.Close(), full.Close() })
	go func() { _, _ = full.Write(make([]byte, 1<<20)) }() // until the pipe is closed
	return full
}

func TestAStalledReaderStallsNeitherCaptureNorTheExit(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "demo.wav")
	var log strings.Builder
	cmd := entrain(t, "demo", "--duration", "7s", "--record", recording)
	cmd.Stdout, cmd.Stderr = stalledPipe(t), &log
	if err := cmd.Run(); err != nil || !strings.Contains(log.String(), "stalled") {
		t.Errorf("%v, %q", err, &log)
	}
	if format, samples := loadSamples(t, recording); len(samples) != 7*format.Rate || strings.Contains(log.String(), "samples were lost") {
		t.Errorf("recorded %d samples: %q", len(samples), &log)
	}
}

func TestAStalledLogStopsNeitherTheBeatsNorTheExit(t *testing.T) {
	t.Parallel()
	cmd := entrain(t, "demo", "--duration", "1h")
	cmd.Stderr = stalledPipe(t)
	w := watch(t, cmd)
	w.awaitState("searching")
	w.signalGroup(syscall.SIGSTOP) // which gives it something to log
	time.Sleep(2 * time.Second)
	w.signalGroup(syscall.SIGCONT)
	w.awaitBeats(3)
	w.end(syscall.SIGTERM)
}

func TestTheSinksAreClosedWhenARunIsStuckOrFailsToStart(t *testing.T) {
	t.Parallel()
	unread := filepath.Join(t.TempDir(), "unread.wav")
	if err := syscall.Mkfifo(unread, 0o600); err != nil {
		t.Fatal(err)
	}
	stuck := startInTmux(t, `"$@"`, "demo", "--record", unread)
	awaitMatch(t, stuck.screen, `entrain +demo`)
	stuck.signal(syscall.SIGTERM)
	stuck.wantRestored(0)

	startInTmux(t, `"$@"`, "demo", "--record", filepath.Join(t.TempDir(), "nowhere", "set.wav")).wantRestored(1)
}
