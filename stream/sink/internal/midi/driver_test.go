//go:build unix

package midi

import (
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/internal/audiotest"
)

// A test has no other back end for RtMidi than JACK. There it knows only the cycle of a message.
func TestANoteIsTimedByItsMessageHoweverLateItIsTaken(t *testing.T) {
	const apart = 100 * time.Millisecond
	jack := audiotest.StartStrictJACK(t, 1024)
	jack.Setenv(t)
	pad := jack.Command("jack_midiseq", "pad", "4800", "0", "60", "100")
	if err := pad.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = pad.Process.Kill(), pad.Wait() }()
	drivers := append(jackDrivers(incoming), rtMidiDriversOf(incoming, func(api string) bool { return api == "jack" })...)
	defer keepOnly(drivers, nil)
	if len(drivers) != 2 {
		t.Fatalf("%d drivers", len(drivers))
	}
	for i, tolerance := range []time.Duration{3 * time.Millisecond, 25 * time.Millisecond} {
		d, deadline := drivers[i], time.Now().Add(time.Minute)
		for len(d.ports()) == 0 && time.Now().Before(deadline) {
			time.Sleep(apart)
		}
		time.Sleep(time.Second) // a port is listed before it can be connected
		if err := d.connect("pad:out"); err != nil {
			t.Fatal(err)
		}
		var notes []received
		for len(notes) < 20 && time.Now().Before(deadline) {
			time.Sleep(5 * apart)
			notes = slices.DeleteFunc(d.receive(notes), func(m received) bool { return m.Bytes != [3]byte{noteOn, 60, 64} })
		}
		// A busy machine loses cycles, so most gaps are judged, and not all.
		right := 0
		for j := 1; j < len(notes); j++ {
			if (notes[j].At.Sub(notes[j-1].At) - apart).Abs() < tolerance {
				right++
			}
		}
		if right < 10 {
			t.Errorf("%T: %d right gaps in %v", d, right, notes)
		}
	}
}
