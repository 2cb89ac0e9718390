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

// A Mode is a heap of weight.
type Mode struct {
	Pulse          // its centre
	Weight float64 // its share of the whole map
}

// Near returns the weight around a pulse.
func (m *Map) Near(p Pulse) Mode {
	row := rowOf(p.Period)
	reach := min(nearSeconds/p.Period, nearCycles) * phases
	var weight, rowMoment, cellMoment float64
	for k := max(int(math.Ceil(row-nearRows)), 0); k < rows && float64(k) <= row+nearRows; k++ {
		centre := (wrap(p.Phase)+1)*phases - m.owed[k]
		cells := m.rings[k].Cells()
		var sum, moment float64
		for c := int(centre-reach) + 1; float64(c) < centre+reach; c++ {
			off := float64(c) - centre
			w := float64(cells[c&(phases-1)]) * bump(off/reach)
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
		cells, top := m.rings[k].Cells(), 0
		for c, weight := range cells {
			if weight > cells[top] {
				top = c
			}
		}
		start := Pulse{periodOf(float64(k)), (float64(top) + m.owed[k]) / phases}
		if mode := m.Near(m.Near(start).Pulse); mode.Weight > rival.Weight {
			rival = mode
		}
	}
	return rival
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
		centre := (wrap(-seconds*perSecond/phases)+2)*phases - m.owed[k]
		from, to := centre-tolerance*perSecond+0.5, centre+tolerance*perSecond+0.5
		cells := m.rings[k].Cells()
		for c := int(from); c <= int(to); c++ {
			weight += float64(cells[c&(phases-1)])
		}
		weight -= float64(cells[int(from)&(phases-1)])*(from-math.Floor(from)) + float64(cells[int(to)&(phases-1)])*(math.Floor(to)+1-to)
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
