// Package table reads tables of numbers as people and spreadsheets really save them.
package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/text"
)

// maxColumns is the widest table that Scan accepts.
const maxColumns = 4096

const (
	maxLineBytes = 1 << 20
	// The table's shape is judged from this much of its start.
	sampleLines = 1000
	sampleBytes = 1 << 19
)

// Transpose is the advice for a table that is too wide.
const Transpose = "if the channels are in rows, transpose the table so that each is a column"

// ErrNoNumbers is in the error for a file that holds no row of numbers.
var ErrNoNumbers = errors.New("no rows of numbers")

// A Column says where in the file a column is.
type Column struct {
	Position int    // from 1
	Name     string // from the header, or ""
}

// String names the column for a message.
func (c Column) String() string {
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Position)
	}
	return fmt.Sprintf("column %d (%.40q)", c.Position, c.Name)
}

// A Row is one line of a table.
type Row struct {
	Line    int       // in the file, from 1
	Values  []float64 // one for each of Columns: finite, or NaN for an empty cell; reused for the next row
	Label   string    // the cell in the first of Others
	Columns []Column  // the columns of numbers, the same in every row
	Others  []Column  // the columns that hold text or nothing
	Above   []Row     // the titles and headers, with only their lines and cells

	cells []string // reused for the next row
}

// Cell returns the text in a column.
func (r Row) Cell(column Column) string { return cellAt(r.cells, column.Position-1) }

// Clone returns a row that stays valid after the next one is read.
func (r Row) Clone() Row {
	r.Values, r.cells = slices.Clone(r.Values), slices.Clone(r.cells)
	return r
}

// Scan calls visit with each row of a table of numbers, in any encoding that package text reads.
//
// Cells are parted by commas, semicolons, tabs, bars or spaces, and decimals by a point or a comma.
// Titles, comments, a row of units and empty rows are passed over. What is ambiguous, or is not a
// number among numbers, ends the reading with an error that names its line, as does an error from visit.
func Scan(r io.Reader, visit func(Row) error) error {
	lines := newLineReader(text.NewReader(r))
	sample := lines.sample()
	if err := lines.err(); err != nil {
		return err
	}
	s, err := findSeparator(sample)
	if lines.declared != 0 {
		s, err = lines.declared, nil
	}
	if err != nil {
		return err
	}
	shape, err := findLayout(sample, s)
	if err != nil {
		return err
	}
	parser := newRowParser(s, shape, visit)
	for _, l := range sample[shape.start:] {
		if err := parser.parse(l); err != nil {
			return err
		}
	}
	for l, ok := lines.next(); ok; l, ok = lines.next() {
		if err := parser.parse(l); err != nil {
			return err
		}
	}
	return lines.err()
}

type line struct {
	number  int
	text    string // less any comment mark
	comment bool
}

type lineReader struct {
	scanner  *bufio.Scanner
	count    int
	declared separator // by Excel's "sep=;" line
}

func newLineReader(r io.Reader) *lineReader {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLineBytes)
	return &lineReader{scanner: scanner}
}

// next returns the next line that is neither blank nor a Markdown fence.
func (r *lineReader) next() (line, bool) {
	for r.scanner.Scan() {
		r.count++
		typed := r.scanner.Text()
		switch trimmed := strings.TrimSpace(typed); {
		case trimmed == "", strings.HasPrefix(trimmed, "```"):
		case r.count == 1 && strings.HasPrefix(typed, "sep=") && len(typed) > 4 && strings.Contains(";,|\t", typed[4:5]):
			r.declared = separator(typed[4])
		default:
			return markComment(line{number: r.count, text: typed}), true
		}
	}
	return line{}, false
}

func markComment(l line) line {
	if mark := l.text[0]; mark == '#' || mark == '%' {
		end := strings.IndexAny(l.text+";", ";,|\t ")
		if l.comment = !spoiltNumber.MatchString(l.text[:end]); l.comment {
			l.text = l.text[1:]
		}
	}
	return l
}

func (r *lineReader) sample() []line {
	var lines []line
	for size := 0; len(lines) < sampleLines && size < sampleBytes; {
		l, ok := r.next()
		if !ok {
			break
		}
		lines = append(lines, l)
		size += len(l.text)
	}
	return lines
}

func (r *lineReader) err() error {
	if errors.Is(r.scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d MiB; %s", r.count+1, maxLineBytes>>20, Transpose)
	}
	return r.scanner.Err()
}

type rowParser struct {
	separator separator
	visit     func(Row) error
	row       Row
	cells     []string
	known     [maxColumns]bool // by index: the column is one of row.Columns or row.Others
	// The first number with a decimal point, and the first with a decimal comma.
	withPoint, withComma string
}

func newRowParser(s separator, shape layout, visit func(Row) error) *rowParser {
	p := &rowParser{separator: s, visit: visit}
	p.row = Row{Values: make([]float64, len(shape.columns)), Columns: shape.columns, Others: shape.others, Above: shape.above}
	for _, columns := range [][]Column{shape.columns, shape.others} {
		for _, column := range columns {
			p.known[min(column.Position, maxColumns)-1] = true
		}
	}
	return p
}

func (p *rowParser) parse(l line) error {
	p.cells = p.separator.split(p.cells[:0], l.text)
	if l.comment || len(p.cells) == 0 {
		return nil
	}
	p.row.Line, p.row.cells = l.number, p.cells
	if len(p.row.Others) > 0 {
		p.row.Label = cellAt(p.cells, p.row.Others[0].Position-1)
	}
	err := p.readValues()
	if err == nil {
		err = p.visit(p.row)
	}
	if err != nil {
		return fmt.Errorf("line %d: %w", l.number, err)
	}
	return nil
}

func (p *rowParser) readValues() error {
	for i, cell := range p.cells {
		if (i >= maxColumns || !p.known[i]) && isNumber(cell) {
			return fmt.Errorf("column %d holds a number, but is empty in the rows above", i+1)
		}
	}
	for i, column := range p.row.Columns {
		cell := cellAt(p.cells, column.Position-1)
		value, ok := ParseNumber(cell)
		switch {
		case cell == "":
			value = math.NaN()
		case !ok:
			return fmt.Errorf("%v holds %.40q, which is not a number in the form -1234.5", column, cell)
		case p.withPoint == "" && strings.Contains(cell, "."):
			p.withPoint = cell
		case p.withComma == "" && strings.Contains(cell, ","):
			p.withComma = cell
		}
		p.row.Values[i] = value
	}
	if p.withPoint != "" && p.withComma != "" {
		return fmt.Errorf("the table has both %.40q and %.40q; use one decimal mark, and no grouping of thousands", p.withPoint, p.withComma)
	}
	return nil
}
