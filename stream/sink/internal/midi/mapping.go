package midi

import (
	"fmt"
	"strconv"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/output"
)

const (
	controlChange byte = 0xB0
	// middle is the value from which a switch is on, and at which a fader is centred.
	middle = 64
	// A fader gives the tempi from here up, one for each of its steps.
	faderLowestBPM = 60
	// faderOffset is the offset at either end of a fader, and encoderStep a nudge's step, in seconds.
	faderOffset, encoderStep = 0.2, 0.001
)

// A source is a key, a pad, a pedal or a knob.
type source struct {
	status byte // noteOn or controlChange
	number byte
}

func (s source) String() string {
	if s.status == noteOn {
		return fmt.Sprint("note ", s.number)
	}
	return fmt.Sprint("controller ", s.number)
}

// source returns where a message is from, and its channel from 1. Only a note's start and a controller's move count.
func (m received) source() (s source, channel int, counts bool) {
	s = source{status: m.Bytes[0] & 0xF0, number: m.Bytes[1]}
	return s, int(m.Bytes[0]&0x0F) + 1, s.status == controlChange || s.status == noteOn && m.Bytes[2] > 0
}

// A mapping turns messages into commands. An empty one makes any note a tap.
type mapping struct {
	channel  int // or 0 for any
	commands map[source]control.Command
	values   map[source]byte // each controller's last
}

// newMapping takes settings whose numbers and commands have been checked.
func newMapping(config output.MIDIControl) mapping {
	m := mapping{channel: config.Channel, commands: map[source]control.Command{}, values: map[source]byte{}}
	for status, table := range map[byte]map[string]string{noteOn: config.Notes, controlChange: config.Controllers} {
		for key, typed := range table {
			number, _ := strconv.Atoi(key)
			m.commands[source{status, byte(number)}], _ = control.Parse(typed)
		}
	}
	return m
}

// command returns what a message asks for. Its name is empty if the message is not mapped, and given is
// false if the message only lets go of a switch.
func (m mapping) command(message received) (c control.Command, given bool) {
	s, channel, _ := message.source()
	if m.channel != 0 && channel != m.channel {
		return c, false
	}
	c, mapped := m.commands[s]
	if len(m.commands) == 0 && s.status == noteOn {
		return control.Command{Name: control.Tap}, true
	} else if !mapped || s.status == noteOn {
		return c, mapped
	}
	value := message.Bytes[2]
	last, known := m.values[s]
	m.values[s] = value
	// A sustain pedal may send each step of its travel, and a footswitch nothing but its press.
	on := value >= middle
	switched := on != (last >= middle) || !known || value == last
	definition, _ := control.Find(c.Name)
	switch {
	case c.Value != nil || definition.Kind == control.Button:
		return c, on && switched
	case definition.Kind == control.Toggle:
		c.Value = new(float64(value / middle))
		return c, switched
	case definition.Kind == control.Wheel: // an encoder counts back from 127
		c.Value = new(float64(int8(value<<1)/2) * encoderStep)
	case c.Name == control.BPM:
		c.Value = new(faderLowestBPM + float64(value))
	default:
		c.Value = new((float64(value) - middle) / middle * faderOffset)
	}
	return c, true
}
