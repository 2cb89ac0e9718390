package grid

import "math"

// Seconds within which an onset confirms a beat of a line, and within which it may still be the same beat.
const onLine, nearLine = 0.012, 0.04

// A regression is a weighted least-squares line of time on the count of beats.
type regression struct{ n, k, kk, t, kt float64 }

func (r *regression) add(count int, t, weight float64) {
	k := float64(count)
	r.n, r.k, r.kk, r.t, r.kt = r.n+weight, r.k+weight*k, r.kk+weight*k*k, r.t+weight*t, r.kt+weight*k*t
}

func (r regression) period() float64 { return (r.n*r.kt - r.k*r.t) / (r.n*r.kk - r.k*r.k) }

func (r regression) at(count int) float64 { return r.t/r.n + r.period()*(float64(count)-r.k/r.n) }

// count returns the place of a time on the line, in beats.
func (r regression) count(t float64) float64 { return (t - r.at(0)) / r.period() }

// holds reports whether a beat is the line's, or differs only in its level or by being the off-beat, which the meter stage decides.
func (r regression) holds(t, period float64) bool {
	return math.Abs(math.Remainder(t-r.at(0), r.period()/2)) < nearLine && isOctave(period/r.period())
}

// A line is one tempo and phase, from one count to another.
type line struct {
	regression
	first, last int
	height      float64 // the mean of its seed's onsets
	score       float64
	drifts      bool // the music stays near it, but not exactly on it
}

func (l line) start() float64 { return l.at(l.first) }

func (l line) end() float64 { return l.at(l.last) }

// weight is from 0 to 1. A soft onset is found late, by an amount that varies.
func (l line) weight(o onset) float64 { return min(o.height*o.height/(l.height*l.height), 1) }

// keepsStep reports whether another line's beats all fall on some parts of this one's beat, to within some seconds.
func (l line) keepsStep(other line, parts, within float64) bool {
	part := l.period() / parts
	drift := float64(other.last-other.first) * math.Remainder(other.period(), part)
	return math.Abs(drift) <= onLine && math.Abs(math.Remainder(other.start()-l.at(0), part)+drift/2) <= within
}

// yieldTo gives up the time that another line has, and keeps the longer of what is left on its two sides.
func (l *line) yieldTo(other line) {
	before, after := int(math.Floor(l.count(other.start())-0.5)), int(math.Ceil(l.count(other.end())+0.5))
	if before-l.first > l.last-after {
		l.last = min(l.last, before)
	} else {
		l.first = max(l.first, after)
	}
}
