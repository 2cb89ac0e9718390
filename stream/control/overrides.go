package control

import (
	"fmt"
	"math"

	"github.com/entrain/entrain/tracker"
)

// Overrides names each manual correction that is in force, for the monitors.
func Overrides(line tracker.Timeline) (names []string) {
	o := line.Overrides
	switch factor := o.TempoFactor; {
	case factor == 0.5:
		names = append(names, "halved")
	case factor == 2:
		names = append(names, "doubled")
	case factor > 0 && factor != 1:
		names = append(names, fmt.Sprintf("tempo ×%.3g", factor))
	}
	if ms := math.Round(1000 * o.Nudge); ms != 0 {
		names = append(names, fmt.Sprintf("nudged %+.0f ms", ms))
	}
	if line.Held {
		names = append(names, "tempo held")
	}
	if o.Tapped {
		names = append(names, "tapped")
	}
	if o.PhraseMarked {
		names = append(names, "phrase marked")
	} else if o.BarMarked {
		names = append(names, "bar marked")
	}
	return names
}
