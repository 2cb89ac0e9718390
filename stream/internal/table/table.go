// Package table reads tables as people and spreadsheets save them, through encoding/csv.
package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

const (
	maxColumns  = 4096
	maxRowBytes = 1 << 20
	// A table's shape is judged from this much of its start.
	sampleRows  = 512
	sampleBytes = 1 << 18
)

// Transpose is the advice for a table that is too wide.
const Transpose = "if the channels are in rows, transpose the table so that each is a column"

var errNotText = errors.New("is not UTF-8 text; save it as UTF-8 (a workbook, an .npz archive or a MATLAB file as CSV)")

// A Row is a row of a table that is not empty.
type Row struct {
	Line   int       // in the file, from 1
	Cells  []string  // trimmed, less any empty ones at the end
	Values []float64 // in a table of Numbers, one for each of its Columns: finite, or NaN for an empty cell
}

// Cell returns the text in a column, counted from 0.
func (r Row) Cell(index int) string {
	if index < len(r.Cells) {
		return r.Cells[index]
	}
	return ""
}

// FromFile parses a file of up to maxBytes, and puts its path before any error.
func FromFile[T any](path string, maxBytes int64, parse func(content []byte) (T, error)) (result T, err error) {
	var content []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		content, err = io.ReadAll(io.LimitReader(file, maxBytes+1))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if int64(len(content)) > maxBytes {
		err = fmt.Errorf("larger than the limit of %d MiB", maxBytes>>20)
	} else {
		result, err = parse(content)
	}
	if err != nil {
		return result, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// Text returns all the rows of a table whose cells are parted by semicolons, tabs, commas or bars.
func Text(content []byte) ([]Row, error) {
	text, sample, err := decode(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	return newReader(text, likeliestSeparator(sample, ";\t,|")).read(math.MaxInt)
}

// decode returns the text of r, and a copy of its first lines.
func decode(r io.Reader) (text io.Reader, sample string, err error) {
	buffered := bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(unicode.UTF8.NewDecoder())), sampleBytes)
	start, err := buffered.Peek(sampleBytes)
	text, sample = buffered, string(start)
	if !strings.Contains(sample, "\n") { // encoding/csv does not end a line at "\r" alone
		text, sample = replace(text, '\r', '\n'), strings.ReplaceAll(sample, "\r", "\n")
	}
	if errors.Is(err, io.EOF) {
		return text, sample, nil
	}
	return text, sample[:strings.LastIndexByte(sample, '\n')+1], err
}

func replace(text io.Reader, from, to rune) io.Reader {
	return transform.NewReader(text, runes.Map(func(r rune) rune {
		if r == from {
			return to
		}
		return r
	}))
}

type reader struct {
	records *csv.Reader
	room    *io.LimitedReader // what is left for the row being read
}

func newReader(text io.Reader, separator rune) reader {
	if separator == ' ' {
		text = replace(text, '\t', ' ')
	}
	// With a last line end, a quotation mark that is never closed always shows in its cell.
	room := &io.LimitedReader{R: io.MultiReader(text, strings.NewReader("\n"))}
	records := csv.NewReader(room)
	records.Comma, records.FieldsPerRecord = separator, -1
	records.LazyQuotes, records.TrimLeadingSpace = true, separator != '\t'
	return reader{records, room}
}

// read returns the next rows, up to a count or the end. Excel's "sep=" line and Markdown fences are no rows.
func (r reader) read(count int) (rows []Row, err error) {
	for len(rows) < count {
		r.room.N = maxRowBytes
		cells, err := r.records.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, err
		}
		line, _ := r.records.FieldPos(0)
		if cells, err = tidy(cells); err != nil {
			return rows, fmt.Errorf("line %d %w", line, err)
		} else if r.room.N == 0 {
			return rows, fmt.Errorf("line %d is longer than the limit of %d MiB; %s", line, maxRowBytes>>20, Transpose)
		} else if len(cells) > maxColumns {
			return rows, fmt.Errorf("line %d has more than the limit of %d columns; %s", line, maxColumns, Transpose)
		}
		if len(cells) > 0 && cells[0] != "sep=" && !strings.HasPrefix(cells[0], "```") {
			rows = append(rows, Row{Line: line, Cells: cells})
		}
	}
	return rows, nil
}

func tidy(cells []string) ([]string, error) {
	used := 0
	for i, cell := range cells {
		switch {
		case !strings.ContainsFunc(cell, func(r rune) bool { return r < ' ' || r > '~' }): // as nearly all are
		case strings.Contains(cell, "\x00"), strings.Contains(cell, "\uFFFD"):
			return nil, errNotText
		case strings.HasSuffix(cell, "\n"), strings.Contains(cell, "\n") && strings.Contains(cell, `"`):
			return nil, errors.New("has a cell that begins with a quotation mark, but does not end with one")
		}
		if cells[i] = strings.TrimSpace(cell); cells[i] != "" {
			used = i + 1
		}
	}
	return cells[:used], nil
}
