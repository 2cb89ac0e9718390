package resonance

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

// Weight counts as near a pulse, less and less, up to these distances.
const (
	nearRows    = 4.5 // a tenth of the tempo
	nearSeconds = 0.095
	nearCycles  = 0.4
)

// A Pulse is a tempo and a phase.
type Pulse struct {
	Period float64 // seconds
	Phase  float64 // cycles since the nearest beat
}

// A Mode is a peak of the distribution.
type Mode struct {
	Pulse          // its centre
	Weight float64 // its share of the whole map
}

// Near returns the weight around a pulse.
func (m *Map) Near(p Pulse) Mode {
	row := rowOf(p.Period)
	reach := min(nearSeconds/p.Period, nearCycles) * phases
	phase, perReach := (wrap(p.Phase)+1)*phases, 1/reach
	var weight, rowMoment, cellMoment float64
	for k := max(int(math.Ceil(row-nearRows)), 0); k < rows && float64(k) <= row+nearRows; k++ {
		centre := phase - m.lag(k)
		cells := m.rings[k].Cells()
		var sum, moment float64
		c := int(centre-reach) + 1
		for off := float64(c) - centre; off < reach; c, off = c+1, off+1 {
			w := float64(cells[c&(phases-1)]) * bump(off*perReach)
			sum, moment = sum+w, moment+w*off
		}
		height := bump((float64(k) - row) / nearRows)
		weight, rowMoment, cellMoment = weight+height*sum, rowMoment+height*sum*float64(k), cellMoment+height*moment
	}
	if weight == 0 {
		return Mode{Pulse: p}
	}
	return Mode{Pulse{periodOf(rowMoment / weight), wrap(p.Phase + cellMoment/weight/phases)}, weight / float64(m.total)}
}

// Best returns the heaviest mode, if it weighs more than rival, and otherwise rival.
func (m *Map) Best(rival Mode) Mode {
	for k, sum := range m.sums {
		isPeak := sum >= m.sums[max(k-1, 0)] && sum >= m.sums[min(k+1, rows-1)]
		// No mode weighs more than this many of its heaviest row.
		const mostRows = 16. / 15 * nearRows
		if !isPeak || float64(sum/m.total)*mostRows < rival.Weight {
			continue
		}
		if mode := m.Near(m.Near(m.peakOf(k)).Pulse); mode.Weight > rival.Weight {
			rival = mode
		}
	}
	return rival
}

// BestPhase returns the heaviest phase at the tempo nearest to a period.
func (m *Map) BestPhase(period float64) float64 {
	return m.peakOf(min(max(int(math.Round(rowOf(period))), 0), rows-1)).Phase
}

func (m *Map) peakOf(row int) Pulse {
	cells, top := m.rings[row].Cells(), 0
	for c, weight := range cells {
		if weight > cells[top] {
			top = c
		}
	}
	return Pulse{periodOf(float64(row)), (float64(top) + m.lag(row)) / phases}
}

// Expects returns the share of the weight, at any tempo, that has a beat within tolerance of some
// seconds from now.
func (m *Map) Expects(seconds, tolerance float64) float64 {
	const negligible = 1e-4
	var weight float64
	for k, sum := range m.sums {
		if sum < negligible*m.total {
			continue
		}
		perSecond := m.speed[k] * dsp.StepRate
		const manyTurns = phases << 16 // keeps the places positive, so that conversion rounds them down
		centre := manyTurns + 0.5 - seconds*perSecond - m.lag(k)
		from, to := centre-tolerance*perSecond, centre+tolerance*perSecond
		cells, first, last := m.rings[k].Cells(), int(from), int(to)
		row := float64(cells[last&(phases-1)])*(to-float64(last)) - float64(cells[first&(phases-1)])*(from-float64(first))
		for c := first; c < last; c++ {
			row += float64(cells[c&(phases-1)])
		}
		weight += row
	}
	return weight / float64(m.total)
}

// bump is 1 at 0, and falls smoothly to 0 at ±1.
func bump(x float64) float64 {
	if inside := 1 - x*x; inside > 0 {
		return inside * inside
	}
	return 0
}

func wrap(cycles float64) float64 { return cycles - math.Floor(cycles+0.5) }
