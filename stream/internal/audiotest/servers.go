//go:build unix

package audiotest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
)

// StartPulse starts a PulseAudio whose only sink, at 48 kHz, plays to nowhere. What paplay plays
// into it, PortAudio captures from the device "pulse".
func StartPulse(t testing.TB) *Server {
	t.Helper()
	dir := shortTempDir(t)
	return (&Server{
		t:   t,
		env: clientEnv(dir, filepath.Base(dir)),
		argv: []string{"pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm",
			"--load", "module-null-sink sink_name=room rate=48000 norewinds=1",
			"--load", "module-native-protocol-unix auth-anonymous=1 socket=" + filepath.Join(dir, "pulse.socket")},
		probe: []string{"pactl", "info"},
	}).start()
}

// StartJACK starts a JACK server on the dummy driver, at 48 kHz, with period frames a cycle.
func StartJACK(t testing.TB, period int) *Server {
	t.Helper()
	return startJACK(t, period)
}

// StartStrictJACK is StartJACK for counting messages. The server waits for every client in each
// cycle: otherwise a client that is late for one never sees its MIDI events.
func StartStrictJACK(t testing.TB, period int) *Server {
	t.Helper()
	return startJACK(t, period, "--sync")
}

func startJACK(t testing.TB, period int, options ...string) *Server {
	t.Helper()
	name := claimJACKName(t)
	driver := []string{"-d", "dummy", "--rate", "48000", "--period", strconv.Itoa(period)}
	return (&Server{
		t:     t,
		env:   clientEnv(shortTempDir(t), name),
		argv:  slices.Concat([]string{"jackd", "--realtime", "--name", name}, options, driver),
		probe: []string{"jack_lsp"},
	}).start()
}

// NoServer returns the environment of a client that finds neither PulseAudio nor JACK.
func NoServer(t testing.TB) []string {
	dir := shortTempDir(t)
	return append(os.Environ(), clientEnv(dir, filepath.Base(dir))...)
}

// clientEnv names both kinds of server, so that a client finds nothing of the kind that is not ours.
func clientEnv(dir, jackName string) []string {
	return []string{
		"HOME=" + dir,
		"XDG_CONFIG_HOME=" + dir,
		"XDG_RUNTIME_DIR=" + dir,
		"PULSE_SERVER=unix:" + filepath.Join(dir, "pulse.socket"),
		"PULSE_SINK=room",
		"PULSE_SOURCE=room.monitor",
		"JACK_DEFAULT_SERVER=" + jackName,
		"JACK_NO_START_SERVER=1",
		"JACK_NO_AUDIO_RESERVATION=1",
	}
}

// claimJACKName returns a name that no running test has. JACK has room for eight names on a machine,
// and frees that of a killed server only when it is used again, so fresh names would soon run out.
func claimJACKName(t testing.TB) string {
	t.Helper()
	for slot := 0; ; slot++ {
		name := fmt.Sprintf("entrain-test-%d-%d", os.Getuid(), slot)
		lock, err := os.OpenFile(filepath.Join(os.TempDir(), name+".lock"), os.O_CREATE|os.O_RDONLY, 0o600)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = lock.Close() })
		switch err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err {
		case nil:
			return name
		case syscall.EWOULDBLOCK:
		default:
			t.Fatal(err)
		}
	}
}

// shortTempDir is t.TempDir with a path short enough for a socket.
func shortTempDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "entrain")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
