// Measure prints the accuracy tables of docs/onsets.md and docs/tempo.md, from folders of annotated
// music. It is for the project's maintainers, and is not installed.
//
//	go run ./cmd/entrain/internal/measure onsets FOLDER...
//	go run ./cmd/entrain/internal/measure tempo FOLDER...
//	go run ./cmd/entrain/internal/measure oscillator FOLDER...    (or any one method)
//	go run ./cmd/entrain/internal/measure steady
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/tracker/tempo"
)

func main() {
	err := cli.Interruptibly(func(ctx context.Context) error { return measure(ctx, os.Stdout, os.Args[1:]) })
	os.Exit(cli.Report(os.Stderr, err))
}

func measure(ctx context.Context, w io.Writer, args []string) (err error) {
	var t table
	switch {
	case slices.Equal(args, []string{"steady"}):
		t, err = steadyTable(ctx)
	case len(args) > 1 && args[0] == "onsets":
		t, err = onsetTable(ctx, args[1:])
	case len(args) > 1 && args[0] == "tempo":
		t, err = tempoTable(ctx, tempo.Methods(), args[1:])
	case len(args) > 1 && slices.Contains(tempo.Methods(), args[0]):
		t, err = tempoTable(ctx, args[:1], args[1:])
	default:
		return cli.Usagef("usage: measure onsets|tempo|METHOD FOLDER..., or measure steady")
	}
	if err == nil {
		_, err = io.WriteString(w, t.markdown())
	}
	return err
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

// A scorer gives a recording some scores from 0 to 1, given the path of its annotations.
type scorer func(ctx context.Context, audio, annotations string) ([]float64, error)

// meanPercent scores each recording of a folder that has a file with that ending beside it. One
// failure ends it, since a mean over part of a set could be taken for the whole set's.
func meanPercent(ctx context.Context, folder, ending string, score scorer) ([]float64, error) {
	annotationsOf := func(audio string) string { return strings.TrimSuffix(audio, filepath.Ext(audio)) + ending }
	entries := slices.DeleteFunc(recording.Find([]string{folder}), func(entry recording.Entry) bool {
		_, err := os.Stat(annotationsOf(entry.Path))
		return err != nil
	})
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s: holds no recording with a %s file beside it", folder, ending)
	}
	type outcome struct {
		scores []float64
		err    error
	}
	var means []float64
	err := recording.Each(ctx, entries, func(ctx context.Context, entry recording.Entry) outcome {
		scores, err := score(ctx, entry.Path, annotationsOf(entry.Path))
		return outcome{scores, err}
	}, func(o outcome) error {
		if means == nil {
			means = make([]float64, len(o.scores))
		}
		for i, value := range o.scores {
			means[i] += 100 * value / float64(len(entries))
		}
		return o.err
	})
	return means, err
}
