// Package cue turns sections, which are moments, into buttons and notes, which are held down.
package cue

import (
	"cmp"
	"sync/atomic"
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

// Held returns the section that is held down at a time, or tracker.NoSection.
func (c Cue) Held(at time.Time) tracker.Section {
	if c.Until.IsZero() || at.Before(c.Until) {
		return c.Section
	}
	return tracker.NoSection
}

// Latest hands the newest cue from a sink's Send to the goroutine that acts on it.
type Latest struct {
	cue     atomic.Pointer[Cue]
	changed chan struct{}
}

// NewLatest returns one that holds no section.
func NewLatest() *Latest {
	l := &Latest{changed: make(chan struct{}, 1)}
	l.cue.Store(&Cue{})
	return l
}

// Begin takes a section that begins now.
func (l *Latest) Begin(section tracker.Section, line tracker.Timeline) {
	c := Cue{Section: section}
	if section != tracker.Break {
		bar := time.Duration(float64(cmp.Or(line.BeatsPerBar, 4)) * line.Period * float64(time.Second))
		c.Until = time.Now().Add(cmp.Or(bar, usualBar))
	}
	l.cue.Store(&c)
	l.Repeat()
}

// Repeat has the cue acted on again, as for a receiver that has come back.
func (l *Latest) Repeat() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

// Changed gets a token after Begin or Repeat.
func (l *Latest) Changed() <-chan struct{} { return l.changed }

// Cue returns the newest.
func (l *Latest) Cue() Cue { return *l.cue.Load() }
