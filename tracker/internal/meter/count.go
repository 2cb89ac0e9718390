package meter

// The count moves to a bar, and to a phrase, that is this many times as probable as its own.
const barCost, phraseCost = 15.0, 2.0

// A first count is given at these probabilities.
const firstBar, firstPhrase = 0.2, 0.3

// A counter chooses the bar and the phrase from the posterior. The zero value has no count.
type counter struct {
	beatsPerBar int   // 0 while unknown
	origin      int64 // a cell that starts a bar, and a phrase if phrased
	phrased     bool
}

// update takes the posterior as of a cell. Even cells are the oscillator's beats.
func (c *counter) update(posterior placeChain, cell int64) {
	// The bars are weighed given that the oscillator is on the beat.
	var bars [2 * mostBeatsPerBar]float64
	var lengths [len(bars)]int
	current := -1
	for state := placeIn(2, cell); state < len(posterior.places); state += 2 {
		p := posterior.places[state].inBar()
		bar := p.cell/2 + p.beatsPerBar%2*mostBeatsPerBar
		bars[bar], lengths[bar] = bars[bar]+posterior.posterior[state], p.beatsPerBar
		if p.beatsPerBar == c.beatsPerBar && p.cell == placeIn(2*c.beatsPerBar, cell-c.origin) {
			current = bar
		}
	}
	if bar := choose(bars[:], current, firstBar, barCost); bar != current {
		*c = counter{beatsPerBar: lengths[bar], origin: cell - int64(bar%mostBeatsPerBar*2+placeIn(2, cell))}
	}
	if c.beatsPerBar == 4 {
		c.choosePhrase(posterior.posterior[:phraseCells], cell)
	}
}

// choosePhrase chooses the group of four bars first, since that matters more, and then which of two groups it is.
func (c *counter) choosePhrase(posterior []float64, cell int64) {
	const groupCells = phraseCells / 2
	place := placeIn(phraseCells, cell-c.origin)
	var bars [PhraseBars / 2]float64
	for bar := range bars {
		inGroup := barCells*bar + place%barCells
		bars[bar] = posterior[inGroup] + posterior[groupCells+inGroup]
	}
	current := -1
	if c.phrased {
		current = place % groupCells / barCells
	}
	bar := choose(bars[:], current, firstPhrase, phraseCost)
	if bar < 0 {
		return
	}
	inGroup, group := barCells*bar+place%barCells, -1
	if bar == current {
		group = place / groupCells
	}
	group = choose([]float64{posterior[inGroup], posterior[groupCells+inGroup]}, group, 0, phraseCost)
	if chosen := groupCells*group + inGroup; chosen != place || !c.phrased {
		c.origin, c.phrased = cell-int64(chosen), true
	}
}

// choose returns the index of the greatest weight if that is cost times the current choice's, or, where the current
// choice is -1, if it has a share of the total. Otherwise the choice stands.
func choose(weights []float64, current int, share, cost float64) int {
	best, total := 0, 0.0
	for i, weight := range weights {
		if total += weight; weight > weights[best] {
			best = i
		}
	}
	if current < 0 && weights[best] > share*total || current >= 0 && weights[best] > cost*weights[current] {
		return best
	}
	return current
}

func placeIn(cycle int, cell int64) int { return (int(cell%int64(cycle)) + cycle) % cycle }
