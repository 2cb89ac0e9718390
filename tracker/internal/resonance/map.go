// Package resonance keeps a weight for every tempo and every phase of it: a dense bank of free-running
// oscillators, updated as a forward filter. training/resonance.c is the twin of its step.
package resonance

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/vec"
)

// The map's tempi, evenly spaced in the logarithm. Slower and faster music is heard at another level.
const (
	SlowestBPM = 54.0
	FastestBPM = 220.0
)

const (
	rows   = 64
	phases = vec.Cells
	ranges = 3  // of tempo, each with its own evidence for the phases
	knots  = 16 // at which the evidence for a tempo is given

	tempoAt = ranges * phases
	ratesAt = tempoAt + knots

	// EvidenceSize is the length of Evidence.
	EvidenceSize = ratesAt + 3

	phaseGain, tempoGain = 0.5, 0.1
	leastReset           = 1e-7 // so that a new track can always win
)

// Evidence is what one step of sound says: for each phase, in a slow, a middle and a fast range; for
// each of some tempi; and how likely it is that the tempo drifted, that the phase slipped, and that
// other music began. Zeros favour no tempo and no phase.
type Evidence [EvidenceSize]float32

// rates returns the chances of a drift, a slip and a reset, with some log odds added to the first two.
func (e *Evidence) rates(extraDrift, extraSlip float64) (drift, slip, reset float32) {
	rate := func(at int, most, bias float64) float32 {
		return float32(most * network.Logistic(bias+float64(e[ratesAt+at])))
	}
	return rate(0, 0.2, extraDrift-2), rate(1, 0.2, extraSlip-3), rate(2, 0.3, -8)
}

// A Map is a belief about tempo and phase. No method allocates.
type Map struct {
	// Drift and Slip add to the evidence's log odds that the tempo and the phase moved. Training has them at 0.
	Drift, Slip float64
	// Reset is the least chance, at each step, that other music began.
	Reset float64

	rings, spare []vec.Ring
	sums         [rows]float32 // of each ring
	total        float32       // the weights are divided by it only as they are used
	favour       [rows]float32 // a factor on each row at every step

	speed    [rows]float64 // cells a step
	plans    [rows]vec.Plan
	rotors   [rows]rotor
	profiles [tempoAt]float32
}

// wholeCell is one cell in the fixed point of a rotor.
const wholeCell = 1 << 28

// A rotor turns a row's ring by whole cells and keeps the remainder. It also places the row between two
// ranges and between two knots.
type rotor struct {
	speed, remainder      uint32 // the remainder starts at half a cell, so that turns are rounded
	knot                  uint32
	rangeShare, knotShare float32
}

// New returns a Map with no preference.
func New() *Map {
	m := &Map{rings: make([]vec.Ring, rows), spare: make([]vec.Ring, rows), total: rows * phases}
	for k := range rows {
		m.speed[k] = phases / periodOf(float64(k)) / dsp.StepRate
		m.favour[k] = 1
		profile, rangeShare := between(k, ranges)
		knot, knotShare := between(k, knots)
		m.plans[k].Profile = int32(profile)
		m.rotors[k] = rotor{uint32(math.Round(m.speed[k] * wholeCell)), wholeCell / 2, uint32(knot), rangeShare, knotShare}
		for c := range m.rings[k] {
			m.rings[k][c] = 1
		}
		m.sums[k] = phases
	}
	return m
}

func between(row, points int) (below int, share float32) {
	at := float64(row*(points-1)) / (rows - 1)
	below = min(int(at), points-2)
	return below, float32(at) - float32(below)
}

// rowsPerE is the rows in which the tempo grows by a factor of e: (rows−1)/ln(FastestBPM/SlowestBPM).
const rowsPerE = (rows - 1) / 1.4046434997880872

func periodOf(row float64) float64 { return 60 / SlowestBPM * math.Exp(-row/rowsPerE) }
func rowOf(period float64) float64 { return rowsPerE * math.Log(60/SlowestBPM/period) }

// Step lets one step pass and weighs its evidence.
func (m *Map) Step(e *Evidence) {
	var tempi [knots]float32
	vec.Grow(m.profiles[:], e[:tempoAt], phaseGain)
	vec.Grow(tempi[:], e[tempoAt:ratesAt], tempoGain)
	for k := range m.plans {
		r, plan := &m.rotors[k], &m.plans[k]
		due := r.remainder + r.speed
		plan.Turn, r.remainder = int32(due/wholeCell), due%wholeCell

		below, above := tempi[r.knot%knots], tempi[(r.knot+1)%knots]
		tempo := m.favour[k] * (below + float32(r.knotShare*(above-below)))
		plan.First, plan.Second = tempo*(1-r.rangeShare), tempo*r.rangeShare
	}

	drift, slip, reset := e.rates(m.Drift, m.Slip)
	reset = max(reset+leastReset, float32(m.Reset))
	kept := (1 - reset) / m.total
	stencil := vec.Stencil{Own: kept * (1 - 2*(drift+slip)), Along: kept * slip, Across: kept * drift, Floor: reset / (rows * phases)}
	vec.Diffuse(m.spare, m.rings, m.sums[:], m.plans[:], m.profiles[:], &stencil)
	m.rings, m.spare = m.spare, m.rings
	var even, odd float32
	for k := 0; k < rows; k += 2 {
		even, odd = even+m.sums[k], odd+m.sums[k+1]
	}
	m.total = even + odd
}

// lag returns the cells, from −½ to ½, by which a row's ring has yet to turn.
func (m *Map) lag(row int) float64 { return float64(m.rotors[row].remainder)/wholeCell - 0.5 }

// Favour sets the factor, above 0 and at most 1, by which every step multiplies each tempo's weight.
func (m *Map) Favour(factor func(period float64) float64) {
	for k := range m.favour {
		m.favour[k] = float32(factor(phases / m.speed[k] / dsp.StepRate))
	}
}

// Seat moves a share of the weight, below 1, onto one tempo and phase.
func (m *Map) Seat(on Pulse, share float64) {
	row := min(max(rowOf(on.Period), 0), rows-1)
	below := min(int(row), rows-2)
	added := float64(m.total) * share / (1 - share)
	for i, weight := range [2]float64{added * (float64(below+1) - row), added * (row - float64(below))} {
		k := below + i
		cell, beyond := math.Modf((wrap(on.Phase)+1)*phases - m.lag(k))
		cells := m.rings[k].Cells()
		cells[int(cell)&(phases-1)] += float32(weight * (1 - beyond))
		cells[int(cell+1)&(phases-1)] += float32(weight * beyond)
		m.rings[k].Close()
		m.sums[k] += float32(weight)
	}
	m.total += float32(added)
}
