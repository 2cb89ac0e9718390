package tracker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/entrain/entrain/tracker/internal/activity"
)

// EventType says what an Event reports.
type EventType uint8

// The kinds of event.
const (
	BeatEvent EventType = iota + 1
	TempoEvent
	StateEvent
	OnsetEvent
	SectionEvent // only with Config.Sections
	LevelsEvent  // only with Config.Levels
)

// EventNames returns the name of every type of event, in the order of the types.
func EventNames() []string { return slices.Clone(eventNames[BeatEvent:]) }

var eventNames = []string{"unknown", "beat", "tempo", "state", "onset", "section", "levels"}

// String returns the type's name on the wire.
func (t EventType) String() string { return nameOf(t, eventNames) }

// ParseEventType returns the type with a name, in any letter case.
func ParseEventType(name string) (EventType, error) {
	i := slices.Index(eventNames, strings.ToLower(strings.TrimSpace(name)))
	if i < int(BeatEvent) {
		return 0, fmt.Errorf("choose from %s", strings.Join(EventNames(), ", "))
	}
	return EventType(i), nil
}

func nameOf[T ~uint8](value T, names []string) string {
	if int(value) >= len(names) {
		return "unknown"
	}
	return names[value]
}

// State is what the tracker makes of its input.
type State uint8

// The states. Beats come only while Locked or Coasting.
const (
	Silent       State = iota // no music: silence, noise or talk
	Searching                 // music, but no beat in it yet
	Locked                    // following a beat
	Coasting                  // the music goes on without a pulse, and the beat is held
	Disconnected              // the input is gone
)

var stateNames = []string{"silent", "searching", "locked", "coasting", "disconnected"}

// String returns the state's name on the wire.
func (s State) String() string { return nameOf(s, stateNames) }

func stateOf(s activity.Status) State {
	switch {
	case s.Coasting:
		return Coasting
	case s.Beating:
		return Locked
	case s.Music:
		return Searching
	}
	return Silent
}

// Beating reports whether beats are sent in this state.
func (s State) Beating() bool { return s == Locked || s == Coasting }

// An Event is one thing that the tracker has to say. It is never revised.
type Event struct {
	Type EventType
	// T is seconds of input since the start. It never runs backwards, except that an onset is
	// dated to when it sounded, which can be before a beat that is already announced.
	T float64

	BPM        float64 // beats and tempo events
	Confidence float64 // beats and tempo events: the chance, 0 to 1, that the beat is right

	N           int64   // beats: the count, from 1
	Kappa       float64 // beats: the oscillator's focus
	BeatInBar   int     // beats: from 1, or 0 while unknown
	BeatsPerBar int     // beats: 3 or 4 unless Config.BeatsPerBar is set, or 0 while unknown
	Changed     bool    // beats: the first at a new tempo or phase

	State    State   // state events
	Strength float64 // onsets: 0 to 1

	BarInPhrase int     // beats: 1 to 8, or 0 while unknown
	Section     Section // section events
	Levels      Levels  // levels events
}
