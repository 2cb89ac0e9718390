package outputs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/address"
	"github.com/entrain/entrain/tracker"
)

const formatNone sink.Format = "none"

var (
	formats       = []sink.Format{sink.JSONL, sink.Times, sink.Text, formatNone}
	defaultEvents = []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent}
)

// Options holds the flags that choose outputs. The zero value prints to stdout and no more.
type Options struct {
	format  sink.Format
	events  []tracker.EventType
	monitor *bool // nil leaves it to where stdout goes

	osc, resolume, os2l, midi []string
	oscPhase, oscLevels       bool
	web, webURL, oscControl   string
	webOrigins                []string

	// Nil leaves these to the settings file.
	keepGoing, link, webControl *bool
	midiNote, resyncPhrases     *int
}

// AddTo declares a command's flags, and how a shell completes their values.
func (o *Options) AddTo(cmd *cobra.Command) {
	o.AddFlags(cmd.Flags())
	addCompletions(cmd)
}

// AddFlags declares the flags. Each checks its value as it is parsed.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.Func("format", "what to print, by `name`: jsonl, times, text or none (default: jsonl, but readable on a terminal)", o.setFormat)
	flags.Func("events", "which events to print, as a `list` of beat, tempo, state, onset, section and levels (default: beat,tempo,state)", o.addEvents)
	flags.BoolFunc("monitor", "show the full-screen monitor, with its keys, even while stdout goes to a pipe", setSwitch(&o.monitor))
	flags.BoolFunc("keep-going", "keep the other outputs running when the program that reads stdout ends", setSwitch(&o.keepGoing))
	flags.Func("osc", "send OSC to `HOST:PORT` (repeatable)", addTo(&o.osc, address.Target))
	flags.BoolVar(&o.oscPhase, "osc-phase", false, "also send the beat's phase over OSC, 60 times a second")
	flags.BoolVar(&o.oscLevels, "osc-levels", false, "also send the bass, mid and high levels over OSC, about 30 times a second")
	flags.Func("resolume", "drive Resolume's tempo at `HOST:PORT`, usually port 7000 (repeatable)", addTo(&o.resolume, address.Target))
	flags.Func("resolume-resync", "resync Resolume every `N` phrases, or with 0 only on locking and when the count moves (default 1)",
		setNumber(&o.resyncPhrases, 0, address.MaxResyncPhrases))
	flags.Func("os2l", "send beats to a lighting desk at `HOST:PORT`, or with 'auto' to each that is found; QLC+ uses port 9996 (repeatable)", addTo(&o.os2l, address.Desk))
	flags.Func("midi", "send MIDI clock to the output whose name contains `PORT`, or with 'virtual' to a port of our own (repeatable)", addTo(&o.midi, midiPort))
	flags.Func("midi-note", "also send note `N` to the MIDI outputs on each beat, louder on the first of a bar", setNumber(&o.midiNote, 0, address.MaxMIDINote))
	flags.BoolFunc("link", "lead an Ableton Link session: tempo, beat and bar", setSwitch(&o.link))
	flags.Func("web", "serve a monitor page and the events at `HOST:PORT`; a port alone is for this machine only", o.setWeb)
	flags.Func("web-origin", "let pages from this `origin`, or from any with *, read the web events (repeatable)", addTo(&o.webOrigins, address.Origin))
	flags.Func("web-url", "the `URL` at which a reverse proxy serves the monitor page, for the QR code", o.setWebURL)
	flags.BoolFunc("web-control", "give the monitor page buttons for tap, hold and the rest; they need a key, which is shown at the start", setSwitch(&o.webControl))
	flags.Func("osc-control", "obey OSC commands that come to `[HOST:]PORT`; a port alone is for this machine only", o.setOSCControl)
}

func (o *Options) setFormat(typed string) error {
	o.format = sink.Format(strings.ToLower(strings.TrimSpace(typed)))
	if !slices.Contains(formats, o.format) {
		return fmt.Errorf("choose from %s", strings.Join(names(formats), ", "))
	}
	return nil
}

func (o *Options) addEvents(typed string) error {
	choices := strings.Join(address.EventNames(), ", ")
	asked := strings.Fields(strings.ReplaceAll(strings.ToLower(typed), ",", " "))
	if len(asked) == 0 {
		return fmt.Errorf("choose from %s", choices)
	}
	for _, name := range asked {
		event, err := address.EventType(name)
		if err != nil {
			return fmt.Errorf("there is no event %q; %w", name, err)
		}
		o.events = append(o.events, event)
	}
	return nil
}

func setSwitch(value **bool) func(string) error {
	return func(typed string) error {
		on, err := strconv.ParseBool(typed)
		if err != nil {
			return errors.New("choose from true, false")
		}
		*value = &on
		return nil
	}
}

func setNumber(value **int, lowest, highest int) func(string) error {
	return func(typed string) error {
		number, err := strconv.Atoi(strings.TrimSpace(typed))
		if err != nil || number < lowest || number > highest {
			return fmt.Errorf("give a whole number from %d to %d", lowest, highest)
		}
		*value = &number
		return nil
	}
}

func (o *Options) setWeb(typed string) (err error) {
	if o.web != "" {
		return errors.New("there is one web monitor; to reach it from everywhere, give 0.0.0.0:PORT")
	}
	o.web, err = address.Listener(typed)
	return err
}

func (o *Options) setWebURL(typed string) (err error) {
	o.webURL, err = address.Page(typed)
	return err
}

func (o *Options) setOSCControl(typed string) (err error) {
	if o.oscControl != "" {
		return errors.New("commands are taken at one address; to take them from everywhere, give 0.0.0.0:PORT")
	}
	o.oscControl, err = address.Listener(typed)
	return err
}

func midiPort(typed string) (string, error) {
	name := strings.TrimSpace(typed)
	if name == "" {
		return "", errors.New("give a part of a name from 'entrain devices', or virtual")
	}
	return name, nil
}

// addTo returns the setter of a repeatable flag. A value that is given twice counts once.
func addTo(list *[]string, parse func(string) (string, error)) func(string) error {
	return func(typed string) error {
		value, err := parse(typed)
		if err == nil && !slices.Contains(*list, value) {
			*list = append(*list, value)
		}
		return err
	}
}

// liveFlag returns one of the given flags that need a live input, or "".
func (o Options) liveFlag() string {
	switch {
	case len(o.osc) > 0:
		return "--osc"
	case len(o.resolume) > 0:
		return "--resolume"
	case len(o.os2l) > 0:
		return "--os2l"
	case len(o.midi) > 0:
		return "--midi"
	case o.web != "":
		return "--web"
	case valueOr(o.link, false):
		return "--link"
	case o.oscControl != "":
		return "--osc-control"
	case valueOr(o.monitor, false):
		return "--monitor"
	}
	return ""
}

func names[T any](choices []T) []string {
	return strings.Fields(strings.Trim(fmt.Sprint(choices), "[]"))
}
