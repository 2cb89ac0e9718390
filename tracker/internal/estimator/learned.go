package estimator

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/countin"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/hypothesis"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/phaselock"
	"github.com/entrain/entrain/tracker/internal/prior"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const steerEvery = 3 // steps

const (
	// coastShare of the map's weight is put back on the oscillator at each selection while there is no
	// pulse. Left alone the map would blur, and forget the beat that the music will come back to.
	coastShare = 0.02
	// A grid and its count are kept for keptFor seconds after the beats have stopped.
	keptFor = 8.0
	// fitSeconds is the memory of the usual log odds that the grid fits.
	fitSeconds = 5.0
	// These add to the log odds that the map's phase slips and its tempo drifts. The frame model has learned to
	// trust them as far as its training music allows, which is further than other music does.
	extraSlip, extraDrift = 2.0, 1.2
	// Music may come back anywhere after a silence that outlasts a beat, and the models' own hazards stay too low there.
	// These are the map's least hazard at each step of it, and the meter stage's least probability for the off-beat.
	stopReset, stopOffBeat = 0.03, 0.25
)

// learned steers the oscillator by the resonance map and the meter stage, which the learned models feed.
type learned struct {
	osc      *oscillator.Oscillator
	belief   *resonance.Map
	prior    prior.Tempo
	selector hypothesis.Selector
	loop     phaselock.Loop
	meter    *meter.Analyzer
	activity activity.Detector
	countIn  countin.Detector

	band         bool
	longestPause float64 // seconds

	steps                   int
	beatOdds                [2]float64 // the frame model's, at the last two steps
	support                 float64    // the share of the map's weight that agrees with the oscillator
	beatingSince, stoppedAt float64    // seconds
	fit                     float64    // the smoothed log odds that the grid fits
	estimate                Estimate
}

// NewLearned returns the Estimator for frames that have steps.
func NewLearned(osc *oscillator.Oscillator, o Options) Estimator {
	e := &learned{
		osc: osc, belief: resonance.New(), selector: hypothesis.Selector{Agility: o.Agility, Level: o.Level}, loop: phaselock.New(osc),
		meter: meter.New(osc, o.BeatsPerBar), activity: activity.New(o.Sensitivity), countIn: countin.Detector{BeatsPerBar: o.BeatsPerBar},
		band: o.Band, longestPause: activity.LongestPause(o.MinBPM), stoppedAt: math.Inf(-1),
	}
	e.belief.Slip, e.belief.Drift = extraSlip, extraDrift+o.Agility
	e.prior = prior.New(e.belief, o.MinBPM, o.MaxBPM)
	return e
}

func (e *learned) Next(f frontend.Frame, holdTempo bool) Estimate {
	e.estimate.Jumped, e.estimate.FirstNote = false, 0
	if f.Step != nil {
		e.step(f, holdTempo)
	}
	if f.Onset.Strength > 0 {
		e.activity.Hear(f.Onset)
		e.entrain(f, holdTempo)
	}
	if e.band && !holdTempo {
		e.hearCountIn(f)
	}
	return e.estimate
}

func (e *learned) step(f frontend.Frame, holdTempo bool) {
	const seconds = 1.0 / dsp.StepRate
	heard := f.Step.Activations
	longestPause := e.longestPause
	if e.belief.Reset = 0; e.band && e.activity.Status().Beating {
		longestPause = e.longestStop()
	} else if f.Silence > e.osc.Period() {
		e.belief.Reset = stopReset
		e.meter.DoubtPhase(stopOffBeat)
	}
	e.belief.Step(heard.Evidence())
	e.meter.Step(f.Step)
	e.beatOdds = [2]float64{e.beatOdds[1], heard.Beat()}
	if e.steps++; e.steps == steerEvery {
		e.steps = 0
		e.steer(f.Time, holdTempo)
	}
	e.loop.Advance(seconds)
	e.activity.Step(activity.Observation{
		Time: f.Time, Music: heard.Music(), Pulse: heard.Pulse(), Silence: f.Silence, Mute: f.Mute,
		Quietness: float64(f.Step.Quietness()), Support: e.support, OnsetsCeased: e.loop.Ceased(),
		OffGrid: e.meter.Reading().OffGrid, LongestPause: longestPause,
	})

	status := e.activity.Status()
	if !status.Beating {
		e.beatingSince = f.Time
	} else {
		e.stoppedAt = f.Time
		if !e.meter.Running() {
			e.meter.Start()
		}
		if grid := e.meter.Reading(); grid.Ready {
			e.fit += seconds / fitSeconds * (-grid.OffGrid - e.fit)
		}
	}
	e.estimate.Status, e.estimate.Count = status, e.meter.Count()
}

// steer moves the oscillator to where the map and the meter stage say that it should be.
func (e *learned) steer(now float64, holdTempo bool) {
	status, grid := e.activity.Status(), e.meter.Reading()
	switch {
	case holdTempo:
		e.support = e.belief.Near(e.pulse()).Weight
	case !status.Beating && now > e.stoppedAt+keptFor:
		e.forget()
		e.meter.Stop()
		e.follow(hypothesis.Heaviest(e.belief, e.pulse()))
	case status.Coasting || !status.Beating && !e.activity.HearsPulse():
		e.belief.Seat(e.pulse(), coastShare)
		choice := e.selector.Select(e.belief, e.pulse(), grid)
		if choice.Move != hypothesis.Stay && e.activity.HearsPulse() {
			e.follow(choice)
		}
	default:
		e.follow(e.selector.Select(e.belief, e.pulse(), grid))
	}
	e.prior.Hint(e.selector.Level.Wanted())
	e.estimate.Confidence = confidence(e.belief, e.osc, e.meter.Reading(), e.fit)
}

// forget lets go of what held for the music so far.
func (e *learned) forget() { e.fit, e.selector.PhasePinned = 0, false }

// follow carries out a choice. A move within the grid keeps the exact tempo that the onsets have given.
func (e *learned) follow(choice hypothesis.Choice) {
	e.support = choice.Weight
	period, phase := e.osc.Period(), e.osc.Position()-math.Floor(e.osc.Position())
	switch choice.Move {
	case hypothesis.Stay:
		e.loop.Pull(choice.Pulse)
		return
	case hypothesis.OffBeat:
		e.osc.Seat(0.5, period)
		e.meter.Shifted()
	case hypothesis.Double:
		e.osc.Seat(phase, period/2)
		e.meter.Doubled()
	case hypothesis.Halve:
		cycles := -phase / 2
		if e.halfLevelIsOdd(choice, phase) {
			cycles += 0.5
		}
		e.osc.Seat(cycles, 2*period)
		e.meter.Halved()
	case hypothesis.NewGrid:
		e.osc.Seat(oscillator.Wrap(choice.Phase-e.osc.Position()), choice.Period)
		e.loop, e.fit, e.selector.PhasePinned = phaselock.New(e.osc), 0, false
		switch {
		case !e.meter.Running():
		case math.Abs(math.Log2(choice.Period/period)) > level.SameTempo:
			e.forget()
			e.meter.Start()
		default:
			e.meter.Retrace()
		}
	}
	e.loop.Shifted()
	e.estimate.Jumped = true
}

// halfLevelIsOdd reports whether the oscillator's last beat is left out at half the tempo.
func (e *learned) halfLevelIsOdd(half hypothesis.Choice, phase float64) bool {
	if count := e.meter.Count(); half.Weight < 0.1 && count.BeatsPerBar == 4 {
		return math.Mod(math.Floor(e.osc.Position())-count.BarStart, 2) != 0
	}
	return math.Abs(oscillator.Wrap(half.Phase-phase/2)) > 0.25
}

// entrain weights an onset by the frame model's belief that it is a beat. Where the onsets have
// stopped, a pad's ripples must not add up to a drift.
func (e *learned) entrain(f frontend.Frame, holdTempo bool) {
	weight, phase := network.Logistic(max(e.beatOdds[0], e.beatOdds[1])), onsetPhase(f, e.osc)
	if weight > phaselock.ClearOnset || !e.activity.Status().Coasting && !e.loop.Lapsed() {
		e.loop.Entrain(phase, weight, holdTempo)
	}
}

func (e *learned) Accept(period float64, phaseIsRight bool) {
	sameGrid := e.activity.Status().Beating && !phaseIsRight && math.Abs(math.Log2(period/e.osc.Period())) < level.SameTempo/4
	cycles := 0.0
	if !phaseIsRight && !sameGrid {
		cycles = oscillator.Wrap(e.belief.BestPhase(period) - e.osc.Position())
	}
	e.osc.Seat(cycles, period)
	e.belief.Seat(e.pulse(), 0.999)
	e.loop, e.selector.PhasePinned = phaselock.New(e.osc), phaseIsRight
	if !sameGrid {
		e.fit = 0
		e.meter.Start()
	}
	e.activity.Lock()
}

func (e *learned) Release() { e.selector.PhasePinned = false }

func (e *learned) SetBeatsPerBar(beats int) {
	e.meter.SetBeatsPerBar(beats)
	e.countIn.BeatsPerBar = beats
}

func (e *learned) pulse() resonance.Pulse {
	return resonance.Pulse{Period: e.osc.Period(), Phase: e.osc.Phase()}
}
