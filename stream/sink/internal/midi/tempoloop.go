package midi

import "math"

const (
	// The slow loop. Its trim leaves room for the average's own drift within half a BPM.
	averagedBeats = 24
	trimBeats     = 4 // the time constant with which a phase error is taken up
	maxTrimBPM    = 0.25

	// The fast loop. At its limit, which is a share of the tempo, half a beat takes five beats.
	catchUpBeats = 0.5
	maxStretch   = 0.1

	// Between these phase errors, in seconds, the fast loop takes over. Below the first lies the
	// tracker's wobble on a steady song. Any higher, and a drummer who drifts would hear a flam.
	smallError, largeError = 0.035, 0.055
	// calmingBeats is the time constant with which the slow loop takes over again.
	calmingBeats = 5
)

// A tempoLoop is a phase-locked loop with a variable bandwidth. While it is in phase it keeps close to
// the average tempo, since a synced delay or sample warbles with each change. A pitch fader or a cut
// puts it out of phase, and it then follows at once.
type tempoLoop struct {
	averageBPM float64
	urgency    float64 // the fast loop's share, from 0 to 1

	lastBPM, lastBehind float64 // at the tick before
}

// next returns the tempo until the next tick, given the tracker's, and the beats by which we lag it.
func (l *tempoLoop) next(bpm, behind float64) float64 {
	l.urgency -= l.urgency / (calmingBeats * ticksPerBeat)
	l.urgency = max(l.urgency, min(1, (math.Abs(behind)*60/bpm-smallError)/(largeError-smallError)))

	// The tracker's beats can run a little faster or slower than its tempo for many bars, so their own pace
	// is what is averaged, but for a jump.
	pace, gained := bpm, behind-l.lastBehind
	if l.lastBPM > 0 && math.Abs(gained)*60/bpm < smallError {
		pace = l.lastBPM * (1 + gained*ticksPerBeat)
	}
	l.averageBPM += ((pace-l.averageBPM)/averagedBeats + (bpm-l.averageBPM)*l.urgency) / ticksPerBeat

	slow := l.averageBPM + clamp(bpm*behind/trimBeats, maxTrimBPM)
	fast := bpm / (1 - clamp(behind/catchUpBeats, maxStretch))
	l.lastBPM, l.lastBehind = slow+l.urgency*(fast-slow), behind
	return l.lastBPM
}

func clamp(x, limit float64) float64 { return max(-limit, min(limit, x)) }
