package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Recording is a grid, and the file that it belongs to.
type Recording struct {
	// Path is "file" in json, where it may be empty, and the location in rekordbox, where it should be absolute.
	Path string
	Grid Grid
}

type format struct {
	name, extension string
	several         bool // one file can hold several recordings
	write           func([]Recording) []byte
}

var formats = []format{
	{"beats", ".beats", false, lineForEachBeat("%.3[1]f\t%[2]d\n")},
	{"times", ".txt", false, lineForEachBeat("%.3[1]f\n")},
	{"json", ".json", true, writeJSON},
	{"audacity", ".labels.txt", false, lineForEachBeat("%.3[1]f\t%.3[1]f\t%[2]d\n")},
	{"midi", ".mid", false, writeMIDI},
	{"rekordbox", ".xml", true, writeRekordbox},
}

// Formats lists the names of the formats that Export writes.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// Extension returns how the name of a file in a format ends, such as ".mid", or "" if there is no such format.
func Extension(name string) string {
	if i := slices.Index(Formats(), name); i >= 0 {
		return formats[i].extension
	}
	return ""
}

// Export returns the content of a file in a format. json and rekordbox take any number of recordings, and the others one.
func Export(name string, recordings ...Recording) ([]byte, error) {
	i := slices.Index(Formats(), name)
	switch {
	case i < 0:
		return nil, fmt.Errorf("the format %q is not one of %s", name, strings.Join(Formats(), ", "))
	case !formats[i].several && len(recordings) != 1:
		return nil, fmt.Errorf("the format %s holds one recording, not %d", name, len(recordings))
	case slices.ContainsFunc(recordings, func(r Recording) bool { return len(r.Grid.Beats) == 0 }):
		return nil, &NoGridError{"there are no beats to export"}
	}
	return formats[i].write(recordings), nil
}

// lineForEachBeat takes a layout for the beat's time and its place in the bar.
func lineForEachBeat(layout string) func([]Recording) []byte {
	return func(recordings []Recording) (text []byte) {
		for _, b := range recordings[0].Grid.Beats {
			text = fmt.Appendf(text, layout, b.T, b.BeatInBar)
		}
		return text
	}
}

// writeJSON writes a line for each recording. encoding/json would double the size that this package adds to WebAssembly.
func writeJSON(recordings []Recording) (text []byte) {
	for _, r := range recordings {
		g := r.Grid
		stretches, beats := make([]string, len(g.Stretches)), make([]string, len(g.Beats))
		for i, s := range g.Stretches {
			stretches[i] = fmt.Sprintf(`{"start":%s,"end":%s,"first_beat":%d,"beats":%d,"bpm":%s,"constant":%t}`,
				decimal(s.Start, 6), decimal(s.End, 6), s.FirstBeat, s.Beats, decimal(s.BPM, 6), s.Constant)
		}
		for i, b := range g.Beats {
			beats[i] = fmt.Sprintf(`{"t":%s,"bpm":%s,"confidence":%s,"beat_in_bar":%d,"beats_per_bar":%d}`,
				decimal(b.T, 6), decimal(b.BPM, 3), decimal(b.Confidence, 3), b.BeatInBar, b.BeatsPerBar)
		}
		text = fmt.Appendf(text, `{"file":%s,"bpm":%s,"constant":%t,"confidence":%s,"seconds":%s,"stretches":[%s],"beats":[%s]}`+"\n",
			quoteJSON(r.Path), decimal(g.BPM, 3), g.Constant, decimal(g.Confidence, 3), decimal(g.Seconds, 6), strings.Join(stretches, ","), strings.Join(beats, ","))
	}
	return text
}

// decimal rounds to some places, and leaves out the zeros at the end.
func decimal(x float64, places int) string {
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', places, 64), "0"), ".")
}

func quoteJSON(s string) string {
	quoted := []byte{'"'}
	for _, r := range s {
		if r < ' ' || r == '"' || r == '\\' {
			quoted = fmt.Appendf(quoted, `\u%04x`, r)
		} else {
			quoted = append(quoted, string(r)...)
		}
	}
	return string(quoted) + `"`
}
