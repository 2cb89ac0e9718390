package grid

import (
	"math"
	"slices"
)

const seedBeats = 16

// A line grows as long as these scores, for each beat, add up to more than before.
const (
	hitScore    = 1.0 // for an onset on the beat
	restScore   = 0.3 // for none, so that it crosses a break
	inStepScore = 0.2 // for one on a third or a quarter of the beat, as in a cross rhythm
	// Once no onset of confirmingWeight has been on the line for confirmedBeats, it loses doubtScore for an onset that is out of
	// step, as in free time, and again for sound that is not music.
	confirmingWeight, confirmedBeats, doubtScore = 0.25, 4, 2.0
	mapScore                                     = 0.2 // for each unit of log likelihood by which the path does better
	edgeScore                                    = 15  // for reaching a silence, since a tempo seldom changes just before one
	giveUpScore                                  = 60  // below its best, at which it stops
)

const (
	// A line needs this many seconds, or in a short recording this share of it. For less, players keep time as well as a machine.
	shortestLine, shortestShare = 20.0, 0.6
	// leastSignificance is a log-likelihood ratio against onsets at random. The best of all tempi and phases reaches about 9.
	leastSignificance = 12
	// Of the onsets near a line, the weight of those on it must have leastShare. It is exact with exactShare or after longLine seconds,
	leastShare, exactShare, longLine = 0.55, 0.75, 64.0
	// unless they lie on a parabola that bows by more than these seconds.
	mostBow = 0.005
)

// seed fits a line to the onsets of a few beats, if at least half have one on it.
func (w *window) seed(beats []beat) (l line, ok bool) {
	for count, b := range beats {
		l.add(count, b.t, 1)
	}
	if len(beats) < fewestBeats || slices.ContainsFunc(beats, func(b beat) bool { return math.Abs(math.Remainder(b.t-l.at(0), l.period())) > nearLine }) {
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
		if l = fitted; l.n < max(fewestBeats, float64(len(beats))/2) {
			return l, false
		}
	}
	return l, true
}

// grow moves one end of a line outward, a beat at a time, to the onset or the edge of the sound at which its score is highest.
func (w *window) grow(l *line, p path, end *int, direction int) {
	trial, unconfirmed := *l, 0
	for count := *end + direction; trial.score > l.score-giveUpScore; count += direction {
		t, period := trial.at(count), trial.period()
		if t < -period || t > secondsOf(len(w.activity))+period || w.stops(beat{t: t, period: period, steady: true}) {
			if trial.score+edgeScore >= l.score {
				l.regression, l.score, *end = trial.regression, trial.score+edgeScore, count-direction
			}
			return
		}
		hit := w.onsetNear(t, onLine)
		if hit.height > 0 {
			trial.add(count, hit.t, l.weight(hit))
			trial.score += hitScore
		} else {
			trial.score += restScore
		}
		if unconfirmed++; l.weight(hit) > confirmingWeight {
			unconfirmed = 0
		}
		trial.score += w.scoreBeat(trial, p, t, unconfirmed >= confirmedBeats)
		if hit.height > 0 && trial.score >= l.score {
			l.regression, l.score, *end = trial.regression, trial.score, count
		}
	}
}

// scoreBeat weighs what surrounds a line's beat at t: the other onsets, the kind of sound, and the path.
func (w *window) scoreBeat(l line, p path, t float64, inDoubt bool) (score float64) {
	period := l.period()
	var inStep, outOfStep float64
	for _, o := range w.onsetsBetween(t-period/2, t+period/2) {
		if min(math.Abs(math.Remainder(o.t-t, period/4)), math.Abs(math.Remainder(o.t-t, period/3))) <= onLine*2/3 {
			inStep += l.weight(o)
		} else {
			outOfStep += l.weight(o)
		}
	}
	if score = inStepScore * min(inStep, 1); inDoubt {
		score -= doubtScore * min(outOfStep, 1)
		if heard := w.activityAt(t + modelLag); heard.music < 0 && !heard.silent {
			score -= doubtScore
		}
	}
	if i := min(max(p.from(t), 1), len(p)-1); !l.holds(p.time(i), p.time(i)-p.time(i-1)) {
		score += mapScore * min(w.gainOver(p, t, period), 0)
	}
	return score
}

// refit fits a line to all its onsets, and reports whether they bear it out.
func (w *window) refit(l *line) bool {
	seconds := l.end() - l.start()
	if seconds <= 0 || seconds < min(shortestLine, shortestShare*(w.onsets[len(w.onsets)-1].t-w.onsets[0].t)) {
		return false
	}
	var fitted regression
	var hits, near, bow, bowScale float64
	for count := l.first; count <= l.last; count++ {
		o := w.onsetNear(l.at(count), nearLine)
		weight, late := l.weight(o), o.t-l.at(count)
		if near += weight; o.height > 0 && math.Abs(late) <= onLine {
			fitted.add(count, o.t, weight)
			hits++
			x := 2*float64(count-l.first)/float64(l.last-l.first) - 1
			parabola := 1.5*x*x - 0.5
			bow, bowScale = bow+weight*parabola*late, bowScale+weight*parabola*parabola
		}
	}
	byChance := 2 * onLine * float64(1+len(w.onsetsBetween(l.start(), l.end()))) / seconds
	if fitted.n < leastShare*near || significance(hits, float64(l.last-l.first+1), byChance) < leastSignificance {
		return false
	}
	l.regression, l.drifts = fitted, math.Abs(bow/bowScale) > mostBow || seconds < longLine && fitted.n < exactShare*near
	return true
}

// significance returns the log-likelihood ratio of some hits among some tries, against a chance for each, or 0 if they are no more than that.
func significance(hits, tries, chance float64) float64 {
	share := hits / (tries + 1)
	if share <= chance {
		return 0
	}
	return hits*math.Log(share/chance) + (tries-hits)*math.Log((1-share)/(1-chance))
}
