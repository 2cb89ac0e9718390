package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/entrain/entrain/tracker/tempo"
)

// sameTempo is the field's usual tolerance, as a share.
const sameTempo = 0.04

// related reports whether two tempi are one pulse, counted at the same or another metrical level.
func related(a, b float64) bool {
	ratio := max(a, b) / min(a, b)
	return slices.ContainsFunc([]float64{1, 2, 3, 4}, func(level float64) bool {
		return math.Abs(ratio/level-1) <= sameTempo
	})
}

// groupRelated sorts estimates into groups, within each of which all the tempi are related.
func groupRelated(estimates []tempo.Estimate) [][]tempo.Estimate {
	var groups [][]tempo.Estimate
	for _, estimate := range estimates {
		i := slices.IndexFunc(groups, func(group []tempo.Estimate) bool {
			return !slices.ContainsFunc(group, func(member tempo.Estimate) bool { return !related(member.BPM, estimate.BPM) })
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], estimate)
	}
	return groups
}

// disagreement says which methods disagree, or returns "" if none do.
func disagreement(estimates []tempo.Estimate) string {
	groups := groupRelated(estimates)
	if len(groups) < 2 {
		return ""
	}
	var sides []string
	for _, group := range groups {
		var methods []string
		for _, member := range group {
			methods = append(methods, member.Method)
		}
		sides = append(sides, fmt.Sprintf("%.1f BPM (%s)", group[0].BPM, strings.Join(methods, ", ")))
	}
	return "the methods disagree: " + strings.Join(sides, " against ")
}
