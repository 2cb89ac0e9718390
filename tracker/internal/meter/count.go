package meter

import "math"

// PhraseBars is the number of bars in a phrase.
const PhraseBars = 8

const (
	// A first answer is given at these posteriors.
	firstBar, firstPhrase = 0.2, 0.4
	// To replace it, another must lead by these log odds. The bar's margin grows over settleCells, since
	// the longer a count has stood, the more a recount disturbs.
	newBarMargin, settledBarMargin, phraseMargin = 0.3, 3, 0.7
	settleCells                                  = 100
)

// A counter chooses the bar and the phrase from the evidence, with hysteresis. The zero value has no count.
type counter struct {
	beatsPerBar int   // 0 while unknown
	origin      int64 // a cell that starts a bar, and a phrase if phrased
	phrased     bool
	age         int // cells since the bar was chosen
}

// update takes the evidence as of a cell. Even cells are the oscillator's beats.
func (c *counter) update(e *evidence, cell int64) {
	c.age++
	c.chooseBar(e, cell)
	if c.beatsPerBar == 4 {
		c.choosePhrase(e, cell)
	}
}

func (c *counter) chooseBar(e *evidence, cell int64) {
	half := placeIn(2, cell)
	var scores [4 + 3]float32
	for beat := range 4 {
		scores[beat] = e.barOfFour[2*beat+half]
	}
	for beat := range 3 {
		scores[4+beat] = e.barOfThree[2*beat+half]
	}
	current := -1
	if c.beatsPerBar > 0 {
		current = placeIn(2*c.beatsPerBar, cell-c.origin)/2 + 4*(4-c.beatsPerBar)
	}
	margin := newBarMargin + (settledBarMargin-newBarMargin)*min(float64(c.age)/settleCells, 1)
	if best := choose(scores[:], current, firstBar, margin); best != current {
		*c = counter{beatsPerBar: 4 - best/4, origin: cell - int64(2*(best%4)+half)}
	}
}

func (c *counter) choosePhrase(e *evidence, cell int64) {
	place := placeIn(len(e.eightBars), cell-c.origin)
	var scores [4]float32
	for bar := range scores {
		scores[bar] = e.fourBars[8*bar+place%8]
	}
	current := -1
	if c.phrased {
		current = place / 8 % 4
	}
	bar := choose(scores[:], current, firstPhrase, phraseMargin)
	if bar < 0 {
		return
	}
	inFour, half := 8*bar+place%8, -1
	if bar == current {
		half = place / 32
	}
	half = choose([]float32{e.eightBars[inFour], e.eightBars[32+inFour]}, half, 0, phraseMargin)
	if chosen := 32*half + inFour; chosen != place || !c.phrased {
		c.origin, c.phrased = cell-int64(chosen), true
	}
}

// choose returns the index of the highest log odds if they lead the current choice's by the margin, or,
// where the current choice is -1, if their posterior is high enough. Otherwise the choice stands.
func choose(scores []float32, current int, leastPosterior, margin float64) int {
	best := 0
	for i, score := range scores {
		if score > scores[best] {
			best = i
		}
	}
	if current >= 0 {
		if float64(scores[best]-scores[current]) > margin {
			return best
		}
		return current
	}
	var total float64
	for _, score := range scores {
		total += math.Exp(float64(score - scores[best]))
	}
	if 1/total < leastPosterior {
		return -1
	}
	return best
}

func placeIn(cycle int, cell int64) int { return (int(cell%int64(cycle)) + cycle) % cycle }
