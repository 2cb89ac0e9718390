// Package tracker follows the beat of music as it plays. Samples go in, in blocks of any size, and
// beat, tempo, state and onset events come out, without hindsight.
//
// A frame of 10 ms goes through these stages, each a package under internal or a file here:
//
//	frontend   spectral flux, onsets, silence, and the activations of the frame model (salience)
//	estimator  steers the oscillator, with the help of
//	  resonance   a forward filter over tempo and phase, weighted by a prior
//	  meter       two hidden Markov models on the oscillator's grid: its fit and count, and its level
//	  hypothesis  whether to move to another beat, given those two
//	  level       whether to move to half or twice the tempo, and at which of them to send the beats
//	  phaselock   fine correction of phase and period by the onsets
//	  activity    whether there is music, and a pulse
//	overrides  what the user has asked for by hand
//	scheduler  turns the oscillator's grid into events
//
// It is pure Go, with no I/O, clock or goroutine. Time is the count of samples.
package tracker

import (
	"fmt"
	"slices"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/estimator"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/oscillator"
)

// A Tracker follows one stream. It is not safe for concurrent use. Given room in dst, no method
// allocates or blocks.
type Tracker struct {
	rate, channels int
	downmix        *dsp.Downmix
	partial        []float32 // a sample frame that a block cut in two
	hop            []float32 // mono samples since the last frame
	samples        int64     // mono samples heard or lost
	frames         int64

	configuredBar, beatsPerBar int // the Config's and the song's; 0 for three or four

	frontend  *frontend.Analyzer
	osc       *oscillator.Oscillator
	estimator estimator.Estimator
	overrides manualOverrides
	level     *level.Chooser
	scheduler scheduler
	sections  *sectionReporter
}

// New returns a Tracker for interleaved samples, full scale being ±1.
func New(rate, channels int, cfg Config) (*Tracker, error) {
	if rate < MinRate || rate > MaxRate {
		return nil, fmt.Errorf("a sample rate of %d Hz is outside the limits of %d to %d Hz", rate, MinRate, MaxRate)
	}
	if channels < 1 || channels > MaxChannels {
		return nil, fmt.Errorf("%d channels are outside the limits of 1 to %d", channels, MaxChannels)
	}
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	analyzer, err := frontend.New(rate, cfg.Novelty, !cfg.Classic)
	if err != nil {
		return nil, err
	}
	t := &Tracker{
		rate:      rate,
		channels:  channels,
		downmix:   dsp.NewDownmix(rate, channels),
		partial:   make([]float32, 0, channels),
		hop:       make([]float32, 0, rate/dsp.FrameRate+1),
		frontend:  analyzer,
		osc:       oscillator.New(0.5, oscillator.Rates{}),
		level:     level.New(cfg.MinBPM, cfg.MaxBPM, cfg.StartBPM),
		scheduler: newScheduler(cfg),
		sections:  newSectionReporter(cfg, analyzer.Flux()),

		configuredBar: cfg.BeatsPerBar,
		beatsPerBar:   cfg.BeatsPerBar,
	}
	options := estimator.Options{
		MinBPM: cfg.MinBPM, MaxBPM: cfg.MaxBPM, Level: t.level, Agility: cfg.Agility, Sensitivity: cfg.Sensitivity,
		BeatsPerBar: cfg.BeatsPerBar, Band: cfg.Band,
	}
	if cfg.Classic {
		t.estimator = estimator.NewClassic(t.osc, options)
	} else {
		t.estimator = estimator.NewLearned(t.osc, options)
	}
	return t, nil
}

// Process hears a block and appends its events to dst. How the input is cut into blocks changes
// nothing. Samples that are not finite, or are far beyond full scale, do no lasting harm.
func (t *Tracker) Process(dst []Event, interleaved []float32) []Event {
	if len(t.partial) > 0 {
		n := min(t.channels-len(t.partial), len(interleaved))
		t.partial, interleaved = append(t.partial, interleaved[:n]...), interleaved[n:]
		if len(t.partial) < t.channels {
			return dst
		}
		dst = t.processFrames(dst, t.partial)
	}
	whole := len(interleaved) / t.channels * t.channels
	t.partial = append(t.partial[:0], interleaved[whole:]...)
	return t.processFrames(dst, interleaved[:whole])
}

func (t *Tracker) processFrames(dst []Event, interleaved []float32) []Event {
	for len(interleaved) > 0 {
		missing := int(dsp.HopEnd(t.rate, t.frames) - t.samples)
		n := min(missing, len(interleaved)/t.channels)
		t.hop = t.downmix.Mix(t.hop, interleaved[:n*t.channels])
		t.samples += int64(n)
		interleaved = interleaved[n*t.channels:]
		if n == missing {
			t.osc.Advance(float64(len(t.hop)) / float64(t.rate))
			dst = t.track(dst, t.frontend.Next(t.hop, t.now()))
			t.hop = t.hop[:0]
			t.frames++
		}
	}
	return dst
}

// track takes a frame from its analysis to its events.
func (t *Tracker) track(dst []Event, f frontend.Frame) []Event {
	estimate := t.override(t.estimator.Next(f, t.isManual()))
	if f.Onset.Strength > 0 {
		dst = append(dst, Event{Type: OnsetEvent, T: f.Onset.T, Strength: f.Onset.Strength})
	}
	dst = t.scheduler.schedule(dst, estimate, t.grid(estimate.Count))
	if t.sections != nil {
		dst = t.sections.report(dst, t.Timeline())
	}
	return dst
}

func (t *Tracker) now() float64 { return float64(t.samples) / float64(t.rate) }

// forgottenAfter is the seconds of silence after which more of it changes nothing.
const forgottenAfter = 30

// silence is read, never written. It holds a sample frame of any width.
var silence [4 * MaxChannels]float32

// Skip moves the clock on over sample frames that were lost. They count as silence, except that
// the beats whose time has passed in them are left out.
func (t *Tracker) Skip(dst []Event, frames int64) []Event {
	start, wasDisconnected := len(dst), t.scheduler.state == Disconnected && !t.isManual()
	t.partial = t.partial[:0]
	leap := max(0, frames/int64(t.rate)-forgottenAfter)
	t.sections.setSkipping(true)
	for left := frames - leap*int64(t.rate); left > 0; {
		n := min(left, int64(len(silence)/t.channels))
		dst = t.processFrames(dst, silence[:n*int64(t.channels)])
		left -= n
	}
	t.sections.setSkipping(false)
	t.samples += leap * int64(t.rate)
	t.frames += leap * dsp.FrameRate
	t.osc.Advance(float64(leap))

	if wasDisconnected {
		t.scheduler.state = Disconnected
		return dst[:start]
	}
	now := t.now()
	kept := slices.DeleteFunc(dst[start:], func(e Event) bool { return e.Type == BeatEvent && e.T < now-lateButUseful })
	return dst[:start+len(kept)]
}

// Disconnect reports that the input is gone. The state lasts until samples are processed again, or are
// skipped while Timeline.Manual.
func (t *Tracker) Disconnect(dst []Event) []Event {
	return t.scheduler.enter(t.sections.disconnect(dst, t.now()), Disconnected, t.now())
}

// Timeline returns the present prediction.
func (t *Tracker) Timeline() Timeline {
	line := t.scheduler.timeline
	line.Now, line.State, line.Held, line.Novelty = t.now(), t.scheduler.state, t.overrides.wantsHold, t.frontend.Novelty()
	line.Manual, line.CountIn, line.Overrides = t.isManual(), t.scheduler.countIn, t.describeOverrides()
	if t.sections != nil {
		t.sections.describe(&line)
	}
	return line
}
