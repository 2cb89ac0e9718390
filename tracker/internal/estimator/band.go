package estimator

import (
	"cmp"
	"math"

	"github.com/entrain/entrain/tracker/internal/countin"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/oscillator"
)

// stopBars is the longest stop through which a band keeps time.
const stopBars = 4

// longestStop returns the seconds of that stop, with a beat to spare.
func (e *learned) longestStop() float64 {
	return float64(stopBars*cmp.Or(e.meter.Count().BeatsPerBar, 4)+1) * e.osc.Period()
}

// hearCountIn starts the beat and the count from a count-in, and lets go of both if no band follows it.
func (e *learned) hearCountIn(f frontend.Frame) {
	if e.countIn.Unanswered(f.Time) {
		e.Release()
		e.selector.Level.Forget()
		e.meter.Start()
	}
	count := e.countIn.Next(f.Time, f.Magnitudes, f.Onset, e.activity.Status())
	if count == (countin.CountIn{}) || e.keepsTime(count, f.Time) {
		return
	}
	beatsToGo := (count.FirstNote - f.Time) / count.Period
	e.osc.Seat(oscillator.Wrap(-beatsToGo-e.osc.Position()), count.Period)
	e.Accept(count.Period, true)
	e.selector.Level.Take(count.Period)
	e.meter.CountFrom(math.Round(e.osc.Position()+beatsToGo), count.BeatsPerBar)
	e.estimate = Estimate{Status: e.activity.Status(), Confidence: e.estimate.Confidence, Jumped: true, FirstNote: count.FirstNote, Count: e.meter.Count()}
	e.beatingSince = f.Time
	e.countIn.Expect(count)
}

// keepsTime reports clicks that only mark the beats of a stop, in a song that began some bars ago.
func (e *learned) keepsTime(count countin.CountIn, now float64) bool {
	const near = 0.1 // beats
	first, next := e.osc.Position()+(count.FirstNote-now)/e.osc.Period(), count.Period/e.osc.Period()
	return now-e.beatingSince > e.longestStop()/2 && math.Abs(oscillator.Wrap(first)) < near && math.Abs(next-1) < near/2
}
