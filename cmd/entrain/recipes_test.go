//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheTaggingRecipeKeepsExistingTags(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/recipes.md")
	if err != nil {
		t.Fatal(err)
	}
	_, recipe, _ := strings.Cut(string(page), "## Tempo tags")
	_, recipe, _ = strings.Cut(recipe, "```sh\n")
	recipe, _, _ = strings.Cut(recipe, "```")

	home := t.TempDir()
	sh := func(script string, args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-ec", script, "sh"}, args...)...)
		cmd.Dir, cmd.Env = home, append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME="+home)
		got := finish(t, cmd)
		if got.status != 0 {
			t.Fatalf("%s: %+v", script, got)
		}
		return strings.TrimSpace(got.stdout)
	}
	song := saveHouseIn(t, home, "house.wav", 124, 30)
	files := []struct{ name, before, after string }{
		{"tagged.mp3", "62", "62"}, {"tagged.flac", "123.5", "123.5"}, {"zero.flac", "0", "124"}, {`it's "$new"?.mp3`, "", "124"},
	}
	for _, f := range files {
		sh(`mkdir -p crate; ffmpeg -nostdin -v error -i "$1" -metadata BPM="$3" "$2"`, song, filepath.Join("crate", f.name), f.before)
	}
	sh(`self=$1 flag=$2; entrain() { "$self" "$flag" "$@"; }; `+recipe, entrain(t).Args...)
	for _, f := range files {
		if got := sh(`kid3-cli -c "get BPM" "$1"`, filepath.Join("crate", f.name)); got != f.after {
			t.Errorf("%s has the BPM tag %q, want %q", f.name, got, f.after)
		}
	}
}
