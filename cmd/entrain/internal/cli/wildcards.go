package cli

import (
	"os"
	"path/filepath"
	"strings"
)

// expandWildcards matches * and ? in the last element of each path as Windows does: in any letter
// case, and with brackets standing for themselves. A path that matches nothing is kept.
func expandWildcards(paths []string) []string {
	var expanded []string
	for _, path := range paths {
		folder, pattern := filepath.Split(path)
		before := len(expanded)
		if strings.ContainsAny(pattern, "*?") {
			pattern = strings.ToLower(strings.ReplaceAll(pattern, "[", "[[]"))
			children, _ := os.ReadDir(folder + ".") // the failure is reported when the path is opened
			for _, child := range children {
				if matches, _ := filepath.Match(pattern, strings.ToLower(child.Name())); matches {
					expanded = append(expanded, folder+child.Name())
				}
			}
		}
		if len(expanded) == before {
			expanded = append(expanded, path)
		}
	}
	return expanded
}
