package grid

import (
	"math"
	"slices"
	"sort"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

const (
	// A run of the path belongs to an earlier piece if their tempi are this near, but for whole octaves,
	samePieceOctaves = 0.1
	// and no more than these seconds of other music, or of silence, lie between them.
	samePieceSeconds, samePieceSilence = 60.0, 2.0

	rangeMargin = 1.03 // so that a tempo on the edge of the user's range counts as within it
)

// A piece is music that keeps one metrical level.
type piece struct {
	end, period float64         // of its latest run, whose period is given at the level of the first
	heard       map[int]float64 // seconds for which the path was so many octaves slower than that
	octaves     int             // the same, for the chosen level
	odds        float64         // the log odds of that choice
}

// A part is one run of the path, and the time until the next.
type part struct {
	*piece
	start float64
	run   path
	scale float64 // from its periods to those of the piece's first run
}

// pieces cover the window with their parts, in order.
type pieces []part

func (w *window) findPieces(p path) (parts pieces) {
	for _, run := range p.runs() {
		next, octaves := part{start: run.time(0), run: run}, 0.0
		for _, earlier := range slices.Backward(parts) {
			if next.start-earlier.end > samePieceSeconds || w.longestSilence(earlier.end-samePieceSilence, next.start+samePieceSilence) > samePieceSilence {
				break
			}
			if apart := math.Log2(run.period(0) / earlier.period); math.Abs(apart-math.Round(apart)) < samePieceOctaves {
				next.piece, octaves = earlier.piece, math.Round(apart)
				break
			}
		}
		if next.piece == nil {
			next.piece = &piece{heard: map[int]float64{}}
		}
		last := len(run) - 1
		next.scale = math.Exp2(-octaves)
		next.end, next.period = run.time(last), run.period(last)*next.scale
		if next.heard[int(octaves)] += next.end - next.start; next.heard[int(octaves)] > next.heard[next.octaves] {
			next.octaves = int(octaves)
		}
		parts = append(parts, next)
	}
	return parts
}

func (p pieces) at(t float64) part {
	return p[max(sort.Search(len(p), func(i int) bool { return p[i].start > t })-1, 0)]
}

// periodAt returns the period at the chosen level.
func (p part) periodAt(t float64) float64 {
	return math.Ldexp(p.run.period(min(p.run.from(t), len(p.run)-1))*p.scale, p.octaves)
}

// periods returns the period at each step, some octaves slower than the chosen levels.
func (p pieces) periods(steps, octaves int) []float64 {
	periods := make([]float64, steps)
	for step := range periods {
		if t := secondsOf(step); step%resonance.ShortestBeat == 0 {
			periods[step] = math.Ldexp(p.at(t).periodAt(t), octaves)
		} else {
			periods[step] = periods[step-1]
		}
	}
	return periods
}

var LevelLog func(seconds, period float64, mapOdds, meterOdds [3]float64)

// chooseLevels weighs each piece's level against twice and half its tempo, and reports whether any has changed.
func (w *window) chooseLevels(parts pieces, r reading) (changed bool) {
	// Each array is for twice the tempo, the same, and half of it.
	type evidence struct {
		byMap, byMeter   [3]float64
		seconds, periods float64
	}
	paths := [3]path{w.findPath(parts.periods(len(w.scores), -1)), r.path, w.findPath(parts.periods(len(w.scores), 1))}
	totals := map[*piece]evidence{}
	for i, cell := range r.cells {
		from, to := r.halves[i].t, r.halves[i+1].t
		if w.activity[stepAt(to, len(w.activity))].silent {
			from = to
		}
		p := parts.at(to).piece
		e := totals[p]
		for level, path := range paths {
			e.byMap[level] += path.score(to) - path.score(from)
		}
		double, half := cell.Level()
		e.byMeter[0], e.byMeter[2] = e.byMeter[0]+double, e.byMeter[2]+half
		e.seconds, e.periods = e.seconds+to-from, e.periods+(to-from)*r.halves[i].period
		totals[p] = e
	}
	for p, e := range totals {
		if e.seconds == 0 {
			continue
		}
		if LevelLog != nil {
			LevelLog(e.seconds, e.periods/e.seconds, e.byMap, e.byMeter)
		}
		var odds [3]float64
		for level := range odds {
			period := math.Ldexp(e.periods/e.seconds, level-1)
			odds[level] = (0.7*(e.byMap[level]-e.byMap[1])+2*e.byMeter[level])/e.seconds + tune("faster", 0)*float64(1-level) + levelPrior(period, w.config)
			if level != 1 && (period < secondsOf(resonance.ShortestBeat) || period > secondsOf(resonance.LongestBeat)) {
				odds[level] = math.Inf(-1)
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
	if outside(period, config) > rangeMargin {
		odds -= 2 * decisive
	}
	if config.StartBPM > 0 && math.Abs(math.Log2(period*config.StartBPM/60)) > 0.5 {
		odds -= decisive
	}
	return odds
}

// outside returns the factor by which a period misses the user's range, or 1.
func outside(period float64, config tracker.Config) float64 {
	return max(60/period/config.MaxBPM, config.MinBPM*period/60, 1)
}

// intoRange halves or doubles beats whose range lies beyond the map's tempi, and counts them afresh.
func intoRange(beats []beat, config tracker.Config) []beat {
	if len(beats) == 0 {
		return nil
	}
	var periods []float64
	for _, b := range beats {
		periods = append(periods, b.period)
	}
	for period := median(periods); ; {
		switch miss := outside(period, config); {
		case outside(period/2, config)*rangeMargin < miss:
			beats, period = doubled(beats), period/2
		case outside(period*2, config)*rangeMargin < miss:
			beats, period = halved(beats), period*2
		default:
			return beats
		}
	}
}

func doubled(beats []beat) (twice []beat) {
	for i, b := range beats {
		cell, cells := 2*b.place.Cell, 2*b.place.BeatsPerBar
		b.period, b.place.Cell = b.period/2, cell%cells
		twice = append(twice, b)
		if i+1 < len(beats) && beats[i+1].t-b.t < 3*b.period {
			b.t, b.place.Cell = (b.t+beats[i+1].t)/2, (cell+2)%cells
			twice = append(twice, b)
		}
	}
	return twice
}

func halved(beats []beat) (half []beat) {
	count := 0 // beats since a bar of the result began
	for i, b := range beats {
		if inBar := b.place.Cell / 2; i == 0 || count%b.place.BeatsPerBar != inBar {
			count = inBar
		}
		if count%2 == 0 {
			b.period, b.place = 2*b.period, meter.Place{BeatsPerBar: b.place.BeatsPerBar, Cell: count % (2 * b.place.BeatsPerBar), OnGrid: b.place.OnGrid}
			half = append(half, b)
		}
		count++
	}
	return half
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
