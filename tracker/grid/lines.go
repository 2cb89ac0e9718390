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

func (r *regression) add(count int, t, weight float64) {
	k := float64(count)
	r.n, r.k, r.kk, r.t, r.kt = r.n+weight, r.k+weight*k, r.kk+weight*k*k, r.t+weight*t, r.kt+weight*k*t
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
		if slices.ContainsFunc(lines, func(l line) bool {
			return t >= l.at(l.first) && t <= l.at(l.last) && l.holds(t) && l.holds(beats[min(i+1, len(beats)-1)].t)
		}) {
			continue
		}
		if l, ok := w.seed(beats[i:min(i+seedBeats, len(beats))]); ok {
			w.grow(&l, p, &l.last, 1)
			w.grow(&l, p, &l.first, -1)
			lines = append(lines, l)
		}
	}
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(b.score, a.score) })
	lines = slices.DeleteFunc(lines, func(l line) bool { return !w.refit(&l) })
	var taken []line
	for i, l := range lines {
		for _, other := range lines[i+1:] {
			w.absorb(&l, other)
		}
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
		l.add(count, b.t, 1)
	}
	if len(beats) < fewest || slices.ContainsFunc(beats, func(b beat) bool { return math.Abs(math.Remainder(b.t-l.at(0), l.period())) > nearLine }) {
		return l, false
	}
	for _, reach := range []float64{nearLine, onLine, onLine} {
		fitted := line{last: len(beats) - 1}
		for count := range beats {
			if o := w.onsetNear(l.at(count), reach); o.height > 0 {
				fitted.add(count, o.t, 1)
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
	rest, miss, say, drop := tune("rest", 0.3), tune("miss", 2), tune("linesay", 0.3), tune("drop", 60)
	edge, memory, sub, nomusic, most := tune("edge", 10), int(tune("memory", 4)), tune("sub", 0.5), tune("nomusic", 2), tune("most", 100)
	trial, unconfirmed := *l, 0
	for count := *end + direction; trial.score > l.score-drop; count += direction {
		t, period := trial.at(count), trial.period()
		if t < -period || t > secondsOf(len(w.activity))+period || w.stops(beat{t: t, period: period, exact: true}) {
			if trial.score+edge >= l.score {
				l.regression, l.score, *end = trial.regression, trial.score+edge, count-direction
			}
			return
		}
		o := w.onsetNear(t, nearLine)
		loud := l.loudness(o)
		if unconfirmed++; o.height > 0 && math.Abs(o.t-t) <= onLine {
			trial.add(count, o.t, loud)
			trial.score += 1 - rest
			if loud > 0.25 {
				unconfirmed = 0
			}
		} else {
			var between float64
			for _, share := range []float64{0.25, 0.5, 0.75} {
				between = max(between, l.loudness(w.onsetNear(t+share*period, onLine/2)))
			}
			trial.score += sub * between
		}
		if trial.score += rest; unconfirmed >= memory {
			trial.score -= miss * loud
			if a := w.activity[stepAt(t+modelLag, len(w.activity))]; a.music < 0 && !a.silent {
				trial.score -= nomusic
			}
		}
		if i := min(p.from(t), len(p)-1); !trial.holds(p.time(i)) || !trial.holds(p.time(max(i-1, 0))) {
			trial.score += max(min(say*(w.fit(t, period)-p.score(t)+p.score(t-period)), 0), -most)
		}
		if trial.score >= l.score {
			l.regression, l.score, *end = trial.regression, trial.score, count
		}
	}
}

// loudness is an onset's weight, from 0 to 1. Soft onsets are found late, by an amount that varies.
func (l line) loudness(o onset) float64 { return min(o.height*o.height/(l.height*l.height), 1) }

// absorb extends a line over another whose beats all fall on its own halves, thirds or quarters. The music has then kept its
// tempo through a long break, a half-time section or a cross rhythm. A cut to the same tempo may land on a quarter by chance.
func (w *window) absorb(l *line, other line) {
	from, to := other.at(other.first), other.at(other.last)
	if w.longestSilence(min(to, l.at(l.last)), max(from, l.at(l.first))) > samePieceSilence {
		return
	}
	for parts := 2.0; parts <= 4; parts++ {
		part := l.period() / parts
		each := math.Round(other.period() / part)
		late := math.Remainder(from-l.at(0), part)
		lateAtEnd := late + float64(other.last-other.first)*(other.period()-each*part)
		if max(math.Abs(late), math.Abs(lateAtEnd)) <= onLine && (each != parts || parts == 2) {
			l.first, l.last = min(l.first, int(math.Floor(l.count(from)))), max(l.last, int(math.Ceil(l.count(to))))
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
	seconds := l.at(l.last) - l.at(l.first)
	if seconds < min(tune("minline", 20), 0.6*w.soundingSeconds()) {
		return false
	}
	var fitted regression
	var near, on, sag, bends float64
	for count := l.first; count <= l.last; count++ {
		o := w.onsetNear(l.at(count), nearLine)
		loud, late := l.loudness(o), o.t-l.at(count)
		if near += loud; o.height > 0 && math.Abs(late) <= onLine {
			fitted.add(count, o.t, o.height*o.height)
			on += loud
		}
		x := 2*float64(count-l.first)/float64(l.last-l.first) - 1
		bend := 1.5*x*x - 0.5
		sag, bends = sag+loud*bend*late, bends+loud*bend*bend
	}
	if on < fewestBeats/2 || on < tune("share", 0.6)*near || seconds < tune("longline", 64) && math.Abs(sag/bends) > tune("sag", 0.005) {
		return false
	}
	l.regression = fitted
	return true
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
