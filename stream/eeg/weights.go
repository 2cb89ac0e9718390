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
// column of a table. A column of channel names or numbers beside the weights is passed over.
func ReadWeights(path string) ([]float64, error) {
	return fromFile(path, func(r io.Reader, _ int64) ([]float64, error) { return readWeights(r) })
}

func readWeights(r io.Reader) ([]float64, error) {
	content, err := io.ReadAll(io.LimitReader(r, maxWeightsBytes+1))
	if err != nil {
		return nil, err
	}
	if len(content) > maxWeightsBytes {
		return nil, fmt.Errorf("larger than the limit of %d MiB for weights", maxWeightsBytes>>20)
	}
	parse := weightsFromTable
	if bytes.HasPrefix(content, []byte(npyMagic)) {
		parse = weightsFromArray
	}
	weights, err := parse(content)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(weights, func(w float64) bool { return !isUsable(w) }); i >= 0 {
		return nil, fmt.Errorf("weight %d is %g", i+1, weights[i])
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != 0 }) {
		return nil, errors.New("every weight is zero")
	}
	return weights, nil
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

func weightsFromTable(content []byte) ([]float64, error) {
	var first, last, firstRow []float64 // the first column, the last one, and the first row
	err := table.Scan(bytes.NewReader(content), func(row table.Row) error {
		if i := slices.IndexFunc(row.Values, math.IsNaN); i >= 0 {
			return fmt.Errorf("%v is empty", row.Columns[i])
		}
		if firstRow == nil {
			firstRow = slices.Clone(row.Values)
		}
		first, last = append(first, row.Values[0]), append(last, row.Values[len(row.Values)-1])
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case len(first) == 1:
		return firstRow, nil
	case len(firstRow) == 1, len(firstRow) == 2 && countsUp(first):
		return last, nil
	}
	return nil, fmt.Errorf("it has %d rows of %d numbers; the weights must be one row or one column", len(first), len(firstRow))
}

func countsUp(values []float64) bool {
	for i, x := range values {
		if x != values[0]+float64(i) {
			return false
		}
	}
	return true
}
