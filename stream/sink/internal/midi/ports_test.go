package midi

import (
	"fmt"
	"strings"
	"testing"
)

func TestChoosingAPort(t *testing.T) {
	ports := []Port{{"TR-8 MIDI 1", "ALSA"}, {"TR-8 MIDI 10", "ALSA"}, {"Volca", "ALSA"}, {"a2j:Volca", "Jack"}, {"synth:in", "Jack"}}
	for name, want := range map[string]string{"tr-8 midi 1": "TR-8 MIDI 1", "VOL": "Volca", "synth": "synth:in"} {
		if got, err := choose(ports, name, outgoing); err != nil || got.Name != want {
			t.Errorf("%q chose %v, %v; want %s", name, got, err, want)
		}
	}
	for name, want := range map[string]string{"tr-8": `"TR-8 MIDI 1", "TR-8 MIDI 10"; give more`, "moog": `"a2j:Volca", "synth:in"`} {
		if _, err := choose(ports, name, outgoing); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %s", name, err, want)
		}
	}
}

func TestARepluggedPortIsFoundUnderItsNewNumber(t *testing.T) {
	for _, c := range []struct{ api, before, after, other string }{
		{"ALSA", "TR-8:TR-8 MIDI 1 20:0", "TR-8:TR-8 MIDI 1 28:0", "TR-8:TR-8 MIDI 2 28:1"},
		{"Jack", "a2j:TR-8 [20] (playback): TR-8 MIDI 1", "a2j:TR-8 [28] (playback): TR-8 MIDI 1", "a2j:TR-8 [28] (playback): TR-8 MIDI 2"},
		{"Jack", "Midi-Bridge:TR-8 2:(playback_0) TR-8 MIDI 1", "Midi-Bridge:TR-8 3:(playback_0) TR-8 MIDI 1", "Midi-Bridge:TR-8 3:(playback_1) TR-8 MIDI 2"},
		{"Jack", "synth:in", "synth-01:in", "synth-01:aux"},
		{"Windows MultiMedia", "TR-8 1", "2- TR-8 3", "MIDIOUT2 (TR-8) 4"},
	} {
		ports := []Port{{c.other, c.api}, {c.after, c.api}}
		// The lost port's name decides in a run, and the typed one at the start.
		for typed, lost := range map[string]choice{"20:0": {Port: Port{c.before, c.api}}, c.before: {}} {
			if got, err := lost.chooseAgain(ports, typed, outgoing); err != nil || got.Name != c.after {
				t.Errorf("%q became %q, %v", c.before, got.Name, err)
			}
		}
	}
}

func TestALostPortIsNotReplacedByItsTwin(t *testing.T) {
	ours, twin, back := Port{"TR-8:TR-8 MIDI 1 20:0", "ALSA"}, Port{"TR-8:TR-8 MIDI 1 24:0", "ALSA"}, Port{"TR-8:TR-8 MIDI 1 28:0", "ALSA"}
	lost, err := choice{}.chooseAgain([]Port{ours, twin}, ours.Name, outgoing)
	if err != nil || lost.Port != ours {
		t.Fatalf("chose %v, %v", lost, err)
	}
	if got, err := lost.chooseAgain([]Port{twin}, ours.Name, outgoing); err == nil {
		t.Errorf("took %v", got)
	}
	if got, err := lost.chooseAgain([]Port{twin, back}, ours.Name, outgoing); err != nil || got.Port != back {
		t.Errorf("took %v, %v", got, err)
	}
}

// onWindows names ports as RtMidi does there.
func onWindows(names ...string) (ports []Port) {
	for i, name := range names {
		ports = append(ports, Port{fmt.Sprint(name, " ", i), "Windows MultiMedia"})
	}
	return ports
}

func TestRtMidisIndexIsNoPartOfAName(t *testing.T) {
	ports := onWindows("Microsoft GS Wavetable Synth", "loopMIDI Port", "loopMIDI Port 1", "TR-8", "TR-8", "Volca")
	for typed, want := range map[string]int{
		"loopMIDI Port": 1, "loopMIDI Port 1": 2, "port 1": 2, "loopMIDI Port 1 2": 2, "TR-8 4": 4, "volca": 5, "Volca 5": 5, "Volca 9": 5,
	} {
		if got, err := choose(ports, typed, outgoing); err != nil || got != ports[want] {
			t.Errorf("%q chose %v, %v; want %v", typed, got, err, ports[want])
		}
	}
	for _, port := range ports {
		if got, err := choose(ports, port.label(ports), outgoing); err != nil || got != port {
			t.Errorf("%v is listed as %q, which chose %v, %v", port, port.label(ports), got, err)
		}
	}
	if _, err := choose(ports, "5", outgoing); err == nil || !strings.Contains(err.Error(), `"loopMIDI Port", "loopMIDI Port 1", "TR-8 3", "TR-8 4", "Volca"`) {
		t.Errorf("an index alone gave %v", err)
	}
}

func TestALostPortIsNotReplacedByOneThatHasItsNumberAsAnIndex(t *testing.T) {
	const typed = "loopMIDI Port 1"
	lost, err := choice{}.chooseAgain(onWindows("Synth", "Volca", "loopMIDI Port", typed), typed, outgoing)
	if err != nil || lost.Label != typed {
		t.Fatalf("chose %v, %v", lost, err)
	}
	if got, err := lost.chooseAgain(onWindows("Synth", "loopMIDI Port"), typed, outgoing); err == nil {
		t.Errorf("took %v", got)
	}
	if got, err := lost.chooseAgain(onWindows("Synth", "loopMIDI Port", typed), typed, outgoing); err != nil || got.Label != typed {
		t.Errorf("took %v, %v", got, err)
	}
}
