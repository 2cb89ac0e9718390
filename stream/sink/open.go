package sink

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink/address"
	"github.com/entrain/entrain/stream/sink/internal/ableton"
	"github.com/entrain/entrain/stream/sink/internal/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/midi"
	"github.com/entrain/entrain/stream/sink/internal/os2l"
	"github.com/entrain/entrain/stream/sink/internal/osc"
	"github.com/entrain/entrain/stream/sink/internal/printer"
	"github.com/entrain/entrain/stream/sink/internal/terminal"
	"github.com/entrain/entrain/stream/sink/internal/web"
	"github.com/entrain/entrain/tracker"
)

// maxSinks is far more than any show has, and keeps a generated list from using up the machine.
const maxSinks = 64

// liveOnly counts the sinks that need a live input.
func (c Config) liveOnly() int {
	count := len(c.OSC) + len(c.OS2L) + len(c.MIDI)
	for _, present := range []bool{c.Web != nil, c.Terminal != nil, c.Link != nil, c.OSCControl != ""} {
		if present {
			count++
		}
	}
	return count
}

// addAll starts with the sinks that can fail without a word to the log, and takes the screen last,
// so that a failure is one line on an untouched terminal.
func (s *Set) addAll(c Config) (err error) {
	if count := c.liveOnly(); count > maxSinks {
		return fmt.Errorf("%d outputs are more than the limit of %d", count, maxSinks)
	}
	for _, m := range c.MIDI {
		if err := s.addMIDI(m); err != nil {
			return err
		}
	}
	for _, o := range c.OSC {
		if err := s.addOSC(o); err != nil {
			return err
		}
	}
	if c.Link != nil {
		if err := s.addLink(*c.Link); err != nil {
			return err
		}
	}
	if c.OSCControl != "" {
		if err := s.addOSCControl(c.OSCControl); err != nil {
			return err
		}
	}
	var page *web.Server
	if c.Web != nil {
		if page, err = s.addWeb(*c.Web, c.Input); err != nil {
			return err
		}
	}
	for _, o := range c.OS2L {
		if err := s.addOS2L(o); err != nil {
			return err
		}
	}
	if c.Print != nil {
		if err := s.addPrint(*c.Print); err != nil {
			return err
		}
	}
	if c.Terminal != nil {
		return s.addTerminal(*c.Terminal, c.Input, page)
	}
	if page != nil && c.Web.Control && c.Web.KeyScreen != nil {
		terminal.PrintKey(c.Web.KeyScreen, page.ControlURL())
	}
	return nil
}

func (s *Set) addMIDI(m MIDI) error {
	config := midi.Config{Port: m.Port}
	if n := m.Note; n != nil {
		if n.Number < 0 || n.Number > address.MaxMIDINote || n.Channel < 1 || n.Channel > address.MIDIChannels {
			return fmt.Errorf("MIDI note %d on channel %d: notes run from 0 to %d, and channels from 1 to %d",
				n.Number, n.Channel, address.MaxMIDINote, address.MIDIChannels)
		}
		config.Note = &midi.Note{Number: byte(n.Number), Channel: byte(n.Channel - 1)}
	}
	return s.hub.Add("midi "+m.Port, m.Lead, func(link *hub.Link) (hub.Sink, error) { return midi.Open(link, config) })
}

func (s *Set) addOSC(o OSC) error {
	target, err := address.Target(o.Target)
	for _, typed := range []string{o.Beat, o.Tempo, o.State, o.Phase, o.Bar, o.Section, o.Levels} {
		err = cmp.Or(err, address.CheckOSC(typed))
	}
	if err != nil {
		return fmt.Errorf("OSC target %q: %w", o.Target, err)
	}
	config := osc.Config{
		Target:    target,
		Addresses: osc.Addresses{Beat: o.Beat, Tempo: o.Tempo, State: o.State, Phase: o.Phase, Bar: o.Bar, Section: o.Section, Levels: o.Levels},
		Resolume:  o.Resolume, ResyncPhrases: o.ResyncPhrases,
	}
	return s.hub.Add("osc "+target, o.Lead, func(link *hub.Link) (hub.Sink, error) { return osc.Open(link, config) })
}

func (s *Set) addLink(l Link) error {
	leading := new(atomic.Bool)
	leading.Store(!l.Standby)
	s.hub.Commands.Link = leading
	return s.hub.Add("link", l.Lead, func(link *hub.Link) (hub.Sink, error) { return ableton.Open(link, leading) })
}

func (s *Set) addOSCControl(typed string) error {
	at, err := address.Listener(typed)
	if err != nil {
		return fmt.Errorf("OSC control's address %q: %w", typed, err)
	}
	listener, err := osc.Listen(at)
	if err != nil {
		return err
	}
	return s.hub.Add("osc control "+listener.Address(), 0, listener.Start)
}

func (s *Set) addWeb(w Web, input string) (server *web.Server, err error) {
	config := web.Config{Input: input, Events: w.events(), Origins: make([]string, len(w.Origins)), Control: w.Control, Commands: control.Queue{Rig: &s.hub.Commands.Rig}}
	if config.Address, err = address.Listener(w.Address); err != nil {
		return nil, fmt.Errorf("web monitor's address %q: %w", w.Address, err)
	}
	if w.URL != "" {
		if config.PublicURL, err = address.Page(w.URL); err != nil {
			return nil, fmt.Errorf("web monitor's URL %q: %w", w.URL, err)
		}
	}
	for i, origin := range w.Origins {
		if config.Origins[i], err = address.Origin(origin); err != nil {
			return nil, fmt.Errorf("web origin %q: %w", origin, err)
		}
	}
	if server, err = web.Listen(config); err != nil {
		return nil, err
	}
	if w.Control {
		err = s.hub.Add("web control", 0, server.StartControl)
		log := s.log.Level(zerolog.InfoLevel) // the controls are useless without this line, however quiet the log
		log.Info().Str("url", server.ControlURL()).Msg("open this address to get the web controls")
	}
	return server, cmp.Or(err, s.hub.Add("web "+server.URL(), w.Lead, server.Start))
}

func (w Web) events() []tracker.EventType {
	events := []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent}
	for event, wanted := range map[tracker.EventType]bool{
		tracker.OnsetEvent: w.Onsets, tracker.SectionEvent: w.Sections, tracker.LevelsEvent: w.Levels,
	} {
		if wanted {
			events = append(events, event)
		}
	}
	return events
}

func (s *Set) addOS2L(o OS2L) error {
	target, err := address.Desk(o.Target)
	if err != nil {
		return fmt.Errorf("OS2L target %q: %w", o.Target, err)
	}
	return s.hub.Add("os2l "+target, o.Lead, func(link *hub.Link) (hub.Sink, error) {
		if target == address.Auto {
			return os2l.Discover(link), nil
		}
		return os2l.Open(link, target), nil
	})
}

func (s *Set) addPrint(p Print) error {
	lines, err := p.printer()
	if err != nil {
		return err
	}
	return s.hub.Add("stdout", p.Lead, func(link *hub.Link) (hub.Sink, error) { return lines.Live(link, p.policy()), nil })
}

func (s *Set) addTerminal(t Terminal, input string, page *web.Server) error {
	config := terminal.Config{Screen: t.Screen, DivertLog: t.DivertLog, Input: input}
	if page != nil {
		config.RemoteURL, config.RemoteUsed = page.ControlURL(), page.KeyUsed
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
