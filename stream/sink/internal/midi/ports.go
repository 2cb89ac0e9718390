package midi

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Virtual is the name that asks for a port of our own, for other programs to connect to.
const Virtual = "virtual"

var (
	errNoBackEnd = errors.New("MIDI does not work on this machine: load ALSA's sequencer (modprobe snd-seq) or start JACK")
	errPortGone  = errors.New("the MIDI port is gone")
)

// A Port is a MIDI output.
type Port struct {
	Name string
	API  string // the back end, such as ALSA or Jack
}

// Ports lists the outputs of every back end that works on this machine.
func Ports() ([]Port, error) {
	w, greeting, err := startWorker(context.Background(), "")
	if err != nil {
		return nil, err
	}
	w.stop()
	return greeting.Ports, nil
}

// choose finds the port with this name, or else the one whose name contains it, in any letter case.
// A device can show on several back ends, and then the first of those has it.
func choose(ports []Port, name string) (Port, error) {
	var matches []Port
	for _, port := range ports {
		if strings.EqualFold(port.Name, name) {
			return port, nil
		}
		if strings.Contains(strings.ToLower(port.Name), strings.ToLower(name)) {
			matches = append(matches, port)
		}
	}
	switch {
	case len(ports) == 0:
		return Port{}, fmt.Errorf("no MIDI output matches %q: there are none; plug one in, or use %q", name, Virtual)
	case len(matches) == 0:
		return Port{}, fmt.Errorf("no MIDI output matches %q; choose from %s, or %q", name, quoted(ports), Virtual)
	case slices.ContainsFunc(matches[1:], func(p Port) bool { return p.API == matches[0].API }):
		return Port{}, fmt.Errorf("several MIDI outputs match %q: %s; give more of the name", name, quoted(matches))
	}
	return matches[0], nil
}

func quoted(ports []Port) string {
	names := make([]string, len(ports))
	for i, port := range ports {
		names[i] = fmt.Sprintf("%q", port.Name)
	}
	return strings.Join(names, ", ")
}
