package estimator

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/hypothesis"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/phaselock"
	"github.com/entrain/entrain/tracker/internal/prior"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// coastShare of the map's weight is put back on the oscillator at each selection while there is no
	// pulse. Left alone the map would blur, and forget the beat that the music will come back to.
	coastShare = 0.02
	// coastLeave is the weight that another beat needs to end the coasting.
	coastLeave = 0.5
	// leastPull is the weight that the map must have near a steady grid to correct it.
	leastPull = 0.2
	// longestPause is the seconds without beats for which a steady grid, and its count, are kept.
	longestPause = 8
)

// These add to the log odds that the map's phase slips and its tempo drifts. The model has learned to trust
// them as far as its training music allows, which is further than other music does, unless it is sequenced.
const (
	establishedSlip, establishedDrift = 1.5, 0
	looseSlip, looseDrift             = 2.3, 1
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
	agility  float64

	steps    int
	beatOdds [2]float64 // the frame model's, at the last two steps
	support  float64    // the share of the map's weight that agrees with the oscillator
	paused   float64    // seconds without beats
	estimate Estimate
}

// NewLearned returns the Estimator for frames that have steps.
func NewLearned(osc *oscillator.Oscillator, o Options) Estimator {
	e := &learned{
		osc: osc, belief: resonance.New(), selector: hypothesis.New(o.Agility), loop: phaselock.New(osc),
		meter: meter.New(osc), activity: activity.New(o.Sensitivity, o.MinBPM), agility: o.Agility,
	}
	if e.prior = prior.New(e.belief, o.MinBPM, o.MaxBPM); o.StartBPM > 0 {
		e.prior.Hint(60 / o.StartBPM)
	}
	return e
}

func (e *learned) Next(f frontend.Frame, holdTempo bool) Estimate {
	e.estimate.Jumped = false
	if f.Step != nil {
		e.step(f, holdTempo)
	}
	if f.Onset.Strength > 0 {
		e.entrain(f, holdTempo)
	}
	return e.estimate
}

func (e *learned) step(f frontend.Frame, holdTempo bool) {
	const seconds = 1.0 / dsp.StepRate
	heard := f.Step.Activations
	e.belief.Slip, e.belief.Drift = looseSlip, looseDrift+e.agility
	if e.selector.Established() {
		e.belief.Slip, e.belief.Drift = establishedSlip, establishedDrift+e.agility
	}
	e.belief.Step(heard.Evidence())
	e.meter.Step(f.Step)
	e.beatOdds = [2]float64{e.beatOdds[1], heard.Beat()}
	if e.steps++; e.steps == hypothesis.Every {
		e.steps = 0
		e.steer(holdTempo)
	}
	e.loop.Advance(seconds)
	e.activity.Step(activity.Observation{
		Music: heard.Music(), Pulse: heard.Pulse(), Silence: f.Silence,
		Support: e.support, Period: e.osc.Period(), OnsetsCeased: e.loop.Ceased(),
		EstablishedGrid: e.selector.Established(), OffGrid: e.meter.Reading().OffGrid,
	})

	state := e.activity.State()
	if state == activity.Locked {
		e.prior.Age()
	}
	if e.paused += seconds; state.Beating() {
		e.paused = 0
		if !e.meter.Running() {
			e.meter.Restart()
		}
	}
	e.estimate.State, e.estimate.Count = state, e.meter.Count()
}

// steer moves the oscillator to where the map and the meter stage say that it should be.
func (e *learned) steer(holdTempo bool) {
	state, grid := e.activity.State(), e.meter.Reading()
	if e.selector.Observe(grid, e.osc) {
		e.loop = phaselock.New(e.osc)
		e.meter.Adjust()
		grid, e.estimate.Jumped = meter.Reading{}, true
	}
	e.loop.Steady = e.selector.Steady()
	switch {
	case holdTempo:
		e.support = e.belief.Near(e.pulse()).Weight
	case !state.Beating() && (!e.selector.Steady() || e.paused > longestPause):
		e.selector.Reset()
		e.meter.Stop()
		e.follow(hypothesis.Heaviest(e.belief, e.pulse()))
	case state == activity.Coasting:
		e.belief.Seat(e.pulse(), coastShare)
		choice := e.selector.Select(e.belief, e.pulse(), grid)
		if choice.Move != hypothesis.Stay && choice.Weight > coastLeave && e.activity.HearsPulse() {
			e.follow(choice)
		}
	default:
		e.follow(e.selector.Select(e.belief, e.pulse(), grid))
	}
	e.selector.LevelPinned = e.selector.LevelPinned || e.prior.AtHint(e.osc.Period())
	e.estimate.Confidence = confidence(e.belief, e.osc, e.selector.Steady())
}

// follow carries out a choice. A move within the grid keeps the exact tempo that the onsets have given.
func (e *learned) follow(choice hypothesis.Choice) {
	e.support = choice.Weight
	period, phase := e.osc.Period(), e.osc.Position()-math.Floor(e.osc.Position())
	octaves := math.Log2(choice.Period / period)
	switch choice.Move {
	case hypothesis.Stay:
		if !e.selector.Established() || choice.Weight > leastPull {
			e.loop.Pull(choice.Pulse)
		}
		return
	case hypothesis.OffBeat:
		e.osc.Seat(0.5, period)
		e.loop.Shifted()
		e.meter.Shifted()
	case hypothesis.Double:
		e.osc.Seat(phase, period/2)
		e.loop.Shifted()
		e.meter.Restart()
	case hypothesis.Halve:
		cycles := -phase / 2
		if e.halfLevelIsOdd(choice, phase) {
			cycles += 0.5
		}
		e.osc.Seat(cycles, 2*period)
		e.loop.Shifted()
		e.meter.Restart()
	case hypothesis.NewGrid:
		cycles := oscillator.Wrap(choice.Phase - e.osc.Position())
		e.osc.Seat(cycles, choice.Period)
		e.loop = phaselock.New(e.osc)
		switch {
		case !e.meter.Running():
		case math.Abs(octaves) > hypothesis.SameTempo || math.Abs(cycles) > 0.25:
			e.meter.Restart()
		default:
			e.meter.Adjust()
		}
	}
	e.selector.Moved(choice.Move, octaves)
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
	weight, phase := logistic(max(e.beatOdds[0], e.beatOdds[1])), onsetPhase(f, e.osc)
	if weight > phaselock.ClearOnset || e.activity.State() != activity.Coasting && !e.loop.Lapsed() {
		e.loop.Entrain(phase, weight, holdTempo)
	}
}

func (e *learned) Accept() {
	e.belief.Seat(e.pulse(), 0.999)
	e.prior.Hint(e.osc.Period())
	e.loop = phaselock.New(e.osc)
	e.selector.Reset()
	e.selector.LevelPinned, e.selector.PhasePinned = true, true
	e.meter.Restart()
	e.activity.Lock()
}

func (e *learned) Release() {
	e.prior.Hint(0)
	e.selector.LevelPinned, e.selector.PhasePinned = false, false
}

func (e *learned) pulse() resonance.Pulse {
	return resonance.Pulse{Period: e.osc.Period(), Phase: e.osc.Phase()}
}

func logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }
