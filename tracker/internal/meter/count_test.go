package meter

import (
	"math"
	"testing"
)

// favouring returns a posterior in which one place is some times as probable as each of the others is by its prior.
func favouring(beatsPerBar int, favoured place, times float64) placeChain {
	c := newPlaceChain(beatsPerBar)
	for state, p := range c.places {
		if p == favoured {
			c.posterior[state] *= times
		}
	}
	return c
}

func TestTheCountStartsWhereThePosteriorSays(t *testing.T) {
	for _, c := range []struct {
		told int
		at   place
	}{{0, place{4, 42}}, {0, place{3, 4}}, {3, place{3, 2}}, {4, place{4, 14}}, {2, place{2, 2}}, {7, place{7, 12}}, {12, place{12, 22}}} {
		for _, cell := range []int64{-7, 0, 45, 1001} {
			var count counter
			at, cycle := place{c.at.beatsPerBar, c.at.cell + placeIn(2, cell)}, 2*c.at.beatsPerBar
			if at.beatsPerBar == 4 {
				cycle = phraseCells
			}
			count.update(favouring(c.told, at, 1000), cell)
			if count.beatsPerBar != at.beatsPerBar || count.phrased != (at.beatsPerBar == 4) || placeIn(cycle, cell-count.origin) != at.cell {
				t.Errorf("cell %d at %+v gives %+v", cell, at, count)
			}
		}
	}
}

func TestARecountHasAFixedCost(t *testing.T) {
	for _, cells := range []int{2, 500} {
		for times, wantRecount := range map[float64]bool{0.9 * barCost: false, 1.1 * barCost: true} {
			var count counter
			for cell := range cells {
				count.update(favouring(5, place{5, cell % 10}, 1000), int64(cell))
			}
			count.update(favouring(5, place{5, (cells + 4) % 10}, times), int64(cells))
			if recounted := placeIn(10, count.origin) != 0; recounted != wantRecount {
				t.Errorf("after %d cells, %g times the probability: recounted is %t", cells, times, recounted)
			}
		}
	}
}

func TestEachKindOfChangeKeepsWhatItShould(t *testing.T) {
	for hazardAt, want := range map[int][3]float64{ // the probabilities of the half-beat, the bar's cell and the phrase's
		newLevelAt:  {1, 1, 1},
		newPhraseAt: {1, 1, 1. / 8},
		newCountAt:  {1, (1 - threePrior) / 4, (1 - threePrior) / 32},
		newGridAt:   {(1 - offGridPrior) / 2, (1 - offGridPrior) * (1 - threePrior) / 8, (1 - offGridPrior) * (1 - threePrior) / 64},
	} {
		c, outputs := newPlaceChain(0), make([]float32, newLevelAt+1)
		clear(c.posterior)
		for at := newPhraseAt; at <= newLevelAt; at++ {
			outputs[at] = -50
		}
		c.posterior[10], outputs[hazardAt] = 1, 50
		c.step(outputs)
		got := [3]float64{c.half(1), 0, c.posterior[11]}
		for bar := range PhraseBars {
			got[1] += c.posterior[8*bar+3]
		}
		for i := range got {
			if math.Abs(got[i]-want[i]) > 1e-6 {
				t.Errorf("output %d leaves %.4f, want %.4f", hazardAt, got, want)
				break
			}
		}
	}
}

func TestDoubtAboutThePhaseLeavesTheBar(t *testing.T) {
	c := newPlaceChain(0)
	clear(c.posterior)
	c.posterior[10], c.posterior[12] = 0.99, 0.01
	c.raiseHalf(1, 0.25)
	c.raiseHalf(0, 0.25)
	got := [...]float64{c.half(1), c.half(0), c.posterior[12] / c.posterior[10]}
	for i, want := range [...]float64{0.25, 0.75, 1. / 99} {
		if math.Abs(got[i]-want) > 1e-9 {
			t.Errorf("the off-beat, the beat and the odds of two places are %.4f", got)
		}
	}
}
