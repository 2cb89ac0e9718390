//go:build wasip1

package main

import (
	"strings"

	"github.com/entrain/entrain/tracker/grid"
)

var (
	analyzer *grid.Analyzer
	found    grid.Grid
)

// startGrid gives what is wrong with the settings, if anything is.
//
//go:wasmexport startGrid
func startGrid(rate, channels float64) int32 {
	var err error
	analyzer, err = grid.NewAnalyzer(int(rate), int(channels), config)
	return giveProblem(err)
}

//go:wasmexport analyze
func analyze(length int32) { analyzer.Process(samples[:length]) }

// finishGrid gives why there is no grid, if there is none.
//
//go:wasmexport finishGrid
func finishGrid() int32 {
	var err error
	found, err = analyzer.Grid()
	return giveProblem(err)
}

// exportGrid takes "format=path" as text, and gives the file's content, or a problem with its length negated.
//
//go:wasmexport exportGrid
func exportGrid() int32 {
	format, path, _ := strings.Cut(string(text), "=")
	content, err := grid.Export(format, grid.Recording{Path: path, Grid: found})
	if err != nil {
		return -giveProblem(err)
	}
	text = content
	return int32(len(text))
}
