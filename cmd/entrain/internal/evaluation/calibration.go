package evaluation

import (
	"fmt"
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/accuracy"
)

const confidenceBins = 10

type bin struct{ beats, right, confidenceSum float64 }

// Calibration tabulates, for each tracker, the share of its beats that are right at each
// confidence, over all annotated recordings. Beats in the first 5 s count too, except in a joined stream.
func Calibration(results []Result) Table {
	var trackers []string
	for _, r := range results {
		if !slices.Contains(trackers, r.tracker) {
			trackers = append(trackers, r.tracker)
		}
	}
	table := Table{columns: []column{
		{"tracker", "tracker"}, {"confidence", "confidence_range"}, {"beats", "beats"},
		{"mean confidence (%)", "mean_confidence"}, {"right (%)", "right"},
	}}
	for _, name := range trackers {
		var bins [confidenceBins]bin
		for _, r := range results {
			for _, c := range r.clips {
				if r.tracker == name && c.truth != nil {
					c.sortInto(&bins)
				}
			}
		}
		for i, b := range bins {
			if b.beats > 0 {
				span := fmt.Sprintf("%.1f to %.1f", float64(i)/confidenceBins, float64(i+1)/confidenceBins)
				table.rows = append(table.rows, []any{name, span, int(b.beats), 100 * b.confidenceSum / b.beats, 100 * b.right / b.beats})
			}
		}
	}
	return table
}

func (c clipResult) sortInto(bins *[confidenceBins]bin) {
	var truth, found []float64
	for _, b := range c.truth {
		truth = append(truth, b.T)
	}
	for _, b := range c.found {
		found = append(found, b.T)
	}
	for i, hit := range accuracy.Hits(truth, found) {
		confidence := c.found[i].confidence
		// Annotations often stop before the music does, and a beat outside them cannot be judged.
		if math.IsNaN(confidence) || found[i] < truth[0]-accuracy.Window || found[i] > truth[len(truth)-1]+accuracy.Window {
			continue
		}
		b := &bins[int(min(max(confidence*confidenceBins, 0), confidenceBins-1))]
		b.beats++
		b.confidenceSum += confidence
		if hit {
			b.right++
		}
	}
}
