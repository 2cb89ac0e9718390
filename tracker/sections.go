package tracker

import (
	"cmp"
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/sections"
)

// A Section is a turn in the arrangement.
type Section uint8

// The sections. Every Break has exactly one end: a Drop or a Resume.
const (
	NoSection Section = iota // neither is in force
	Break                    // the kick and bass are out
	Drop                     // they have returned after four bars or more
	Resume                   // the break has ended in another way; an event only, after which NoSection is in force
)

// String returns the section's name on the wire.
func (s Section) String() string {
	switch s {
	case Break:
		return "break"
	case Drop:
		return "drop"
	case Resume:
		return "resume"
	case NoSection:
	}
	return "none"
}

// Levels are the loudness of three bands, each from 0 to 1 against the last half minute of music.
type Levels struct{ Bass, Mid, High float64 }

// darkAfter is the frames of lost input after which the levels go to 0. A shorter loss would be a flicker.
const darkAfter = dsp.FrameRate / 2

// A sectionReporter makes the section and levels events.
type sectionReporter struct {
	wantsSections, wantsLevels bool
	skipping                   bool // lost samples are being made up with silence, for which there are no levels to send
	skipped                    int  // frames in a row
	locked                     bool // at some time: until then, there is no music to measure a quiet room against
	sent                       Levels

	counted Timeline // the last with bars, which goes on through a pause before a drop

	flux     *dsp.Flux
	frame    sections.Frame
	detector sections.Detector // the meter needs it too
	meter    sections.Meter
}

// newSectionReporter returns nil if neither type of event is wanted.
func newSectionReporter(cfg Config, flux *dsp.Flux) *sectionReporter {
	if !cfg.Sections && !cfg.Levels {
		return nil
	}
	return &sectionReporter{wantsSections: cfg.Sections, wantsLevels: cfg.Levels, flux: flux}
}

// setSkipping may be called on nil.
func (r *sectionReporter) setSkipping(skipping bool) {
	if r != nil {
		r.skipping = skipping
	}
}

// report is called after every frame.
func (r *sectionReporter) report(dst []Event, line Timeline) []Event {
	const usualMeter = 4
	var bar float64
	if line.State == Locked {
		bar = line.Period * float64(cmp.Or(line.BeatsPerBar, usualMeter))
	}
	if line.State.Beating() && line.BeatsPerBar > 0 {
		r.counted = line
	}
	silent := line.State == Silent || r.skipping
	r.frame.Set((*[dsp.Bands]float32)(r.flux.Magnitudes()))
	dst = r.announce(dst, r.detector.Next(&r.frame, bar, isAtBarStart(r.counted, line.Now), silent), line.Now)
	if r.locked = r.locked || bar > 0; !r.wantsLevels {
		return dst
	}
	due := r.meter.Next(&r.frame, silent, r.detector.Section() == sections.Break)
	if r.skipping {
		if r.skipped++; r.skipped >= darkAfter {
			dst = r.darken(dst, line.Now)
		}
		return dst
	}
	if r.skipped = 0; !due {
		return dst
	}
	levels := r.meter.Levels()
	if r.sent = (Levels{Bass: levels[0], Mid: levels[1], High: levels[2]}); silent && !r.locked {
		r.sent = Levels{}
	}
	return append(dst, Event{Type: LevelsEvent, T: line.Now, Levels: r.sent})
}

// isAtBarStart reports whether a hit that is detected at some time is on a bar's first beat.
func isAtBarStart(line Timeline, t float64) bool {
	const early, late = 0.1, 0.3 // beats: the bass takes up to 100 ms to show
	if line.BeatsPerBar == 0 {
		return false
	}
	sinceStart := line.BeatAt(t) - float64(line.NextN) + float64(line.BeatInBar-1+line.BeatsPerBar)
	return math.Mod(sinceStart+early, float64(line.BeatsPerBar)) < early+late
}

// disconnect ends a break and zeroes the levels, since the input is gone. It may be called on nil.
func (r *sectionReporter) disconnect(dst []Event, now float64) []Event {
	if r == nil {
		return dst
	}
	return r.darken(r.announce(dst, r.detector.End(), now), now)
}

// darken sends levels of 0, unless the last ones were, since lamps keep what they were last sent.
func (r *sectionReporter) darken(dst []Event, now float64) []Event {
	if r.sent == (Levels{}) {
		return dst
	}
	r.sent = Levels{}
	return append(dst, Event{Type: LevelsEvent, T: now})
}

func (r *sectionReporter) announce(dst []Event, begun sections.Section, now float64) []Event {
	if begun == sections.None || !r.wantsSections {
		return dst
	}
	return append(dst, Event{Type: SectionEvent, T: now, Section: Section(begun)})
}

// describe fills in a timeline's Section and Levels.
func (r *sectionReporter) describe(line *Timeline) {
	if line.Levels = r.sent; r.wantsSections {
		line.Section = Section(r.detector.Section())
	}
}
