package resonance

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/vec"
)

// With hindsight the map is decoded a beat at a time, and a beat lasts a whole number of steps. These cover its tempi.
const (
	ShortestBeat = 13
	LongestBeat  = 56

	beatLengths = LongestBeat - ShortestBeat + 1
)

// BeatScores are all that has to be kept of a step: a fortieth of the size of the map.
type BeatScores struct {
	fit   [beatLengths]float32 // the log likelihood of a beat of each length that ends with this step
	rates [3]float32           // as the map's: of drift, slip and reset
}

// Fit returns the log likelihood of the beat that ends with this step and lasts some seconds.
func (s *BeatScores) Fit(seconds float64) float64 {
	length := min(max(int(math.Round(seconds*dsp.StepRate)), ShortestBeat), LongestBeat)
	return float64(s.fit[length-ShortestBeat]) * seconds * dsp.StepRate / float64(length)
}

// A BeatScorer multiplies the map's likelihoods along every possible beat. A copy goes on independently.
type BeatScorer struct {
	belief  *Map
	lengths [beatLengths]beatLength
}

type beatLength struct {
	row      int                  // the map's nearest
	cells    [LongestBeat]uint8   // the phase after each step
	products [LongestBeat]float64 // of the beats that began so many steps ago
}

// NewBeatScorer takes its tempo prior from a map, which it never steps.
func NewBeatScorer(belief *Map) BeatScorer {
	s := BeatScorer{belief: belief}
	for i := range s.lengths {
		l, steps := &s.lengths[i], ShortestBeat+i
		l.row = min(max(int(math.Round(rowOf(float64(steps)/dsp.StepRate))), 0), rows-1)
		for step := range steps {
			l.cells[step], l.products[step] = uint8(((step+1)*phases+steps/2)/steps%phases), 1
		}
	}
	return s
}

// Next weighs a step's evidence. leastReset is as the map's Reset.
func (s *BeatScorer) Next(e *Evidence, leastReset float64) (scores BeatScores) {
	var profiles [tempoAt]float32
	var tempi [knots]float32
	vec.Grow(profiles[:], e[:tempoAt], phaseGain)
	vec.Grow(tempi[:], e[tempoAt:ratesAt], tempoGain)
	for i := range s.lengths {
		l, steps := &s.lengths[i], ShortestBeat+i
		r := &s.belief.rotors[l.row]
		tempo := s.belief.favour[l.row] * (tempi[r.knot] + r.knotShare*(tempi[r.knot+1]-tempi[r.knot]))
		first, second := tempo*(1-r.rangeShare), tempo*r.rangeShare
		profile := (*[2 * phases]float32)(profiles[s.belief.plans[l.row].Profile*phases:])
		product, products := 1.0, l.products[:steps]
		for step, cell := range l.cells[:steps] {
			cell %= phases
			product, products[step] = products[step], product*float64(first*profile[cell]+second*profile[phases+cell])
		}
		scores.fit[i] = float32(math.Log(products[steps-1]))
	}
	drift, slip, reset := e.rates(0, 0)
	scores.rates = [3]float32{drift, slip, max(reset, float32(leastReset))}
	return scores
}
