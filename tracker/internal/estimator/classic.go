package estimator

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	firstBarSeconds = 4.0
	firstBarOnsets  = 128 // more than the densest music has in that time
	classicWindow   = 0.2 // cycles either side of the beat; off-beat onsets would only blur the focus
	pulseLostAfter  = 4.0 // seconds without an onset in the window, after which the beat is sought anew
	agreementRate   = 0.1
)

// classicRates are gentler than the reference values, which chase every syncopation.
var classicRates = oscillator.Rates{Phase: 0.7, Period: 0.1, Focus: 0.1}

// classic starts the oscillator from the first bar, and leaves it to the onsets after that.
type classic struct {
	osc               *oscillator.Oscillator
	shortest, longest float64 // periods, in seconds
	level             *level.Chooser
	longestGap        float64 // seconds

	firstBar     []oscillator.Onset
	started      bool
	lastInWindow float64 // seconds
	agreement    float64 // of recent onsets with the beat, −1 to 1
	now          float64
}

// NewClassic returns the Estimator that uses nothing but onsets.
func NewClassic(osc *oscillator.Oscillator, o Options) Estimator {
	return &classic{
		osc: osc, shortest: 60 / o.MaxBPM, longest: 60 / o.MinBPM, longestGap: activity.LongestPause(o.MinBPM),
		firstBar: make([]oscillator.Onset, 0, firstBarOnsets), level: o.Level,
	}
}

func (c *classic) Next(f frontend.Frame, holdTempo bool) Estimate {
	c.now = f.Time
	silent := f.Silence >= c.longestGap
	if silent || c.started && c.now-c.lastInWindow > pulseLostAfter {
		c.started, c.firstBar = false, c.firstBar[:0]
	}
	switch {
	case silent:
		return Estimate{}
	case !c.started && !holdTempo:
		if !c.start(f.Onset) {
			return Estimate{Status: activity.Status{Music: true}}
		}
	case f.Onset.Strength > 0:
		c.entrain(f, holdTempo)
	}
	return Estimate{Status: activity.Status{Music: true, Beating: true}, Confidence: max(0, c.agreement)}
}

// start gathers the first bar, and reports whether the oscillator now runs at its tempo.
func (c *classic) start(onset oscillator.Onset) bool {
	if onset.Strength > 0 && len(c.firstBar) < firstBarOnsets {
		c.firstBar = append(c.firstBar, onset)
	}
	period, wait := c.level.Wanted(), 2*c.level.Wanted()
	if period == 0 {
		wait = firstBarSeconds
	}
	if len(c.firstBar) == 0 || c.now-c.firstBar[0].T < wait {
		return false
	}
	if period == 0 {
		period = oscillator.FirstPeriod(c.firstBar, c.shortest, c.longest)
	}
	if period == 0 {
		c.firstBar = c.firstBar[:0]
		return false
	}
	phase := (c.now - oscillator.FirstBeat(c.firstBar, period)) / period
	c.osc.Seat(oscillator.Wrap(phase-c.osc.Position()), period)
	c.Accept(period, true)
	return true
}

func (c *classic) entrain(f frontend.Frame, holdTempo bool) {
	phase := onsetPhase(f, c.osc)
	c.agreement += agreementRate * f.Onset.Strength * (math.Cos(2*math.Pi*phase) - c.agreement)
	if math.Abs(phase) > classicWindow {
		return
	}
	c.lastInWindow = c.now
	if c.osc.Rates = classicRates; holdTempo {
		c.osc.Rates.Period = 0
	}
	c.osc.Entrain(phase, f.Onset.Strength)
	if !holdTempo {
		c.osc.Seat(0, min(max(c.osc.Period(), c.shortest), c.longest))
	}
}

func (c *classic) Accept(period float64, _ bool) {
	c.osc.Seat(0, period)
	c.started, c.lastInWindow, c.agreement = true, c.now, 0.5
}

func (*classic) SetBeatsPerBar(int) {}

func (c *classic) Release() { c.started, c.firstBar = false, c.firstBar[:0] }
