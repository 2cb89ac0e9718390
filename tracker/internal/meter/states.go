package meter

import (
	_ "embed"
	"slices"
	"sync"

	"github.com/entrain/entrain/tracker/internal/network"
)

//go:embed weights.bin
var weights string

var trainedLayers = sync.OnceValue(func() []network.Layer { return network.Read(weights) })

// PhraseBars is the number of bars in a phrase. Only bars of four are grouped into phrases.
const PhraseBars = 8

const (
	barCells    = 4 * 2
	phraseCells = PhraseBars * barCells
)

// Where the model's outputs start. training/meter/states.py is the twin of this file.
const (
	// Log likelihoods of the cell's place in a beat, a bar of four or of three, four bars and eight.
	halfAt   = 0
	fourAt   = halfAt + 2
	threeAt  = fourAt + 8
	groupAt  = threeAt + 6
	phraseAt = groupAt + phraseCells/2
	// Of the first and the last cells in a bar of any other length.
	firstAt, firstCells = phraseAt + phraseCells, 6
	lastAt, lastCells   = firstAt + firstCells, 2

	offGridAt = lastAt + lastCells
	levelAt   = offGridAt + 1

	// The hazards' log odds.
	newPhraseAt, newCountAt, newGridAt, newLevelAt = levelAt + levels, levelAt + levels + 1, levelAt + levels + 2, levelAt + levels + 3
)

// As in training.
const (
	gain, offGridGain, hazardBias = 0.2, 0.5, -6
	offGridPrior, threePrior      = 0.3, 0.15
)

// The states of the level: the music is at the grid's tempo, at twice it, or at half of it.
const (
	sameLevel = iota
	doubleLevel
	halfLevel
	levels
)

func newLevelChain() *chain {
	var states []state
	for level := range levels {
		states = append(states, state{before: level, prior: 1. / levels, outputs: []int{levelAt + level}, gain: gain})
	}
	c := newChain(states)
	c.addChange(newLevelAt, func(int) int { return 0 })
	return c
}

// A place is a state's cell in its cycle, which is a phrase for bars of four, and otherwise a bar.
type place struct{ beatsPerBar, cell int }

func (p place) inBar() place { return place{p.beatsPerBar, p.cell % (2 * p.beatsPerBar)} }

// A placeChain has a state for each place, and a last one for being off the grid.
type placeChain struct {
	*chain
	places []place
}

// newPlaceChain takes the length of a bar, or 0 for three or four.
func newPlaceChain(beatsPerBar int) placeChain {
	var states []state
	var places []place
	addCycle := func(beats int, prior float64) {
		first, cells := len(states), cycleCells(beats)
		for cell := range cells {
			places = append(places, place{beats, cell})
			states = append(states, state{
				before: first + (cell+cells-1)%cells, prior: (1 - offGridPrior) * prior / float64(cells),
				outputs: outputsFor(place{beats, cell}), gain: gain,
			})
		}
	}
	if beatsPerBar == 0 {
		addCycle(4, 1-threePrior)
		addCycle(3, threePrior)
	} else {
		addCycle(beatsPerBar, 1)
	}
	offGrid := len(states)
	c := newChain(append(states, state{before: offGrid, prior: offGridPrior, outputs: []int{offGridAt}, gain: offGridGain}))

	// A new phrase keeps the place in the bar, a new count keeps the beat, and a new grid keeps nothing.
	keeping := func(cells func(place) int) func(int) int {
		return func(state int) int {
			if state == offGrid {
				return offGrid
			}
			return cells(places[state])
		}
	}
	c.addChange(newPhraseAt, keeping(func(p place) int { return slices.Index(places, p.inBar()) }))
	c.addChange(newCountAt, keeping(func(p place) int { return p.cell % 2 }))
	c.addChange(newGridAt, func(int) int { return 0 })
	return placeChain{c, places}
}

func outputsFor(p place) []int {
	half, left := halfAt+p.cell%2, 2*p.beatsPerBar-p.cell
	switch {
	case p.beatsPerBar == 4:
		return []int{half, fourAt + p.cell%8, groupAt + p.cell%(phraseCells/2), phraseAt + p.cell}
	case p.beatsPerBar == 3:
		return []int{half, threeAt + p.cell}
	case left <= lastCells:
		return []int{half, lastAt + lastCells - left}
	case p.cell < firstCells:
		return []int{half, firstAt + p.cell}
	}
	return []int{half}
}

func (c placeChain) offGrid() float64 { return c.posterior[len(c.places)] }

// half returns the probability that the newest cell starts a beat (0), or is its second half (1).
func (c placeChain) half(half int) (total float64) {
	for state := half; state < len(c.places); state += 2 {
		total += c.posterior[state]
	}
	return total
}

// impose makes one place all but certain.
func (c placeChain) impose(beatsPerBar int, cell int64) {
	const doubt = 1e-4
	for i := range c.posterior {
		c.posterior[i] *= doubt
	}
	c.posterior[slices.Index(c.places, place{beatsPerBar, placeIn(cycleCells(beatsPerBar), cell)})] += 1 - doubt
}

func cycleCells(beatsPerBar int) int {
	if beatsPerBar == 4 {
		return phraseCells
	}
	return 2 * beatsPerBar
}

// raiseHalf moves as much probability onto one half as that is short of least, shared out by the prior.
func (c placeChain) raiseHalf(half int, least float64) {
	moved := max(least-c.half(half), 0)
	for i, s := range c.states {
		if c.posterior[i] *= 1 - moved; i%2 == half && i < len(c.places) {
			c.posterior[i] += moved * s.prior * 2 / (1 - offGridPrior)
		}
	}
}
