package sink

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/entrain/entrain/stream/sink/internal/ableton"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/midi"
	"github.com/entrain/entrain/stream/sink/internal/os2l"
	"github.com/entrain/entrain/stream/sink/internal/osc"
	"github.com/entrain/entrain/stream/sink/internal/printer"
	"github.com/entrain/entrain/stream/sink/internal/setlist"
	"github.com/entrain/entrain/stream/sink/internal/terminal"
	"github.com/entrain/entrain/stream/sink/internal/web"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// maxSinks is far more than any show has, and keeps a generated list from using up the machine.
const maxSinks = 64

// liveOnly counts the sinks that need a live input.
func (c Config) liveOnly() int {
	count := len(c.OSC) + len(c.OS2L) + len(c.MIDI)
	for _, present := range []bool{c.Web != nil, c.Terminal != nil, c.Link != nil, c.OSCControl != "", c.MIDIControl != nil, c.SetList != ""} {
		if present {
			count++
		}
	}
	return count
}

// addAll starts with the sinks that can fail without a word to the log, and takes the screen last,
// so that a failure is one line on an untouched terminal. The rig is whole before any source of commands opens.
func (s *Set) addAll(c Config) error {
	if count := c.liveOnly(); count > maxSinks {
		return fmt.Errorf("%d outputs are more than the limit of %d", count, maxSinks)
	}
	for _, add := range []func() error{
		func() error { return s.addSetList(c.SetList) },
		func() error { return addEach(s.addMIDI, c.MIDI...) },
		func() error { return addEach(s.addOSC, c.OSC...) },
		func() error { return addIfSet(s.addLink, c.Link) },
		func() error { return addIfSet(s.addMIDIControl, c.MIDIControl) },
		func() error { return s.addOSCControl(output.OSCControl{Address: c.OSCControl}) },
		func() error { return addIfSet(func(w Web) error { return s.addWeb(w, c) }, c.Web) },
		func() error { return addEach(s.addOS2L, c.OS2L...) },
		func() error { return addIfSet(s.addPrint, c.Print) },
		func() error { return addIfSet(func(t Terminal) error { return s.addTerminal(t, c.Input) }, c.Terminal) },
	} {
		if err := add(); err != nil {
			return err
		}
	}
	return nil
}

func addEach[T any](add func(T) error, outputs ...T) error {
	for _, settings := range outputs {
		if err := add(settings); err != nil {
			return err
		}
	}
	return nil
}

func addIfSet[T any](add func(T) error, settings *T) error {
	if settings == nil {
		return nil
	}
	return add(*settings)
}

func (s *Set) addSetList(path string) (err error) {
	if path != "" {
		s.hub.Commands.SetList, err = setlist.Read(path)
	}
	return err
}

func (s *Set) addMIDI(m MIDI) error {
	m.NoteChannel = cmp.Or(m.NoteChannel, 1)
	if err := m.Normalize(); err != nil {
		return fmt.Errorf("MIDI %w", err)
	}
	s.hub.Commands.Transport = &s.transport
	return s.hub.Add("midi "+m.Port, m.Lead, func(link *hub.Link) (hub.Sink, error) { return midi.OpenOutput(link, m, &s.transport) })
}

func (s *Set) addMIDIControl(m MIDIControl) error {
	if err := m.Normalize(); err != nil {
		return fmt.Errorf("MIDI control's %w", err)
	}
	return s.hub.Add("midi control "+m.Port, 0, func(link *hub.Link) (hub.Sink, error) { return midi.OpenInput(link, m) })
}

func (s *Set) addOSC(o OSC) error {
	if err := cmp.Or(required("target", o.Target), o.Normalize()); err != nil {
		return fmt.Errorf("OSC %w", err)
	}
	name := "osc "
	if o.Resolume {
		name = "resolume "
	}
	return s.hub.Add(name+o.Target, o.Lead, func(link *hub.Link) (hub.Sink, error) { return osc.Open(link, o) })
}

func required(key, value string) error {
	if value == "" {
		return fmt.Errorf("%s is missing; give HOST:PORT", key)
	}
	return nil
}

func (s *Set) addLink(l Link) error {
	leading := new(atomic.Bool)
	leading.Store(!l.Standby)
	s.hub.Commands.Link = leading
	return s.hub.Add("link", l.Lead, func(link *hub.Link) (hub.Sink, error) { return ableton.Open(link, leading) })
}

func (s *Set) addOSCControl(o output.OSCControl) error {
	if o.Address == "" {
		return nil
	} else if err := o.Normalize(); err != nil {
		return fmt.Errorf("OSC control's %w", err)
	}
	listener, err := osc.Listen(o.Address)
	if err != nil {
		return err
	}
	return s.hub.Add("osc control "+listener.Address(), 0, listener.Start)
}

func (s *Set) addWeb(w Web, c Config) (err error) {
	if err := cmp.Or(required("address", w.Address), w.Normalize()); err != nil {
		return fmt.Errorf("web monitor's %w", err)
	}
	if s.page, err = web.Open(w, c.Input); err != nil {
		return err
	}
	if w.Control {
		err = s.hub.Add("web control", 0, s.page.StartControl)
	}
	if err = cmp.Or(err, s.hub.Add("web "+s.page.URL(), w.Lead, s.page.Start)); err != nil || !w.Control || c.Terminal != nil {
		return err
	}
	if w.KeyScreen != nil {
		terminal.PrintKey(w.KeyScreen, s.page.ControlURL())
		return nil
	}
	return s.saveKey()
}

func (s *Set) addOS2L(o OS2L) error {
	if err := cmp.Or(required("target", o.Target), o.Normalize()); err != nil {
		return fmt.Errorf("OS2L %w", err)
	}
	return s.hub.Add("os2l "+o.Target, o.Lead, func(link *hub.Link) (hub.Sink, error) {
		if o.Target == output.Auto {
			return os2l.Discover(link), nil
		}
		return os2l.Open(link, o.Target), nil
	})
}

func (s *Set) addPrint(p Print) error {
	lines, err := p.printer()
	if err != nil {
		return err
	}
	return s.hub.Add("stdout", p.Lead, func(link *hub.Link) (hub.Sink, error) { return lines.Live(link, p.policy()), nil })
}

func (s *Set) addTerminal(t Terminal, input string) error {
	config := terminal.Config{Screen: t.Screen, DivertLog: t.DivertLog, Input: input}
	if s.page != nil {
		config.RemoteURL, config.RemoteUsed = s.page.ControlURL(), s.page.KeyUsed
	}
	return s.hub.Add("monitor", t.Lead, func(link *hub.Link) (hub.Sink, error) { return terminal.Open(link, config) })
}

func (p Print) policy() printer.Policy {
	return printer.Policy{KeepGoing: p.KeepGoing, OtherOutputs: p.Saving}
}

func (p Print) printer() (*printer.Printer, error) {
	switch p.Format {
	case JSONL:
		return printer.New(p.To, hub.AppendJSON, p.Events), nil
	case Text:
		return printer.New(p.To, printer.AppendText, p.Events), nil
	case Times:
		beats := slices.DeleteFunc(slices.Clone(p.Events), func(t tracker.EventType) bool { return t != tracker.BeatEvent })
		return printer.New(p.To, printer.AppendTime, beats), nil
	}
	return nil, fmt.Errorf("the format %q is none of %s, %s and %s", p.Format, JSONL, Times, Text)
}
