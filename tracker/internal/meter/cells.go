package meter

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
)

const (
	cellFeatures = 222
	fluxBins     = 12
	matchedCells = 32
	levelMemory  = 32 // cells
	longestLag   = 64

	faint = 1e-2 // added to a chroma's power, so that two silences are alike
	tiny  = 1e-9 // keeps a running mean out of the denormal range, where arithmetic is very slow
)

// Each cell is compared with those this many cells earlier: a beat, half a bar, and whole bars of three or four.
var lags = [...]int{2, 4, 6, 8, 12, 16, 32, longestLag}

// chromaMemories are the lengths, in cells, of the running means with which the harmony is compared.
var chromaMemories = [...]float32{3, 8, 32, 128}

type chroma [2][12]float32 // bass, then treble

// A cell is what later cells are compared with.
type cell struct {
	levels    [levelGroups]float32
	registers [4]float32              // the same, more coarsely
	rhythm    [2 * riseGroups]float32 // rises in its first half, then in its second
	chroma    chroma
}

// A describer turns each cell of a grid into the model's input. The zero value has seen none.
type describer struct {
	cells         [longestLag + 1]cell
	count         int
	meanLevels    [levelGroups]float32
	meanChroma    [len(chromaMemories)]chroma
	sounds, notes repeatFinder
	vector        [cellFeatures]float32
}

// describe takes the next cell, which lies between two times. The result is valid until the next call.
func (d *describer) describe(h *history, start, end float64) []float32 {
	early, earlySteps := h.sum(start, (start+end)/2)
	late, lateSteps := h.sum((start+end)/2, end)
	var mean summary
	share := 1 / float32(max(earlySteps+lateSteps, 1))
	for i := range mean {
		mean[i] = (early[i] + late[i]) * share
	}
	now := &d.cells[d.count%len(d.cells)]
	now.levels = [levelGroups]float32(mean[levelsAt:])
	for r := range now.registers {
		now.registers[r] = mean4(mean[levelsAt+4*r:])
	}
	for g := range riseGroups {
		now.rhythm[g], now.rhythm[riseGroups+g] = sqrt(early[risesAt+g]), sqrt(late[risesAt+g])
	}
	now.chroma = chroma{[12]float32(mean[chromaAt:]), [12]float32(mean[chromaAt+12:])}

	v := d.appendLevels(d.vector[:0], now.levels)
	v = appendRhythm(v, now, h, start, end)
	for _, lag := range lags {
		v = appendChange(v, now, d.earlier(lag))
	}
	v = d.appendHarmony(v, &now.chroma)
	for _, value := range mean[quietAt:beatAt] {
		v = append(v, 2*value)
	}
	v = append(v, early[beatAt], late[beatAt])
	for _, value := range [...]float32{early[phaseAt], early[phaseAt+1], late[phaseAt], late[phaseAt+1]} {
		v = append(v, 3*share*value)
	}
	v = appendRelatedTempi(v, mean[tempiAt:fluxAt], end-start)
	v = d.appendBestMatches(v, func(c *cell) *[16]float32 { return &c.rhythm })
	v = d.appendBestMatches(v, func(c *cell) *[16]float32 { return &c.levels })
	v = d.appendRepeats(v, now)
	d.count++
	return v
}

// appendRepeats compares first the sound and then the notes with those of the last sixteen bars.
func (d *describer) appendRepeats(v []float32, now *cell) []float32 {
	var sound, notes [repeatValues]float32
	copy(sound[copy(sound[:], now.levels[:]):], now.rhythm[:])
	for register, strengths := range now.chroma {
		power := float32(faint)
		for _, strength := range strengths {
			power += strength * strength
		}
		for c, strength := range strengths {
			notes[12*register+c] = 1.5 * strength / sqrt(power)
		}
	}
	v = d.sounds.appendDistances(v, d.count, &sound, repeatValues)
	return d.notes.appendDistances(v, d.count, &notes, 2*12)
}

// appendRelatedTempi gives the frame model's belief in the grid's tempo, and in those in simple ratios to it.
func appendRelatedTempi(v, classes []float32, seconds float64) []float32 {
	perE := float64(len(classes)) / math.Log(resonance.FastestBPM/resonance.SlowestBPM)
	for _, factor := range [...]float64{1, 2, 1. / 2, 3. / 2, 2. / 3} {
		at := float32(perE*math.Log(30/seconds*factor/resonance.SlowestBPM) - 0.5)
		var belief float32
		for class, p := range classes {
			belief += p * max(1-abs(at-float32(class)), 0)
		}
		v = append(v, 3*sqrt(belief))
	}
	return v
}

// appendBestMatches gives the distance to the nearest of the earlier cells at each place in a bar of four. After a
// jump within a track, that is nearest at another place than the cell's own.
func (d *describer) appendBestMatches(v []float32, of func(*cell) *[16]float32) []float32 {
	now := of(d.earlier(0))
	for place := 1; place <= 8; place++ {
		nearest := float32(furthest)
		for lag := place; lag <= min(matchedCells, d.count); lag += 8 {
			var total float32
			for i, then := range of(d.earlier(lag)) {
				total += abs(now[i] - then)
			}
			nearest = min(nearest, total/float32(len(now)))
		}
		v = append(v, 6*nearest-1)
	}
	return v
}

// earlier returns the newest cell itself if there is none so far back.
func (d *describer) earlier(lag int) *cell {
	if lag > d.count {
		lag = 0
	}
	return &d.cells[(d.count-lag)%len(d.cells)]
}

func (d *describer) appendLevels(v []float32, levels [levelGroups]float32) []float32 {
	if d.count == 0 {
		d.meanLevels = levels
	}
	for _, level := range levels {
		v = append(v, 0.6*(level-2))
	}
	for g, level := range levels {
		v = append(v, 2*(level-d.meanLevels[g]))
		d.meanLevels[g] += (level - d.meanLevels[g]) / levelMemory
	}
	return v
}

// appendRhythm ends with the flux around each twelfth of the cell, which shows whether onsets fall on
// the grid, and the cell's length.
func appendRhythm(v []float32, now *cell, h *history, start, end float64) []float32 {
	for _, rise := range now.rhythm {
		v = append(v, 2*rise-1)
	}
	width := (end - start) / fluxBins
	for bin := range fluxBins {
		centre := start + float64(bin)*width
		v = append(v, 4*sqrt(h.meanFlux(centre-width/2, centre+width/2))-1.5)
	}
	return append(v, float32(2*math.Log2((end-start)/0.22)))
}

// appendChange gives each register's rise and fall since an earlier cell, and how the rhythm of the low
// and of the high bands differs.
func appendChange(v []float32, now, then *cell) []float32 {
	for _, sign := range [...]float32{3, -3} {
		for r, level := range now.registers {
			v = append(v, max(sign*(level-then.registers[r]), 0))
		}
	}
	var difference [2]float32
	for i, rise := range now.rhythm {
		difference[i%riseGroups/4] += abs(rise - then.rhythm[i])
	}
	return append(v, difference[0]/2, difference[1]/2)
}

func (d *describer) appendHarmony(v []float32, now *chroma) []float32 {
	v = appendDistance(v, now, &d.earlier(1).chroma)
	for _, lag := range lags {
		v = appendDistance(v, now, &d.earlier(lag).chroma)
	}
	for m, memory := range chromaMemories {
		mean := &d.meanChroma[m]
		if d.count == 0 {
			*mean = *now
		}
		v = appendDistance(v, now, mean)
		for register := range mean {
			for c, strength := range now[register] {
				mean[register][c] += (strength + tiny - mean[register][c]) / memory
			}
		}
	}
	for register := range now {
		var total float32
		for _, strength := range now[register] {
			total += strength
		}
		v = append(v, sqrt(total)-1)
	}
	return v
}

// appendDistance gives the cosine distance of the bass and of the treble.
func appendDistance(v []float32, a, b *chroma) []float32 {
	for register := range a {
		ab, aa, bb := float32(faint), float32(faint), float32(faint)
		for c, x := range a[register] {
			y := b[register][c]
			ab, aa, bb = ab+x*y, aa+x*x, bb+y*y
		}
		v = append(v, 3*(1-ab/sqrt(aa*bb)))
	}
	return v
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
