// Package output defines the settings of each output, once for the flags, the settings file and the
// sinks. A field's toml tag is its key. The package needs no cgo, so settings can be checked without
// the sinks themselves.
//
// Each output has a Lead: how long before a beat sounds it is sent there. Normalize puts its values in
// their standard forms, and returns a *tracker.ConfigError for the first that is impossible.
package output

import (
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/address"
	"github.com/entrain/entrain/tracker"
)

const (
	// Auto is the OS2L target that asks for every lighting desk that can be found.
	Auto = address.Auto
	// maxResyncPhrases is some hours.
	maxResyncPhrases = 1000
)

// OSC sends Open Sound Control over UDP. A message whose address is empty is not sent.
type OSC struct {
	Target string        `toml:"target"` // HOST:PORT, which need not be listening yet
	Lead   time.Duration `toml:"lead"`

	Beat    string `toml:"beat_address"`    // for int n, float bpm, int beat in bar or 0, float confidence
	Tempo   string `toml:"tempo_address"`   // for float bpm
	State   string `toml:"state_address"`   // for the state's name
	Phase   string `toml:"phase_address"`   // for a float from 0 to 1, 60 times a second
	Bar     string `toml:"bar_address"`     // for int bar in phrase or 0, on the first beat of each bar
	Section string `toml:"section_address"` // for the section's name
	Levels  string `toml:"levels_address"`  // for float bass, float mid, float high

	// SendPhase and SendLevels give Phase and Levels their usual addresses, if they have none.
	SendPhase  bool `toml:"phase"`
	SendLevels bool `toml:"levels"`

	Resolume bool `toml:"resolume"` // also drive Resolume's tempo controller
	// ResyncPhrases is how many phrases lie between Resolume's resyncs. Given 0, it gets one only on
	// locking and when the count has moved.
	ResyncPhrases int `toml:"resync_phrases"`
}

// Normalize is described in the package's comment.
func (o *OSC) Normalize() error {
	if o.SendPhase {
		o.Phase = cmp.Or(o.Phase, "/entrain/phase")
	}
	if o.SendLevels {
		o.Levels = cmp.Or(o.Levels, "/entrain/levels")
	}
	return cmp.Or(
		normalize("target", &o.Target, address.Target), checkLead(o.Lead),
		checkOSC("beat_address", o.Beat), checkOSC("tempo_address", o.Tempo), checkOSC("state_address", o.State),
		checkOSC("phase_address", o.Phase), checkOSC("bar_address", o.Bar), checkOSC("section_address", o.Section),
		checkOSC("levels_address", o.Levels), checkRange("resync_phrases", &o.ResyncPhrases, 0, maxResyncPhrases))
}

// OSCControl takes commands over OSC.
type OSCControl struct {
	Address string `toml:"address"` // HOST:PORT, or a port alone for loopback
}

// Normalize is described in the package's comment.
func (o *OSCControl) Normalize() error { return normalize("address", &o.Address, address.Listener) }

// OS2L sends beats and sections to lighting software, and connects again whenever that comes back.
type OS2L struct {
	Target string        `toml:"target"` // HOST:PORT, or Auto
	Lead   time.Duration `toml:"lead"`
}

// Normalize is described in the package's comment.
func (o *OS2L) Normalize() error {
	return cmp.Or(normalize("target", &o.Target, address.Desk), checkLead(o.Lead))
}

// Link leads an Ableton Link session. It runs the program entrain-link, from beside this one or the PATH.
type Link struct {
	Lead time.Duration `toml:"lead"`
	// Standby joins the session, but leaves it alone until the user turns leading on.
	Standby bool `toml:"standby"`
}

// Normalize is described in the package's comment.
func (l *Link) Normalize() error { return checkLead(l.Lead) }

// Web serves a monitor page, and the events as server-sent events.
type Web struct {
	Address string        `toml:"address"` // HOST:PORT, or a port alone for loopback
	Origins []string      `toml:"origins"` // of other pages that may read the events
	Lead    time.Duration `toml:"lead"`
	URL     string        `toml:"url"` // where a reverse proxy serves the page, if one does

	Onsets, Sections, Levels bool `toml:"-"` // send those events too

	// Control gives the page buttons. They need a random key, so the address that holds it is shown on a
	// terminal, or else written to a file that only the user can read.
	Control bool `toml:"control"`
	// KeyScreen, if set, is a terminal for that address and its QR code. A terminal monitor takes its place.
	KeyScreen io.Writer `toml:"-"`
}

// Normalize is described in the package's comment.
func (w *Web) Normalize() error {
	err := cmp.Or(normalize("address", &w.Address, address.Listener), normalize("url", &w.URL, address.Page), checkLead(w.Lead))
	w.Origins = slices.Clone(w.Origins)
	for i, typed := range w.Origins {
		origin, problem := address.Origin(typed)
		w.Origins[i], err = origin, cmp.Or(err, badValue(indexed("origins", i), typed, problem))
	}
	return err
}

// Events returns the types of event that are served.
func (w Web) Events() []tracker.EventType {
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
