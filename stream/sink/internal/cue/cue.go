// Package cue turns sections, which are moments, into buttons and notes, which are held down.
package cue

import (
	"cmp"
	"time"

	"github.com/entrain/entrain/tracker"
)

// usualBar stands for a bar while there is no beat.
const usualBar = 2 * time.Second

// A Cue is the newest section. A break is held until the next one, and its end for a bar.
type Cue struct {
	Section tracker.Section
	Until   time.Time // zero for a break
}

// Begin returns the cue of a section that begins now.
func Begin(section tracker.Section, line tracker.Timeline, now time.Time) Cue {
	if section == tracker.Break {
		return Cue{Section: section}
	}
	bar := time.Duration(float64(cmp.Or(line.BeatsPerBar, 4)) * line.Period * float64(time.Second))
	return Cue{Section: section, Until: now.Add(cmp.Or(bar, usualBar))}
}

// Held returns the section that is held down at a time, or tracker.NoSection.
func (c Cue) Held(at time.Time) tracker.Section {
	if c.Until.IsZero() || at.Before(c.Until) {
		return c.Section
	}
	return tracker.NoSection
}
