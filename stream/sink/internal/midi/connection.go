package midi

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// A connection is the worker's open port: one device, or a virtual port on every back end.
type connection struct {
	outputs []*output
	device  string // the name of the port that is connected to, if any
}

func (c *connection) ports() []Port {
	var ports []Port
	for _, o := range c.outputs {
		for _, name := range o.ports() {
			ports = append(ports, Port{Name: name, API: o.api})
		}
	}
	return ports
}

func (c *connection) open(name string) error {
	if !strings.EqualFold(name, Virtual) {
		return c.openDevice(name)
	}
	c.keep(func(o *output) bool { return o.open(-1) == nil })
	if len(c.outputs) == 0 {
		return errNoBackEnd
	}
	return nil
}

func (c *connection) openDevice(name string) error {
	if len(c.outputs) == 0 {
		return fmt.Errorf("no MIDI output matches %q, as %w", name, errNoBackEnd)
	}
	port, err := choose(c.ports(), name)
	if err != nil {
		return err
	}
	c.device = port.Name
	c.keep(func(o *output) bool { return o.api == port.API })
	number := slices.Index(c.outputs[0].ports(), port.Name)
	if number < 0 {
		return errPortGone
	}
	return c.outputs[0].open(number)
}

// keep closes the outputs that are not wanted.
func (c *connection) keep(wanted func(*output) bool) {
	c.outputs = slices.DeleteFunc(c.outputs, func(o *output) bool {
		if wanted(o) {
			return false
		}
		o.close()
		return true
	})
}

func (c *connection) close() {
	c.keep(func(*output) bool { return false })
}

func (c *connection) send(messages ...byte) error {
	for _, o := range c.outputs {
		for _, status := range messages {
			if err := o.send(status); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *connection) stalled(now time.Time) bool {
	return slices.ContainsFunc(c.outputs, func(o *output) bool { return o.serverStalled(now) })
}

// check fails if the port or its server is gone.
func (c *connection) check() error {
	for _, o := range c.outputs {
		if o.serverGone() {
			return errors.New("the JACK server is gone")
		}
		if c.device != "" && !slices.Contains(o.ports(), c.device) {
			return errPortGone
		}
	}
	return nil
}
