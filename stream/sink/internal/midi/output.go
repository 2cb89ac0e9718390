package midi

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// clientName and portName are what patchbays call us.
const (
	clientName = "entrain"
	portName   = "clock"
)

// An output is a sender on one back end. It is not safe for concurrent use.
type output interface {
	api() string
	// ports returns the names of the ports that can be sent to.
	ports() []string
	connect(port string) error
	// offer makes a port for others to connect to.
	offer() error
	// notice returns how long before its time a message must be sent, at the least and at best.
	notice() (least, best time.Duration)
	// send sends one message, which is to sound at a time. Those times never run backwards.
	send(message []byte, at time.Time) error
	// health says whether the back end has stopped taking messages for now, or has failed for good.
	health(now time.Time) (stalled bool, err error)
	close()
}

// workingOutputs returns an output for each back end that works on this machine.
func workingOutputs() []output { return append(rtMidiOutputs(), jackOutputs()...) }

func portsOf(outputs []output) (ports []Port) {
	for _, o := range outputs {
		for _, name := range o.ports() {
			ports = append(ports, Port{Name: name, API: o.api()})
		}
	}
	return ports
}

// openPort returns the outputs that it has opened: one for a device, or every back end for a virtual port.
func openPort(outputs []output, r request) ([]output, choice, error) {
	if strings.EqualFold(r.Port, Virtual) {
		if !canOfferPort {
			return nil, choice{}, errNoVirtual
		}
		opened := slices.DeleteFunc(slices.Clone(outputs), func(o output) bool { return o.offer() != nil })
		if len(opened) == 0 {
			return nil, choice{}, errNoBackEnd
		}
		return opened, choice{}, nil
	}
	if len(outputs) == 0 {
		return nil, choice{}, fmt.Errorf("no MIDI output matches %q, as %w", r.Port, errNoBackEnd)
	}
	chosen, err := r.Previous.chooseAgain(portsOf(outputs), r.Port)
	if err != nil {
		return nil, choice{}, err
	}
	o := outputs[slices.IndexFunc(outputs, func(o output) bool { return o.api() == chosen.API })]
	return []output{o}, chosen, o.connect(chosen.Name)
}
