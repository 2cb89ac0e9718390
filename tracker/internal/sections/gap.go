package sections

// What counts as its return, in dB below the passage before the break.
const (
	returnLevel = 11
	returnShare = 13 // of the sub-bass against the mids, which turning up the gain does not change

	// In case the gain was turned down in the break, a lower level will do if it comes as a jump and is
	// nearer the old balance.
	quietLevel, quietShare, quietJump = 24, 9, 15
)

// What tells a second hit from the tail of the first.
const (
	attackSeconds = 0.1
	soonestHit    = 0.2 // bars: nearly a beat
	longestHit    = 0.5 // bars, beyond which it is a held bass note
	newHitRise    = 4   // times the lowest power since the first hit
)

// A gap is a break in progress.
type gap struct {
	bar float64 // seconds

	// The power of the sub-bass, and its ratio to that of the mids, that count as its return.
	level, share           float64
	quietLevel, quietShare float64
	sudden                 float64 // a power far above the last bar's
	recentMid              float64
	gone                   float64 // a power of the mids that means the music has stopped

	lasted     float64 // bars since the bass left, stray hits aside
	promptFrom float64 // the least of those at which one hit on a bar's first beat is a drop
	hits       hits
}

// hits are the bass that has been heard lately in a break. Their times are in bars since it left.
type hits struct {
	first, last float64 // 0 if there is none
	lowest      float64 // power since the first
	repeated    bool
}

// newGap starts a break in which the bass has been out for some blocks at least. The levels of the passage
// before it are in dB.
func newGap(h *history, bar float64, blocks int, sub, mid float64) gap {
	g := gap{
		bar: bar, promptFrom: dropBars,
		level: powerOf(sub - returnLevel), share: powerOf(sub - mid - returnShare),
		quietLevel: powerOf(sub - quietLevel), quietShare: powerOf(sub - mid - quietShare),
		gone: powerOf(mid - musicGone),
	}
	for blocks < keptBlocks && h.ago(blocks).sub < g.level {
		blocks++
	}
	g.lasted = float64(blocks) * blockSeconds / bar
	g.update(h)
	return g
}

// update follows each block. It leaves out the newest, in which a return may have begun.
func (g *gap) update(h *history) {
	blocks := int(g.bar / blockSeconds)
	if g.recentMid = h.meanMid(1, blocks); g.hits.first == 0 {
		g.sudden = h.peak(1, blocks) * powerOf(quietJump)
	}
}

func (g *gap) stopped() bool { return g.recentMid < g.gone }

// next takes a frame, and returns the break's end, or Break while it lasts. One hit may be a stray, so a
// drop waits for a second, unless the first is on a bar's first beat.
func (g *gap) next(h *history, atBarStart bool) Section {
	g.lasted += frameSeconds / g.bar
	share := h.sub / max(h.mid, g.recentMid)
	returned := h.sub > g.level && share > g.share || h.sub > max(g.quietLevel, g.sudden) && share > g.quietShare
	g.hear(h.sub, returned)
	switch {
	case g.lasted*g.bar > longestBreak:
		return Resume
	case !returned:
	case g.hits.repeated && g.hits.first >= dropBars, !g.hits.repeated && atBarStart && g.lasted >= g.promptFrom:
		return Drop
	case g.hits.repeated && g.lasted-g.hits.first > resumedBars:
		return Resume
	case atBarStart: // this music has bass there, so the next is no surprise
		g.promptFrom = g.lasted + dropBars
	}
	return Break
}

func (g *gap) hear(sub float64, returned bool) {
	hits, strayAfter := &g.hits, breakBars
	if hits.first >= dropBars {
		strayAfter = strayBars
	}
	if g.lasted-hits.last > strayAfter {
		hits.first, hits.repeated = 0, false
	}
	if returned && hits.first == 0 {
		hits.first = g.lasted
	}
	age := g.lasted - hits.first
	if hits.lowest = min(hits.lowest, sub); age*g.bar < attackSeconds {
		hits.lowest = sub
	}
	if returned {
		hits.last = g.lasted
		hits.repeated = hits.repeated || age > longestHit || age > soonestHit && sub > newHitRise*hits.lowest
	}
}
