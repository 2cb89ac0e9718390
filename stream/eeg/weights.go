package eeg

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/entrain/entrain/stream/internal/table"
)

const maxWeightsBytes = 1 << 20

// ReadWeights reads a spatial filter, one weight for each channel, from an NPY file or from one row or
// column of a table. The names are those beside or above the weights in a table, or nil.
func ReadWeights(path string) (weights []float64, names []string, err error) {
	f, err := table.FromFile(path, maxWeightsBytes, parseFilter)
	return f.weights, f.names, err
}

type filter struct {
	weights []float64
	names   []string
}

func parseFilter(content []byte) (f filter, err error) {
	if bytes.HasPrefix(content, []byte(npyMagic)) {
		f.weights, err = weightsFromArray(content)
	} else {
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
	numbers, err := table.Open(bytes.NewReader(content))
	if err != nil {
		return filter{}, err
	}
	first := numbers.Opening[0]
	across, down := filter{weights: first.Values}, filter{} // the first row, and the last column
	for _, column := range numbers.Columns {
		across.names = append(across.names, column.Name)
	}
	numbered := true // the first column only counts the rows
	err = numbers.Each(func(row table.Row) error {
		if i := slices.IndexFunc(row.Values, math.IsNaN); i >= 0 {
			return fmt.Errorf("line %d: %v is empty", row.Line, numbers.Columns[i])
		}
		numbered = numbered && row.Values[0] == first.Values[0]+float64(len(down.weights))
		if down.weights = append(down.weights, row.Values[len(row.Values)-1]); len(numbers.Others) > 0 {
			down.names = append(down.names, row.Cell(numbers.Others[0].Index))
		}
		return nil
	})
	switch rows, columns := len(down.weights), len(across.weights); {
	case err != nil:
		return filter{}, err
	case rows == 1 && (columns > 1 || isChannelName(across.names[0], nil)):
		return across, checkCellsBeside(numbers, across.names)
	case columns == 1, columns == 2 && numbered:
		return down, checkRowsAbove(numbers, down.names)
	default:
		return filter{}, fmt.Errorf("it has %d rows of %d numbers; the weights must be one row or one column", rows, columns)
	}
}
