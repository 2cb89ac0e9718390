package midi

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/internal/child"
)

// Virtual is the name that asks for a port of our own, for other programs to connect to.
const Virtual = "virtual"

var (
	errNoBackEnd = errors.New("MIDI does not work on this machine: load ALSA's sequencer (modprobe snd-seq) or start JACK")
	errNoVirtual = errors.New("a virtual MIDI port cannot be made on Windows: make one with a loopback driver such as loopMIDI, and give its name")
	errPortGone  = errors.New("the MIDI port is gone")
)

// A Port is a MIDI output or input.
type Port struct {
	Name string
	API  string // the back end, such as ALSA or Jack
}

// Ports lists the outputs of every back end that works on this machine.
func Ports() ([]Port, error) { return list(outgoing) }

// Inputs lists their inputs.
func Inputs() ([]Port, error) { return list(incoming) }

func list(d direction) ([]Port, error) {
	w, greeting, err := startWorker(context.Background(), request{Direction: d}, new(zerolog.Nop()))
	if err != nil {
		return nil, err
	}
	w.Stop(child.StopLimit)
	ports := slices.Clone(greeting.Ports)
	for i, port := range ports {
		ports[i].Name = port.label(greeting.Ports)
	}
	return ports, nil
}

// rtMidiIndex matches the place in the list that RtMidi adds to each name on Windows.
var rtMidiIndex = regexp.MustCompile(` \d+$`)

// systemName returns the name that the system and other programs show.
func (p Port) systemName() string {
	if strings.HasPrefix(p.API, "Windows") {
		return rtMidiIndex.ReplaceAllString(p.Name, "")
	}
	return p.Name
}

// label returns the name to show and to type. It keeps RtMidi's index only to tell namesakes apart.
func (p Port) label(all []Port) string {
	if slices.ContainsFunc(all, func(other Port) bool { return other != p && other.systemName() == p.systemName() }) {
		return p.Name
	}
	return p.systemName()
}

// assignedNumbers matches the parts of a name that the system gives out afresh when a device is plugged in.
var assignedNumbers = regexp.MustCompile(strings.Join([]string{
	` \d+:(\d+)$`,    // ALSA's client, in "TR-8:TR-8 MIDI 1 20:0"
	` \[\d+\]`,       // the same through a2jmidid, in "a2j:TR-8 [20] (playback): TR-8 MIDI 1"
	` \d+(:\()`,      // and through PipeWire, in "Midi-Bridge:TR-8 2:(playback_0) TR-8 MIDI 1"
	`-\d\d(:[^ ]*)$`, // JACK's mark of a second client of one name, in "synth-01:in"
}, "|"))

// winMMNumbers matches Windows' count of like devices, and RtMidi's index, in "2- TR-8 3".
var winMMNumbers = regexp.MustCompile(`\b\d+- | \d+$`)

// withoutNumber returns what stays of a port's name when it is plugged in again.
func withoutNumber(name, api string) string {
	if strings.HasPrefix(api, "Windows") {
		return strings.ToLower(winMMNumbers.ReplaceAllString(name, ""))
	}
	return strings.ToLower(assignedNumbers.ReplaceAllString(name, "$1$2$3"))
}

// hasName reports whether a name is the port's, but perhaps for an assigned number.
func (p Port) hasName(name string) bool {
	return withoutNumber(p.Name, p.API) == withoutNumber(name, p.API)
}

// A choice is a port that was opened, and the others that were there beside it.
type choice struct {
	Port
	Label  string
	Others []Port
}

// chooseAgain finds a lost port under any number, or else what the typed name now matches. It never
// takes in its place a port that was there all along. The zero choice has lost nothing.
func (lost choice) chooseAgain(ports []Port, typed string, d direction) (choice, error) {
	candidates := slices.DeleteFunc(slices.Clone(ports), lost.wasBeside)
	var port Port
	if i := slices.IndexFunc(candidates, func(p Port) bool { return p.API == lost.API && p.hasName(lost.Name) }); i >= 0 {
		port = candidates[i]
	} else {
		var err error
		if port, err = choose(candidates, typed, d); err != nil {
			return choice{}, err
		}
	}
	return choice{port, port.label(ports), slices.DeleteFunc(slices.Clone(ports), func(p Port) bool { return p == port || p.API != port.API })}, nil
}

// wasBeside knows a port by its system's name, since RtMidi's index moves when another device goes.
func (lost choice) wasBeside(p Port) bool {
	return slices.ContainsFunc(lost.Others, func(other Port) bool {
		return other == p || other.API == p.API && other.systemName() == p.systemName() && p.systemName() != lost.systemName()
	})
}

// choose finds the port with this name, without RtMidi's index or else with it, or else the one whose
// name contains it, or else the one that had it under another number, all in any letter case. A device can
// show on several back ends, and then the first of those has it.
func choose(ports []Port, name string, d direction) (Port, error) {
	for _, fits := range []func(Port) bool{
		func(p Port) bool { return strings.EqualFold(p.label(ports), name) },
		func(p Port) bool { return strings.EqualFold(p.Name, name) },
		func(p Port) bool { return containsFold(p.label(ports), name) },
		func(p Port) bool { return p.hasName(name) },
	} {
		matches := slices.DeleteFunc(slices.Clone(ports), func(p Port) bool { return !fits(p) })
		if len(matches) == 0 {
			continue
		}
		if slices.ContainsFunc(matches, func(p Port) bool { return p.API == matches[0].API && p.Name != matches[0].Name }) {
			return Port{}, fmt.Errorf("several MIDI %ss match %q: %s; give more of the name", d, name, quoted(matches))
		}
		return matches[0], nil
	}
	orVirtual := ""
	if canOfferPort {
		orVirtual = fmt.Sprintf(", or use %q", Virtual)
	}
	if len(ports) == 0 {
		return Port{}, fmt.Errorf("no MIDI %s matches %q: there are none; plug one in%s", d, name, orVirtual)
	}
	return Port{}, fmt.Errorf("no MIDI %s matches %q; choose from %s%s", d, name, quoted(ports), orVirtual)
}

func containsFold(name, part string) bool {
	return strings.Contains(strings.ToLower(name), strings.ToLower(part))
}

func quoted(ports []Port) string {
	names := make([]string, len(ports))
	for i, port := range ports {
		names[i] = fmt.Sprintf("%q", port.label(ports))
	}
	return strings.Join(names, ", ")
}
