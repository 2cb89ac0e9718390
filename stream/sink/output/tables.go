package output

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/entrain/entrain/tracker"
)

// MaxDelay is the most by which the outputs can be delayed.
const MaxDelay = 10 * time.Second

// Tables is the outputs' part of a settings file. A table that names no destination opens nothing: it
// holds the settings for the destinations that flags name.
type Tables struct {
	Events    []string      `toml:"events"`     // the types to print, by their names
	KeepGoing *bool         `toml:"keep_going"` // nil for whether there are other outputs
	Delay     time.Duration `toml:"delay"`
	SetList   string        `toml:"set_list"` // a file's path

	Stdout      Timing      `toml:"stdout"`
	Monitor     Timing      `toml:"monitor"`
	Web         Web         `toml:"web"`
	OSC         []OSC       `toml:"osc"`
	OS2L        []OS2L      `toml:"os2l"`
	MIDI        []MIDI      `toml:"midi"`
	Link        LinkTable   `toml:"link"`
	OSCControl  OSCControl  `toml:"osc_control"`
	MIDIControl MIDIControl `toml:"midi_control"`
}

// Timing is the table of an output whose only setting is its lead.
type Timing struct {
	Lead time.Duration `toml:"lead"`
}

// Normalize is described in the package's comment.
func (t *Timing) Normalize() error { return checkLead(t.Lead) }

// LinkTable has a switch, since Link has no destination to name.
type LinkTable struct {
	Enabled bool `toml:"enabled"`
	Link
}

// Defaults returns the value of each key that is not set, given the general lead. It has one table of
// each kind, without a destination.
func Defaults(lead time.Duration) Tables {
	return Tables{
		Events: []string{"beat", "tempo", "state"},
		Stdout: Timing{lead}, Monitor: Timing{lead}, Web: Web{Lead: lead}, Link: LinkTable{Link: Link{Lead: lead}},
		OSC: []OSC{{
			Lead: lead, ResyncPhrases: 1,
			Beat: "/entrain/beat", Tempo: "/entrain/tempo", State: "/entrain/state", Bar: "/entrain/bar", Section: "/entrain/section",
		}},
		OS2L: []OS2L{{Lead: lead}},
		MIDI: []MIDI{{Lead: lead, NoteChannel: 1}},
	}
}

// EventTypes returns the types that Events names, once the tables are valid.
func (t Tables) EventTypes() []tracker.EventType {
	types := make([]tracker.EventType, len(t.Events))
	for i, name := range t.Events {
		types[i], _ = tracker.ParseEventType(name)
	}
	return types
}

// Normalize is described in the package's comment. The error's key is a path, such as "osc[0].target".
func (t *Tables) Normalize() error {
	err := checkTime("delay", t.Delay, MaxDelay)
	for i, name := range t.Events {
		_, problem := tracker.ParseEventType(name)
		err = cmp.Or(err, badValue(indexed("events", i), name, problem))
	}
	return cmp.Or(err, within("stdout", &t.Stdout), within("monitor", &t.Monitor), within("web", &t.Web), within("link", &t.Link),
		withinEach("osc", &t.OSC), withinEach("os2l", &t.OS2L), withinEach("midi", &t.MIDI),
		within("osc_control", &t.OSCControl), within("midi_control", &t.MIDIControl))
}

type table interface{ Normalize() error }

func within(name string, t table) error {
	if problem, ok := errors.AsType[*tracker.ConfigError](t.Normalize()); ok {
		return &tracker.ConfigError{Key: name + "." + problem.Key, Problem: problem.Problem}
	}
	return nil
}

// withinEach works on a copy, since the caller's slice may be shared.
func withinEach[T any, P interface {
	*T
	table
}](name string, tables *[]T) (err error) {
	*tables = slices.Clone(*tables)
	for i := range *tables {
		err = cmp.Or(err, within(indexed(name, i), P(&(*tables)[i])))
	}
	return err
}

func indexed(key string, i int) string { return fmt.Sprintf("%s[%d]", key, i) }
