package tracker

import "github.com/entrain/entrain/dsp"

// A Section is a turn in the arrangement.
type Section uint8

// The sections.
const (
	NoSection Section = iota // neither has been heard in this music
	Break                    // the kick and bass are out
	Drop                     // they have returned after four bars or more
)

// String returns the section's name on the wire.
func (s Section) String() string {
	switch s {
	case Break:
		return "break"
	case Drop:
		return "drop"
	case NoSection:
	}
	return "none"
}

// Levels are the loudness of three bands, each from 0 to 1 against the last half minute of music.
type Levels struct{ Bass, Mid, High float64 }

// A sectionReporter makes the section and levels events.
type sectionReporter struct{}

// newSectionReporter returns nil if neither type of event is wanted.
func newSectionReporter(Config, *dsp.Flux) *sectionReporter { return nil }

// report is called after every frame.
func (*sectionReporter) report(dst []Event, _ Timeline) []Event { return dst }

// describe fills in a timeline's Section and Levels.
func (*sectionReporter) describe(*Timeline) {}
