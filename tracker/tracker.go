// Package tracker follows the beat of music as it plays. Samples go in, in blocks of any size, and
// beat, tempo, state and onset events come out, without hindsight.
//
// It is pure Go, with no I/O, clock or goroutine. Time is the count of samples.
package tracker

import (
	"fmt"
	"slices"

	"github.com/entrain/entrain/dsp"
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

	ear       *ear
	osc       *oscillator.Oscillator
	guide     guide
	hands     hands
	announcer announcer
	sections  *sectionReporter
}

// A guide keeps the oscillator on the music's beat, and says whether there is one.
type guide interface {
	// hear takes the newest frame. The oscillator has already advanced to its end.
	hear(f frame, osc *oscillator.Oscillator) verdict
	// follow makes the guide take the oscillator's present tempo and phase for right.
	follow(osc *oscillator.Oscillator)
}

// A verdict is a guide's view of one frame.
type verdict struct {
	state      State
	confidence float64
	reseated   bool    // the oscillator has just jumped to another tempo or phase
	meter      int     // beats in a bar, or 0 while unknown
	barStart   float64 // the oscillator's position at the start of some bar
	phrased    bool    // that bar starts a phrase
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
	ear, err := newEar(rate, cfg)
	if err != nil {
		return nil, err
	}
	t := &Tracker{
		rate:      rate,
		channels:  channels,
		downmix:   dsp.NewDownmix(rate, channels),
		partial:   make([]float32, 0, channels),
		hop:       make([]float32, 0, rate/dsp.FrameRate+1),
		ear:       ear,
		osc:       oscillator.New(0.5, oscillator.Rates{}),
		hands:     newHands(),
		announcer: newAnnouncer(cfg),
		sections:  newSectionReporter(cfg, ear.flux),
	}
	if cfg.Classic {
		t.guide = newClassicGuide(cfg)
	} else {
		t.guide = newResonantGuide(cfg, ear.flux)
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
		dst = t.hearSamples(dst, t.partial)
	}
	whole := len(interleaved) / t.channels * t.channels
	t.partial = append(t.partial[:0], interleaved[whole:]...)
	return t.hearSamples(dst, interleaved[:whole])
}

func (t *Tracker) hearSamples(dst []Event, interleaved []float32) []Event {
	for len(interleaved) > 0 {
		missing := int(dsp.HopEnd(t.rate, t.frames) - t.samples)
		n := min(missing, len(interleaved)/t.channels)
		t.hop = t.downmix.Mix(t.hop, interleaved[:n*t.channels])
		t.samples += int64(n)
		interleaved = interleaved[n*t.channels:]
		if n == missing {
			dst = t.hearFrame(dst)
		}
	}
	return dst
}

// hearFrame is the whole path, for one hop.
func (t *Tracker) hearFrame(dst []Event) []Event {
	now := t.now()
	t.osc.Advance(float64(len(t.hop)) / float64(t.rate))
	f := t.ear.hear(t.hop, now)
	t.hop = t.hop[:0]
	t.frames++

	f.held = t.hands.holding || t.hands.standingIn
	v := t.hands.overrule(t.guide.hear(f, t.osc), now, t.osc)
	if f.onset.Strength > 0 {
		dst = append(dst, Event{Type: OnsetEvent, T: f.onset.T, Strength: f.onset.Strength})
	}
	dst = t.announcer.announce(dst, v, t.grid(v))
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
	start, wasDisconnected := len(dst), t.announcer.state == Disconnected
	t.partial = t.partial[:0]
	leap := max(0, frames/int64(t.rate)-forgottenAfter)
	t.sections.setSkipping(true)
	for left := frames - leap*int64(t.rate); left > 0; {
		n := min(left, int64(len(silence)/t.channels))
		dst = t.hearSamples(dst, silence[:n*int64(t.channels)])
		left -= n
	}
	t.sections.setSkipping(false)
	t.samples += leap * int64(t.rate)
	t.frames += leap * dsp.FrameRate
	t.osc.Advance(float64(leap))

	if wasDisconnected {
		t.announcer.state = Disconnected
		return dst[:start]
	}
	now := t.now()
	kept := slices.DeleteFunc(dst[start:], func(e Event) bool { return e.Type == BeatEvent && e.T < now })
	return dst[:start+len(kept)]
}

// Disconnect reports that the input is gone. The state lasts until samples are processed again.
func (t *Tracker) Disconnect(dst []Event) []Event {
	return t.announcer.enter(dst, Disconnected, t.now())
}

// Timeline returns the present prediction.
func (t *Tracker) Timeline() Timeline {
	line := t.announcer.timeline
	line.Now, line.State, line.Held, line.Novelty = t.now(), t.announcer.state, t.hands.wantsHold, t.ear.novelty()
	line.Overrides = Overrides{
		TempoFactor: 1 / t.hands.stride, Nudge: t.hands.offset, Tapped: line.Now < t.hands.tappedUntil,
		BarMarked: t.hands.marked, PhraseMarked: t.hands.marked && t.hands.phraseMarked,
	}
	if t.sections != nil {
		t.sections.describe(&line)
	}
	return line
}
