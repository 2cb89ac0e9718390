package eeg

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/entrain/entrain/stream/internal/table"
)

const maxWeightsBytes = 1 << 20

// ReadWeights reads a spatial filter, one weight for each channel, from an NPY file or from one row or
// column of a table. The names are those beside or above the weights in a table, or nil.
func ReadWeights(path string) (weights []float64, names []string, err error) {
	f, err := fromFile(path, func(r io.Reader, _ int64) (filter, error) { return readFilter(r) })
	return f.weights, f.names, err
}

type filter struct {
	weights []float64
	names   []string
}

func readFilter(r io.Reader) (f filter, err error) {
	content, err := io.ReadAll(io.LimitReader(r, maxWeightsBytes+1))
	switch {
	case err != nil:
	case len(content) > maxWeightsBytes:
		err = fmt.Errorf("larger than the limit of %d MiB for weights", maxWeightsBytes>>20)
	case bytes.HasPrefix(content, []byte(npyMagic)):
		f.weights, err = weightsFromArray(content)
	default:
		f, err = filterFromTable(content)
	}
	if err != nil {
		return filter{}, err
	}
	if i := slices.IndexFunc(f.weights, func(w float64) bool { return !isUsable(w) }); i >= 0 {
		return filter{}, fmt.Errorf("weight %d is %g", i+1, f.weights[i])
	}
	if !slices.ContainsFunc(f.weights, func(w float64) bool { return w != 0 }) {
		return filter{}, errors.New("every weight is zero")
	}
	if slices.Contains(f.names, "") {
		f.names = nil
	}
	return f, nil
}

func weightsFromArray(content []byte) ([]float64, error) {
	a, err := openArray(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	if len(a.shape) > 1 {
		return nil, fmt.Errorf("the array's shape is %v; the weights must be one list", a.shape)
	}
	weights := make([]float64, a.count)
	for i := range weights {
		if weights[i], err = a.next(); err != nil {
			return nil, err
		}
	}
	return weights, nil
}

func filterFromTable(content []byte) (filter, error) {
	var across, down filter // the first row, and the last column
	var firstColumn []float64
	var first table.Row
	err := table.Scan(bytes.NewReader(content), func(row table.Row) error {
		if i := slices.IndexFunc(row.Values, math.IsNaN); i >= 0 {
			return fmt.Errorf("%v is empty", row.Columns[i])
		}
		if across.weights == nil {
			first = row.Clone()
			across.weights = first.Values
			for _, column := range row.Columns {
				across.names = append(across.names, column.Name)
			}
		}
		down.weights, down.names = append(down.weights, row.Values[len(row.Values)-1]), append(down.names, row.Label)
		firstColumn = append(firstColumn, row.Values[0])
		return nil
	})
	switch rows, columns := len(down.weights), len(across.weights); {
	case err != nil:
		return filter{}, err
	case rows == 1 && (columns > 1 || isChannelName(across.names[0], nil)):
		return across, checkCellsBeside(first, across.names)
	case columns == 1, columns == 2 && countsUp(firstColumn):
		return down, checkRowsAbove(first, down.names)
	default:
		return filter{}, fmt.Errorf("it has %d rows of %d numbers; the weights must be one row or one column", rows, columns)
	}
}

func countsUp(values []float64) bool {
	for i, x := range values {
		if x != values[0]+float64(i) {
			return false
		}
	}
	return true
}
