package midi

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// clientName is what patchbays call us.
const clientName = "entrain"

// A direction is that of a device's port, as users call it.
type direction string

const (
	outgoing direction = "output"
	incoming direction = "input"
)

// ownPort returns the name of our end of a connection.
func (d direction) ownPort() string {
	if d == incoming {
		return "control"
	}
	return "clock"
}

// A driver is one back end, in one direction. It is not safe for concurrent use.
type driver interface {
	api() string
	// ports returns the names of the ports that it can be connected to.
	ports() []string
	connect(port string) error
	// offer makes a port for others to connect to.
	offer() error
	// health says whether the back end has stopped passing messages for now, or has failed for good.
	health(now time.Time) (stalled bool, err error)
	close()

	// notice returns how long before its time a message must be sent, at the least and at best.
	notice() (least, best time.Duration)
	// send sends one message, which is to sound at a time. Those times never run backwards.
	send(message []byte, at time.Time) error

	// receive appends the messages that have come since the last call, without waiting.
	receive(dst []received) []received
}

// A received message is one of up to three bytes, with the time at which it was played.
type received struct {
	Bytes [3]byte
	At    time.Time
}

// workingDrivers returns a driver for each back end that works on this machine.
func workingDrivers(d direction) []driver { return append(rtMidiDrivers(d), jackDrivers(d)...) }

func portsOf(drivers []driver) (ports []Port) {
	for _, d := range drivers {
		for _, name := range d.ports() {
			ports = append(ports, Port{Name: name, API: d.api()})
		}
	}
	return ports
}

// openPort returns the drivers that it has opened: one for a device, or every back end for a virtual port.
func openPort(drivers []driver, r request) ([]driver, choice, error) {
	if strings.EqualFold(r.Port, Virtual) {
		if !canOfferPort {
			return nil, choice{}, errNoVirtual
		}
		opened := slices.DeleteFunc(slices.Clone(drivers), func(d driver) bool { return d.offer() != nil })
		if len(opened) == 0 {
			return nil, choice{}, errNoBackEnd
		}
		return opened, choice{}, nil
	}
	if len(drivers) == 0 {
		return nil, choice{}, fmt.Errorf("no MIDI %s matches %q, as %w", r.Direction, r.Port, errNoBackEnd)
	}
	chosen, err := r.Previous.chooseAgain(portsOf(drivers), r.Port, r.Direction)
	if err != nil {
		return nil, choice{}, err
	}
	d := drivers[slices.IndexFunc(drivers, func(d driver) bool { return d.api() == chosen.API })]
	return []driver{d}, chosen, d.connect(chosen.Name)
}

// checkEvery is how soon a port that has vanished is noticed.
const checkEvery = 500 * time.Millisecond

// A connection is a driver that has been opened.
type connection struct {
	driver
	device  string // the port that it is connected to, if any
	stalled bool
	checked time.Time
}

// check fails if the port or its server is gone, and reports when the server stalls or goes on.
func (c *connection) check() error {
	now := time.Now()
	stalled, err := c.health(now)
	if err != nil {
		return err
	}
	if stalled && !c.stalled {
		tell(report{Problem: "the JACK server has stalled"})
	} else if c.stalled && !stalled {
		tell(report{})
	}
	c.stalled = stalled
	if c.device != "" && now.Sub(c.checked) >= checkEvery {
		c.checked = now
		sameDevice := func(port string) bool {
			return port == c.device || renumbersOpenPorts && Port{port, c.api()}.hasName(c.device)
		}
		if !slices.ContainsFunc(c.ports(), sameDevice) {
			return errPortGone
		}
	}
	return nil
}
