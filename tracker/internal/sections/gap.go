package sections

// What counts as its return, in dB below the passage before the break.
const (
	returnLevel = 11
	returnShare = 13 // of the sub-bass against the mids, which turning up the gain does not change

	// In case the gain was turned down in the break, a lower level will do if it comes as a jump and is
	// nearer the old balance.
	quietLevel, quietShare, quietJump = 24, 9, 15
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

	lasted    float64 // seconds since the break was announced
	sinceBass float64 // seconds
	resumed   float64 // seconds since the bass came back too early for a drop, or 0
}

// newGap starts a break in which the bass has been out for some blocks at least. The levels of the passage
// before it are in dB.
func newGap(h *history, bar float64, blocks int, sub, mid float64) gap {
	g := gap{
		bar:   bar,
		level: powerOf(sub - returnLevel), share: powerOf(sub - mid - returnShare),
		quietLevel: powerOf(sub - quietLevel), quietShare: powerOf(sub - mid - quietShare),
		gone: powerOf(mid - musicGone),
	}
	for blocks < keptBlocks && h.ago(blocks).sub < g.level {
		blocks++
	}
	g.sinceBass = float64(blocks) * blockSeconds
	g.update(h)
	return g
}

// update follows each block. It leaves out the newest, in which a return may have begun.
func (g *gap) update(h *history) {
	blocks := int(g.bar / blockSeconds)
	g.sudden, g.recentMid = h.peak(1, blocks)*powerOf(quietJump), h.meanMid(1, blocks)
}

func (g *gap) stopped() bool { return g.recentMid < g.gone }

// next takes a frame, and returns the break's end, or Break while it lasts.
func (g *gap) next(h *history) Section {
	g.lasted, g.sinceBass = g.lasted+frameSeconds, g.sinceBass+frameSeconds
	if g.resumed > 0 {
		g.resumed += frameSeconds
	}
	share := h.sub / max(h.mid, g.recentMid)
	returned := h.sub > g.level && share > g.share || h.sub > max(g.quietLevel, g.sudden) && share > g.quietShare
	switch {
	case returned && g.sinceBass >= dropBars*g.bar:
		return Drop
	case returned && g.resumed > resumedBars*g.bar, g.lasted > longestBreak:
		return Resume
	case returned:
		g.sinceBass, g.resumed = 0, max(g.resumed, frameSeconds)
	case g.sinceBass > breakBars*g.bar:
		g.resumed = 0
	}
	return Break
}
