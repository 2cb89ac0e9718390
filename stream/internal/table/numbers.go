package table

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

// mayBeGrouped matches a number whose comma could as well part the thousands.
var mayBeGrouped = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)

// A Column says where in a row a column is.
type Column struct {
	Index int    // from 0
	Name  string // from the header, or ""
}

// String names the column for a message.
func (c Column) String() string {
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Index+1)
	}
	return fmt.Sprintf("column %d (%.40q)", c.Index+1, c.Name)
}

// Numbers is a table of numbers that is being read.
type Numbers struct {
	Above   []Row    // the titles and headers
	Columns []Column // those of numbers
	Others  []Column // those of text, and those with a name alone
	Opening []Row    // the first rows of numbers: one or more

	rest  reader
	known [maxColumns]bool // by index: the column is among Columns or Others
	// The first number with a decimal point, and the first with a comma.
	withPoint, withComma string
	// No comma so far has been sure to mark decimals, and a number such as 950 has had none.
	allMayBeGrouped, hasHundreds bool
	commaLine                    int
}

// Open reads the start of a table of numbers, whose cells may also be parted by spaces. Titles, comments and
// a row of units are passed over. What is ambiguous, or is not a number among numbers, is refused with its line.
func Open(r io.Reader) (*Numbers, error) {
	text, sample, err := decode(r)
	separator := likeliestSeparator(sample, ";\t,| ")
	if err == nil && separator == ',' {
		separator, err = settleCommas(sample)
	}
	if err != nil {
		return nil, err
	}
	t := &Numbers{rest: newReader(text, separator), allMayBeGrouped: true}
	rows, err := t.rest.read(sampleRows)
	if err != nil {
		return nil, err
	}
	if rows, err = t.findLayout(rows, separator); err != nil {
		return nil, err
	}
	t.Opening, err = t.parse(rows)
	return t, err
}

// Each calls visit with every row of numbers, from the first, until either fails.
func (t *Numbers) Each(visit func(Row) error) error {
	for rows, more := t.Opening, true; more; {
		for _, row := range rows {
			if err := visit(row); err != nil {
				return err
			}
		}
		next, err := t.rest.read(1)
		if more = len(next) > 0; err == nil {
			rows, err = t.parse(next)
		}
		if err != nil {
			return err
		}
	}
	if t.withComma != "" && t.allMayBeGrouped && t.hasHundreds {
		return fmt.Errorf("line %d: the comma in %q could mark decimals or thousands; save the numbers without grouping", t.commaLine, t.withComma)
	}
	return nil
}

// parse leaves out the comments, and fills in the values.
func (t *Numbers) parse(rows []Row) ([]Row, error) {
	rows = slices.DeleteFunc(rows, func(row Row) bool { return isComment(row.Cells[0]) })
	for i := range rows {
		if err := t.parseRow(&rows[i]); err != nil {
			return nil, fmt.Errorf("line %d: %w", rows[i].Line, err)
		}
	}
	return rows, nil
}

func (t *Numbers) parseRow(row *Row) error {
	for i, cell := range row.Cells {
		if !t.known[i] && kindOf(cell) == number {
			return fmt.Errorf("column %d holds a number, but is empty in the rows above", i+1)
		}
	}
	row.Values = make([]float64, len(t.Columns))
	for i, column := range t.Columns {
		cell := row.Cell(column.Index)
		value, ok := ParseNumber(cell)
		switch {
		case cell == "":
			value = math.NaN()
		case !ok:
			return fmt.Errorf("%v holds %.40q, which is not a number in the form -1234.5", column, cell)
		case strings.Contains(cell, "."):
			t.withPoint = cmp.Or(t.withPoint, cell)
		case strings.Contains(cell, ","):
			t.withComma, t.commaLine = cmp.Or(t.withComma, cell), cmp.Or(t.commaLine, row.Line)
			t.allMayBeGrouped = t.allMayBeGrouped && mayBeGrouped.MatchString(cell)
		case math.Abs(value) >= 100:
			t.hasHundreds = true
		}
		row.Values[i] = value
	}
	if t.withPoint != "" && t.withComma != "" {
		return fmt.Errorf("the table has both %.40q and %.40q; use one decimal mark, and no grouping of thousands", t.withPoint, t.withComma)
	}
	return nil
}
