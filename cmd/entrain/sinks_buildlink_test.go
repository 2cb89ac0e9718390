//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailureToBuildEntrainLinkStopsOnlyCIAndPackages(t *testing.T) {
	for _, cause := range []string{"CXX=false", "CXX=no-such-compiler", "LINK_SOURCE=" + t.TempDir()} {
		for setting, stops := range map[string]bool{"CI=": false, "CI=true": true, "CROSS_LIBRARIES=build": true} {
			stale := filepath.Join(t.TempDir(), "entrain-link")
			if err := os.WriteFile(stale, nil, 0o600); err != nil {
				t.Fatal(err)
			}
			build := exec.CommandContext(t.Context(), "../../scripts/build-link", stale)
			build.Env = append(os.Environ(), "CI=", "LINK_SOURCE=", cause, setting)
			output, err := build.CombinedOutput()
			if _, gone := os.Stat(stale); (err != nil) != stops || gone == nil || !strings.Contains(string(output), "--link will not work") {
				t.Errorf("%s %s gave %v, left the old program (%t), and said %s", cause, setting, err, gone == nil, output)
			}
		}
	}
}
