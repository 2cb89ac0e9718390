// Command measure prints the accuracy tables of docs/onsets.md and docs/tempo.md, by running the entrain
// program on folders of annotated music.
//
//	go run ./cmd/internal/measure onsets bin/entrain FOLDER...
//	go run ./cmd/internal/measure tempo bin/entrain FOLDER...
//	go run ./cmd/internal/measure oscillator bin/entrain FOLDER...    (or any one method)
//	go run ./cmd/internal/measure loops FOLDER...
//	go run ./cmd/internal/measure steady
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/tempo"
)

func main() {
	t, err := measure(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "measure:", err)
		os.Exit(1)
	}
	fmt.Print(t.markdown())
}

func measure(args []string) (table, error) {
	switch {
	case slices.Equal(args, []string{"steady"}):
		return steadyTable()
	case len(args) > 1 && args[0] == "loops":
		return loopTable(args[1:])
	case len(args) < 3:
	case args[0] == "onsets":
		return program(args[1]).onsetTable(args[2:])
	case args[0] == "tempo":
		return program(args[1]).tempoTable(tempo.Methods(), args[2:])
	case slices.Contains(tempo.Methods(), args[0]):
		return program(args[1]).tempoTable(args[:1], args[2:])
	}
	return nil, errors.New("usage: measure onsets|tempo|METHOD ENTRAIN FOLDER..., measure loops FOLDER..., or measure steady")
}

// A program is the path of entrain.
type program string

func (p program) output(args ...string) ([]byte, error) {
	cmd := exec.Command(string(p), args...)
	cmd.Stderr = os.Stderr
	return cmd.Output()
}

// A table is a row of headings, and then rows of cells.
type table [][]string

func newTable(heading string, rowNames []string) table {
	t := table{{heading}}
	for _, name := range rowNames {
		t = append(t, []string{"`" + name + "`"})
	}
	return t
}

func (t table) addColumn(heading, format string, values []float64) {
	t[0] = append(t[0], heading)
	for i, value := range values {
		t[i+1] = append(t[i+1], fmt.Sprintf(format, value))
	}
}

func (t table) markdown() string {
	var text strings.Builder
	for _, row := range slices.Insert(slices.Clone(t), 1, slices.Repeat([]string{"---"}, len(t[0]))) {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
	}
	return text.String()
}

// A scorer gives a recording some scores from 0 to 1.
type scorer func(audio string, truth []accuracy.Beat) ([]float64, error)

// meanPercent scores each recording of a folder that has a file with that ending beside it. One
// failure ends it, since a mean over part of a set could be taken for the whole set's.
func meanPercent(folder, ending string, score scorer) (means []float64, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	count := 0.0
	for _, entry := range entries {
		audio, kind := filepath.Join(folder, entry.Name()), filepath.Ext(entry.Name())
		annotations := strings.TrimSuffix(audio, kind) + ending
		if _, err := os.Stat(annotations); err != nil || !slices.Contains([]string{".wav", ".flac", ".ogg", ".opus", ".mp3"}, kind) {
			continue
		}
		truth, err := annotation.Read(annotations)
		if err != nil {
			return nil, err
		}
		scores, err := score(audio, truth)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", audio, err)
		}
		if count++; means == nil {
			means = make([]float64, len(scores))
		}
		for i, value := range scores {
			means[i] += (100*value - means[i]) / count
		}
	}
	if count == 0 {
		return nil, fmt.Errorf("%s: holds no WAV, FLAC, Ogg or MP3 with a %s file beside it", folder, ending)
	}
	return means, nil
}
