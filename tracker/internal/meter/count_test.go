package meter

import "testing"

// favouring returns evidence by which a cell has some place in its phrase, by some log odds.
func favouring(place int, odds float32) *evidence {
	var e evidence
	e.barOfFour[place%8], e.fourBars[place%32], e.eightBars[place%64] = odds, odds, odds
	return &e
}

func TestTheCountStartsWhereTheEvidenceSays(t *testing.T) {
	for _, cell := range []int64{-7, 0, 45, 1001} {
		var c counter
		place := 42 + placeIn(2, cell)
		if c.update(favouring(place, 5), cell); c.beatsPerBar != 4 || !c.phrased || placeIn(64, cell-c.origin) != place {
			t.Errorf("cell %d at place %d gives %+v", cell, place, c)
		}
	}
	var c counter
	waltz := evidence{barOfThree: [6]float32{4: 5}}
	if c.update(&waltz, 10); c.beatsPerBar != 3 || c.phrased || c.origin != 6 {
		t.Errorf("the third beat of a waltz gives %+v", c)
	}
}

func TestThereIsNoCountWithoutEvidence(t *testing.T) {
	var c counter
	if c.update(new(evidence), 0); c.beatsPerBar != 0 || c.phrased {
		t.Errorf("the count is %+v", c)
	}
}

func TestASettledCountNeedsMoreEvidenceToChange(t *testing.T) {
	for _, c := range []struct {
		cells       int
		odds        float32
		wantRecount bool
	}{{2, 1, true}, {2 * settleCells, 1, false}, {2 * settleCells, 4, true}} {
		var count counter
		for cell := range c.cells {
			count.update(favouring(cell, 5), int64(cell))
		}
		count.update(favouring(c.cells+4, c.odds), int64(c.cells))
		if recounted := placeIn(8, count.origin) != 0; recounted != c.wantRecount {
			t.Errorf("after %d cells, log odds of %g: recounted is %t", c.cells, c.odds, recounted)
		}
	}
}
