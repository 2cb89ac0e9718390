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

func TestEveryWayOfCountingGivesTheSamePlaces(t *testing.T) {
	// The verbs are the time, the end of a label, the place from 1 and from 0, the bar, and the row's number.
	for form, hasPlaces := range map[string]bool{
		"%[1]g %[3]d": true, "%[1]g\t%[4]d": true, "%[1]g,%[4]d.0": true,
		"%[1]f\t%[1]f\t%[3]d": true, "%[1]f\t%[2]f\t%[4]d": true, "%[1]f\t%[1]f\t%[5]d.%[3]d\n\\\t100.0\t2000.0": true,
		"%[1]g,%[5]d.%[3]d": true, "%[1]g,\"%[5]d.%[4]d\"": true, "%[1]g;%[5]d.%[3]d00": true, "%[1]g %[5]d:%[3]d": true, "%[1]g\t%[5]d.%[3]d.1": true,
		"%[1]g %[3]d %[5]d": true, "%[1]g %[5]d %[3]d": true, "%[6]d,%[1]g,%[3]d": true,
		"%[1]f\t%[1]f\t": false, "%[1]f\t%[2]f\tbeat": false, "%[1]g %[6]d": false, "%[6]d,%.2[1]f": false,
	} {
		var content strings.Builder
		var want []accuracy.Beat
		for n := range 24 {
			beat, place := accuracy.Beat{T: 0.25 + float64(n)/2}, (n+2)%4
			fmt.Fprintf(&content, form+"\n", beat.T, beat.T+0.5, place+1, place, (n+2)/4+1, n)
			if hasPlaces {
				beat.BeatInBar = place + 1
			}
			want = append(want, beat)
		}
		if got, err := read(t, content.String()); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gave %v, %v", form, got, err)
		}
	}
}

func TestZeroAmongPlacesFromOneIsUnknown(t *testing.T) {
	places := []int{0, 0, 1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 1, 2}
	var content strings.Builder
	for n, place := range places {
		fmt.Fprintln(&content, float64(n)/2, place)
	}
	got, err := read(t, content.String())
	if err != nil || !slices.EqualFunc(got, places, func(beat accuracy.Beat, place int) bool { return beat.BeatInBar == place }) {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"0.5 3\n1 0\n1.5 1\n", "0.5\t0.5\t1.4\n\\\t1\t2\n1\t1\t2.1\n2\t2\t2.2\n", ",time\n0,0.5\n1,1\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		beats, err := read(t, content)
		if err == nil && len(beats) == 0 {
			t.Error("neither a beat nor an error")
		}
		for i, beat := range beats {
			if beat.BeatInBar < 0 || !(beat.T >= beats[max(i-1, 0)].T) {
				t.Errorf("beat %d of %v", i, beats)
			}
		}
	})
}

func TestWhatCannotBeBeatsIsNamed(t *testing.T) {
	for content, want := range map[string]string{
		"":                        "the file is empty",
		"1.5\n1.25\n":             "line 2: 1.25 s comes after 1.5 s",
		"0.5 1\n2.0 1.5\n":        "line 2: 1.5 is not a place in a bar",
		"0.5x\n1.0\n1.5\n":        `line 1: column 1 holds "0.5x"`,
		"0.5 one\n1.0 2\n1.5 3\n": `line 1: column 2 holds "one"`,
		"0.5,1\n,2\n1.5,3\n":      "line 2: the beat has no time",
		"500\n1000\n1500\n":       "must be in seconds",
		"0.5\n1.0\nsoon\n2.0\n":   `line 3: column 1 holds "soon"`,
	} {
		if got, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "song.beats") {
			t.Errorf("%q gave %v, %v; want %q", content, got, err, want)
		}
	}
}
