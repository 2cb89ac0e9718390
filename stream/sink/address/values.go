package address

import (
	"fmt"
	"slices"
	"strings"

	"github.com/entrain/entrain/tracker"
)

// The limits of the sinks' numbers.
const (
	MaxResyncPhrases = 1000 // between Resolume's resyncs: some hours
	MaxMIDINote      = 127
	MIDIChannels     = 16
)

var eventTypes = []tracker.EventType{
	tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent, tracker.OnsetEvent, tracker.SectionEvent, tracker.LevelsEvent,
}

// EventNames returns the name of every type of event.
func EventNames() []string {
	names := make([]string, len(eventTypes))
	for i, t := range eventTypes {
		names[i] = t.String()
	}
	return names
}

// EventType returns the type with a name, in any letter case.
func EventType(typed string) (tracker.EventType, error) {
	i := slices.Index(EventNames(), strings.ToLower(strings.TrimSpace(typed)))
	if i < 0 {
		return 0, fmt.Errorf("choose from %s", strings.Join(EventNames(), ", "))
	}
	return eventTypes[i], nil
}
