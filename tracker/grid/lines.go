package grid

import (
	"cmp"
	"math"
	"slices"
)

const (
	// strayBeats beside a line are too few to have a tempo of their own.
	strayBeats = 4
	// plausibleLoss is the map's log likelihood, each second, that a line may lose against the path. A cross rhythm costs
	// it 1 to 4, and a real change of tempo about 15.
	plausibleLoss = 5.0
)

// straighten replaces the beats by lines, wherever the onsets keep to one.
func (w *window) straighten(beats []beat, p path) []beat {
	lines := w.chooseLines(w.proposeLines(beats, p), p)
	until := math.Inf(-1)
	for i, l := range lines {
		from := l.start() - l.period()/2
		if from-until < strayBeats*l.period() {
			from = until
		}
		if i+1 < len(lines) {
			if last := int(math.Floor(l.count(lines[i+1].start()) - 0.5)); last-l.last <= 2*strayBeats {
				l.last = max(l.last, last)
			}
		}
		until = l.end() + l.period()/2
		var own []beat
		for count := l.first; count <= l.last; count++ {
			own = append(own, beat{t: l.at(count), period: l.period(), steady: true, exact: !l.drifts})
		}
		if l.drifts {
			w.drawToOnsets(own, 2*onLine)
		}
		beats = slices.Replace(beats, beatFrom(beats, from), beatFrom(beats, until), own...)
	}
	return beats
}

// proposeLines grows a line from each few beats that no earlier one holds. They may overlap.
func (w *window) proposeLines(beats []beat, p path) (lines []line) {
	for i := 0; i < len(beats); i += seedBeats / 4 {
		b := beats[i]
		if slices.ContainsFunc(lines, func(l line) bool { return b.t >= l.start() && b.t <= l.end() && l.holds(b.t, b.period) }) {
			continue
		}
		if l, ok := w.seed(beats[i:min(i+seedBeats, len(beats))]); ok {
			w.grow(&l, p, &l.last, 1)
			w.grow(&l, p, &l.first, -1)
			lines = append(lines, l)
		}
	}
	return slices.DeleteFunc(lines, func(l line) bool { return !w.refit(&l) })
}

// chooseLines gives each moment to the best line that claims it, and returns what is left of them, in order of time.
func (w *window) chooseLines(lines []line, p path) (chosen []line) {
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(b.score, a.score) })
	for i, l := range lines {
		for _, other := range lines[i+1:] {
			w.absorb(&l, other, p)
		}
		for _, other := range chosen {
			l.yieldTo(other)
		}
		if w.refit(&l) {
			chosen = append(chosen, l)
		}
	}
	slices.SortFunc(chosen, func(a, b line) int { return cmp.Compare(a.start(), b.start()) })
	return chosen
}

// absorb extends a line over another that keeps exact step with it: the tempo has then stood through a long break, a half-time
// section or a cross rhythm. But music can really change from 90 to 120 BPM on a bar line, and other music can lie between, so
// the map must find the line plausible there.
func (w *window) absorb(l *line, other line, p path) {
	isPlausible := func(first, last int) bool {
		var gain float64
		for count := first; count <= last; count++ {
			gain += w.gainOver(p, l.at(count), l.period()) + plausibleLoss*l.period()
		}
		return gain >= 0
	}
	first, last := int(math.Floor(l.count(other.start()))), int(math.Ceil(l.count(other.end())))
	// A section with only soft onsets seems late. A longer line that is as late is another track.
	isSection := 3*(last-first) < l.last-l.first
	fits := l.keepsStep(other, 2, onLine) || isSection && l.keepsStep(other, 2, nearLine)
	if !isOctave(other.period() / l.period()) {
		fits = (l.keepsStep(other, 3, nearLine) || l.keepsStep(other, 4, nearLine)) && isPlausible(first, last)
	}
	if fits && isPlausible(l.last+1, first-1) && isPlausible(last+1, l.first-1) &&
		w.longestSilence(min(other.end(), l.end()), max(other.start(), l.start())) <= longestRest {
		l.first, l.last = min(l.first, first), max(l.last, last)
	}
}
