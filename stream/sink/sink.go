// Package sink sends a tracker's events to a pipe, OSC, OS2L, MIDI, Ableton Link, a browser and a
// terminal, any number at once. Live, each beat leaves at its moment, and no receiver can hold up the tracker
// or another receiver.
package sink

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/midi"
	"github.com/entrain/entrain/stream/sink/internal/printer"
	"github.com/entrain/entrain/stream/sink/internal/web"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// A Set is all the sinks of a run. Its methods belong to the goroutine that runs the tracker, but
// another may be the one to call Close.
type Set struct {
	hub          *hub.Hub
	releaseClock func()
	transport    midi.Transport
	page         *web.Server // nil without a web monitor
	keyFile      string      // holds the address of its controls, or is empty

	direct  *printer.Printer // in place of the hub where nothing may be dropped
	left    chan struct{}    // direct's reader has left
	policy  printer.Policy
	failure error // of direct, in a run that went on
	log     zerolog.Logger
}

// Open opens every sink, or none.
func Open(config Config) (*Set, error) {
	if !config.Live {
		return openDirect(config)
	}
	if config.Delay < 0 || config.Delay > output.MaxDelay {
		return nil, fmt.Errorf("the delay %v is outside 0s to %v", config.Delay, output.MaxDelay)
	}
	s := &Set{hub: hub.New(config.Log), log: config.Log, releaseClock: sync.OnceFunc(hub.UseFineClock())}
	s.hub.Delay(config.Delay)
	if err := s.addAll(config); err != nil {
		_ = s.Close() // it has run nothing that could fail
		return nil, err
	}
	return s, nil
}

func openDirect(config Config) (s *Set, err error) {
	if config.liveOnly() > 0 {
		return nil, errors.New("only printing works on an input that is not live")
	}
	s = &Set{left: make(chan struct{}), log: config.Log}
	if config.Print != nil {
		s.policy = config.Print.policy()
		if s.direct, err = config.Print.printer(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// MaxLead returns the longest lead of the live sinks. The tracker's Config.Lead must be at least that.
func (s *Set) MaxLead() time.Duration {
	if s.hub == nil {
		return 0
	}
	return s.hub.MaxLead()
}

// Publish takes a block's events and the snapshot after it. Live, it neither blocks nor allocates;
// otherwise it waits for Print's reader. An error ends the run.
func (s *Set) Publish(events []tracker.Event, now stream.Snapshot) error {
	if s.hub != nil {
		return s.hub.Publish(events, now)
	}
	if s.direct == nil {
		return nil
	}
	err := s.direct.Print(events)
	if err == nil {
		return nil
	}
	s.direct = nil
	end, err := s.policy.Judge(err, &s.log)
	if !end {
		s.failure = err
		return nil
	} else if err == nil {
		close(s.left)
	}
	return err
}

// Control applies the commands that have come from the terminal monitor and the remotes. One that has
// waited for a second is dropped, so call it before each block.
func (s *Set) Control(t *tracker.Tracker) {
	if s.hub != nil {
		s.hub.Commands.Run(t)
	}
}

// HasCommands reports whether Control has any to apply.
func (s *Set) HasCommands() bool { return s.hub != nil && s.hub.Commands.Waiting() }

// Drain waits until what Config.Delay holds back has been sent, or ctx ends. Call it when the input has
// ended by itself, since the speakers play on.
func (s *Set) Drain(ctx context.Context) {
	if s.hub != nil {
		s.hub.Drain(ctx)
	}
}

// Done is closed when the user quits the terminal monitor, or Print's reader leaves without
// Print.KeepGoing.
func (s *Set) Done() <-chan struct{} {
	if s.hub == nil {
		return s.left
	}
	return s.hub.Done()
}

// Close returns within a second, whatever state the receivers are in.
func (s *Set) Close() error {
	if s.hub == nil {
		return s.failure
	}
	defer s.releaseClock()
	if s.keyFile != "" {
		_ = os.Remove(s.keyFile) // its key opens nothing now
	}
	return s.hub.Close()
}

// A MIDIPort is one that MIDI or MIDIControl can name.
type MIDIPort struct {
	Name string `json:"name"`
	API  string `json:"api"` // the back end, such as ALSA or Jack
}

// MIDIPorts lists the outputs of every back end that works on this machine.
func MIDIPorts() ([]MIDIPort, error) { return midiPorts(midi.Ports()) }

// MIDIInputs is MIDIPorts for the inputs.
func MIDIInputs() ([]MIDIPort, error) { return midiPorts(midi.Inputs()) }

func midiPorts(found []midi.Port, err error) ([]MIDIPort, error) {
	ports := make([]MIDIPort, len(found))
	for i, port := range found {
		ports[i] = MIDIPort(port)
	}
	return ports, err
}
