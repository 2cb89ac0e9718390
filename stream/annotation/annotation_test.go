package annotation_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/tracker/accuracy"
)

func ExampleRead() {
	beats, err := annotation.Read("testdata/song.beats")
	if err != nil {
		panic(err)
	}
	for _, beat := range beats {
		fmt.Println(beat.T, beat.BeatInBar)
	}
	// Output:
	// 0.52 4
	// 1.01 1
	// 1.5 2
}

func read(t *testing.T, content string) ([]accuracy.Beat, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "song.beats")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return annotation.Read(path)
}

func TestBeatsAsUsersSaveThem(t *testing.T) {
	want := []accuracy.Beat{{T: 0.5}, {T: 1.25, BeatInBar: 1}, {T: 2, BeatInBar: 2}}
	for _, content := range []string{
		"0.5\n1.25 1\n2 2\n",
		"\ufeffMy song\r\n\r\ntime;beat\r\n0,5;\r\n1,25;1\r\n;\r\n2;2\r\n",
		"0.5,0\n1.25,1.0\n2.0,2.0",
	} {
		if got, err := read(t, content); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gave %v, %v", content, got, err)
		}
	}
}

func TestWhatCannotBeBeatsIsNamed(t *testing.T) {
	for content, want := range map[string]string{
		"":                      "the file is empty",
		"1.5\n1.25\n":           "line 2: 1.25 s comes after 1.5 s",
		"0.5 1\n1.0 1.5\n":      "line 2: 1.5 is no place in a bar",
		"0.5,1\n,2\n1.5,3\n":    "line 2: the beat has no time",
		"500\n1000\n1500\n":     "must be in seconds",
		"0.5\n1.0\nsoon\n2.0\n": `line 3: column 1 holds "soon"`,
	} {
		if got, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "song.beats") {
			t.Errorf("%q gave %v, %v; want %q", content, got, err, want)
		}
	}
}
