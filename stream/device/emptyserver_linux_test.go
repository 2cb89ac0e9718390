package device

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"testing"
)

// pactl makes the requests of PortAudio's host API, through the same library.
func TestLibpulseFindsTheEmptyServerOnlyForTheStart(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	const none = "unix:/nonexistent"
	t.Setenv("PULSE_SERVER", none)
	err := withEmptyPulseServer(func() error {
		for _, kind := range []string{"sinks", "sources"} {
			if out, err := exec.Command("pactl", "list", "short", kind).Output(); err != nil || len(out) > 0 {
				t.Errorf("%s: got %q, %v", kind, out, err)
			}
		}
		inputs, err := List(t.Context())
		if slices.ContainsFunc(inputs, func(in Info) bool { return in.Name == "pulse" }) || err != nil {
			t.Errorf("ALSA finds it too: %+v, %v", inputs, err)
		}
		return nil
	})
	if err != nil || os.Getenv("PULSE_SERVER") != none {
		t.Errorf("got %v, and the server %s", err, os.Getenv("PULSE_SERVER"))
	}
}

func FuzzEmptyServer(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x0f\xff\xff\xff\xff............L\x00\x00\x00\x08L\x00\x00\x00\x01L...."))
	f.Fuzz(func(t *testing.T, requests []byte) {
		var replies bytes.Buffer
		if answerAsEmptyServer(bytes.NewReader(requests), &replies); replies.Len() > 2*len(requests) {
			t.Errorf("%d bytes of replies to %d of requests", replies.Len(), len(requests))
		}
	})
}
