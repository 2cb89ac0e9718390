package cli

import (
	"os"
	"slices"
	"testing"
)

func TestWildcardsMatchAsOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.mp3", "B.MP3", "[live] c.wav", "l c.wav"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := expandWildcards([]string{"*.mp3", "./[live]*", "*.ogg", "-"})
	if want := []string{"B.MP3", "a.mp3", "./[live] c.wav", "*.ogg", "-"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
