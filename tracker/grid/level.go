package grid

import (
	"math"
	"slices"
	"sort"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

const (
	partBeats = 16
	// A part of the path belongs to an earlier piece if their tempi are the same but for whole octaves, and neither a long
	// silence nor more than these seconds of other music lie between them.
	samePieceSeconds = 60.0

	// The log odds of a level are these times the map's and the meter model's log likelihoods for each second: a logistic
	// regression on annotated music. More seconds add nothing, since the models' errors last as long as the music does.
	mapWeight, meterWeight = 0.7, 2.0
)

// A piece is music that keeps one metrical level.
type piece struct {
	heard   map[int]float64 // seconds for which the path was so many octaves slower than at the piece's start
	octaves int             // the same, for the chosen level
	odds    float64         // the log odds of that choice
}

// A part is a few beats of the path, and the time until the next part.
type part struct {
	*piece
	start, end float64
	period     float64 // at the level of the piece's start
}

// pieces cover the window with their parts, in order.
type pieces []part

// findPieces starts each piece at the level on which the path spent the most time.
func (w *window) findPieces(p path) (parts pieces) {
	for _, run := range p.runs() {
		for first := 0; first < len(run)-1; first += partBeats {
			last := min(first+partBeats, len(run)-1)
			next := part{&piece{heard: map[int]float64{}}, run.time(first), run.time(last), (run.time(last) - run.time(first)) / float64(last-first)}
			octaves := 0
			for _, earlier := range slices.Backward(parts) {
				if next.start-earlier.end > samePieceSeconds || w.longestSilence(earlier.start, next.start+longestRest) > longestRest {
					break
				}
				if ratio := next.period / earlier.period; isOctave(ratio) {
					next.piece, octaves = earlier.piece, int(math.Round(math.Log2(ratio)))
					break
				}
			}
			if next.heard[octaves] += next.end - next.start; next.heard[octaves] > next.heard[next.octaves] {
				next.octaves = octaves
			}
			next.period = math.Ldexp(next.period, -octaves)
			parts = append(parts, next)
		}
	}
	return parts
}

// isOctave reports whether a ratio of tempi is near a power of two.
func isOctave(ratio float64) bool {
	return math.Abs(math.Remainder(math.Log2(ratio), 1)) < level.SameTempo
}

func (p pieces) at(t float64) part {
	return p[max(sort.Search(len(p), func(i int) bool { return p[i].start > t })-1, 0)]
}

// periods gives the period at any time, some octaves slower than the chosen levels.
func (p pieces) periods(octaves int) func(t float64) float64 {
	return func(t float64) float64 {
		here := p.at(t)
		return math.Ldexp(here.period, here.octaves+octaves)
	}
}

// chooseLevels weighs each piece's level against twice and half its tempo, and reports whether any has changed.
func (w *window) chooseLevels(parts pieces, r reading) (changed bool) {
	// Each array is for twice the tempo, the same, and half of it.
	type evidence struct {
		byMap, byMeter   [3]float64
		seconds, periods float64
	}
	paths := [3]path{w.findPath(parts.periods(-1)), r.path, w.findPath(parts.periods(1))}
	totals := map[*piece]evidence{}
	for n, cell := range r.cells {
		from, to := r.halves[n].t, r.halves[n+1].t
		if w.activityAt(to).silent {
			from = to
		}
		p := parts.at(to).piece
		e := totals[p]
		for i, path := range paths {
			e.byMap[i] += path.score(to) - path.score(from)
		}
		double, half := cell.Level()
		e.byMeter[0], e.byMeter[2] = e.byMeter[0]+double, e.byMeter[2]+half
		e.seconds, e.periods = e.seconds+to-from, e.periods+(to-from)*r.halves[n].period
		totals[p] = e
	}
	for p, e := range totals {
		if e.seconds == 0 {
			continue
		}
		var odds [3]float64
		for i := range odds {
			period := math.Ldexp(e.periods/e.seconds, i-1)
			odds[i] = (mapWeight*(e.byMap[i]-e.byMap[1])+meterWeight*e.byMeter[i])/e.seconds + levelPrior(period, w.config)
			if i != 1 && (period < secondsOf(resonance.ShortestBeat) || period > secondsOf(resonance.LongestBeat)) {
				odds[i] = math.Inf(-1)
			}
		}
		best := slices.Index(odds[:], slices.Max(odds[:]))
		slices.Sort(odds[:])
		p.octaves, p.odds, changed = p.octaves+best-1, odds[2]-odds[1], changed || best != 1
	}
	return changed
}

// levelPrior outweighs any evidence. It favours the user's range above all, and then the user's guess.
func levelPrior(period float64, config tracker.Config) (odds float64) {
	const decisive = 1000
	if strideFor(period, config) != 1 {
		odds -= 2 * decisive
	}
	if config.StartBPM > 0 && math.Abs(math.Log2(period*config.StartBPM/60)) > 0.5 {
		odds -= decisive
	}
	return odds
}
