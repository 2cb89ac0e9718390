package grid

import (
	"cmp"
	"math"
	"slices"
)

const (
	seedBeats = 16
	onLine    = 0.012 // seconds within which an onset confirms a line
	nearLine  = 0.04  // and within which it, or a beat of the path, is the same beat
)

// A regression is a least-squares line of time on the count of beats.
type regression struct{ n, k, kk, t, kt float64 }

func (r *regression) add(count int, t float64) {
	k := float64(count)
	r.n, r.k, r.kk, r.t, r.kt = r.n+1, r.k+k, r.kk+k*k, r.t+t, r.kt+k*t
}

func (r regression) period() float64 { return (r.n*r.kt - r.k*r.t) / (r.n*r.kk - r.k*r.k) }

func (r regression) at(count int) float64 { return r.t/r.n + r.period()*(float64(count)-r.k/r.n) }

// count returns the place of a time on the line, in beats.
func (r regression) count(t float64) float64 { return (t - r.at(0)) / r.period() }

// holds reports whether a time is near one of the line's beats or off-beats.
func (r regression) holds(t float64) bool {
	return math.Abs(math.Remainder(t-r.at(0), r.period()/2)) < nearLine
}

// A line is one exact tempo and phase, from one count to another.
type line struct {
	regression
	first, last int
	height      float64 // of its seed's onsets
	score       float64
}

// straighten replaces the beats by lines, wherever the onsets keep to one.
func (w *window) straighten(beats []beat, p path) []beat {
	var lines []line
	for i := 0; i < len(beats); i += seedBeats / 4 {
		t := beats[i].t
		if slices.ContainsFunc(lines, func(l line) bool { return t >= l.at(l.first) && t <= l.at(l.last) && l.holds(t) && l.holds(beats[min(i+1, len(beats)-1)].t) }) {
			continue
		}
		if l, ok := w.seed(beats[i:min(i+seedBeats, len(beats))]); ok {
			w.grow(&l, p, &l.last, 1)
			w.grow(&l, p, &l.first, -1)
			lines = append(lines, l)
		}
	}
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(b.score, a.score) })
	var taken []line
	for _, l := range lines {
		for _, other := range taken {
			l.yieldTo(other)
		}
		if w.refit(&l) {
			taken, beats = append(taken, l), l.replace(beats)
		}
	}
	return beats
}

// seed fits a line to the onsets of a few beats, if most have one on it.
func (w *window) seed(beats []beat) (l line, ok bool) {
	const fewest = 4
	for count, b := range beats {
		l.add(count, b.t)
	}
	if len(beats) < fewest || slices.ContainsFunc(beats, func(b beat) bool { return math.Abs(math.Remainder(b.t-l.at(0), l.period())) > nearLine }) {
		return l, false
	}
	for _, reach := range []float64{nearLine, onLine, onLine} {
		fitted := line{last: len(beats) - 1}
		for count := range beats {
			if o := w.onsetNear(l.at(count), reach); o.height > 0 {
				fitted.add(count, o.t)
				fitted.height += (o.height - fitted.height) / fitted.n
			}
		}
		if l = fitted; l.n < max(fewest, float64(len(beats))/2) {
			return l, false
		}
	}
	return l, true
}

// grow moves one end of a line outward, a beat at a time, to where the evidence for the line adds up to the most.
func (w *window) grow(l *line, p path, end *int, direction int) {
	rest, miss, say, drop := tune("rest", 0.3), tune("miss", 2), tune("linesay", 0.3), tune("drop", 40)
	trial := *l
	for count := *end + direction; trial.score > l.score-drop; count += direction {
		t, period := trial.at(count), trial.period()
		if t < -nearLine || t > secondsOf(len(w.activity))+period {
			return
		}
		switch o := w.onsetNear(t, nearLine); {
		case o.height == 0:
			trial.score += rest
		case math.Abs(o.t-t) <= onLine:
			trial.add(count, o.t)
			trial.score++
		default:
			loud := min(o.height/l.height, 1)
			trial.score += rest - miss*loud*loud
		}
		if i := min(p.from(t), len(p)-1); !trial.holds(p.time(i)) || !trial.holds(p.time(max(i-1, 0))) {
			trial.score += min(say*(w.fit(t, period)-p.score(t)+p.score(t-period)), 0)
		}
		if trial.score >= l.score {
			l.regression, l.score, *end = trial.regression, trial.score, count
		}
	}
}

// yieldTo gives up the time that another line has, and keeps the longer of what is left on its two sides.
func (l *line) yieldTo(other line) {
	before, after := int(math.Floor(l.count(other.at(other.first))-0.5)), int(math.Ceil(l.count(other.at(other.last))+0.5))
	if before-l.first > l.last-after {
		l.last = min(l.last, before)
	} else {
		l.first = max(l.first, after)
	}
}

// refit fits the line to all its onsets, and reports whether they show the tempo to be exact.
func (w *window) refit(l *line) bool {
	if seconds := l.at(l.last) - l.at(l.first); seconds < min(tune("minline", 20), 0.6*w.soundingSeconds()) {
		return false
	}
	var fitted regression
	var errors []float64
	for count := l.first; count <= l.last; count++ {
		o := w.onsetNear(l.at(count), nearLine)
		if o.height >= l.height/2 {
			errors = append(errors, o.t-l.at(count))
		}
		if o.height > 0 && math.Abs(o.t-l.at(count)) <= onLine {
			fitted.add(count, o.t)
		}
	}
	if fitted.n < fewestBeats || len(errors) == 0 {
		return false
	}
	l.regression = fitted
	var drifts []float64
	for block := range slices.Chunk(errors, 8) {
		drifts = append(drifts, math.Abs(median(block)))
	}
	slices.Sort(drifts)
	return drifts[len(drifts)*3/4] < tune("wander", 0.006)
}

// replace returns the beats with the line's own in the place of those that it covers.
func (l line) replace(beats []beat) []beat {
	period := l.period()
	var own []beat
	for count := l.first; count <= l.last; count++ {
		own = append(own, beat{t: l.at(count), period: period, exact: true})
	}
	return slices.Replace(beats, beatFrom(beats, l.at(l.first)-period/2), beatFrom(beats, l.at(l.last)+period/2), own...)
}

// beatFrom returns the index of the first beat at or after t.
func beatFrom(beats []beat, t float64) int {
	i, _ := slices.BinarySearchFunc(beats, t, func(b beat, t float64) int { return cmp.Compare(b.t, t) })
	return i
}
