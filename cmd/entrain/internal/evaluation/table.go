package evaluation

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
)

// A Table is results that are ready to print.
type Table struct {
	columns []column
	rows    [][]any // strings, ints and float64s; "" and NaN are empty cells
}

type column struct{ heading, key string }

// Scores tabulates the mean of each result, after its recordings' own scores if each is set.
func Scores(results []Result, each bool) Table {
	table := Table{columns: []column{{"set", "set"}, {"tracker", "tracker"}, {"file", "file"}, {"clips", "clips"}}}
	for _, m := range measures {
		table.columns = append(table.columns, column{m.heading, m.key})
	}
	for _, r := range results {
		add := func(file string, clips []clipResult) {
			row := []any{setName(r.folder, results), r.tracker, file, len(clips)}
			for _, m := range measures {
				row = append(row, m.of(clips))
			}
			table.rows = append(table.rows, row)
		}
		for i, c := range r.clips {
			if each {
				add(filepath.Base(c.path), r.clips[i:i+1])
			}
		}
		add("", r.clips)
	}
	return table
}

// setName is a folder's last name, unless another folder has that too.
func setName(folder string, results []Result) string {
	name := filepath.Base(folder)
	if slices.ContainsFunc(results, func(r Result) bool { return r.folder != folder && filepath.Base(r.folder) == name }) {
		return folder
	}
	return name
}

// Empty reports whether the table has no rows.
func (t Table) Empty() bool { return len(t.rows) == 0 }

// markup keeps a file's name from being read as Markdown or HTML.
var markup = strings.NewReplacer("|", `\|`, "<", `\<`, "[", `\[`, "`", "\\`", "*", `\*`, `\`, `\\`)

func cellText(cell any) string {
	switch value := cell.(type) {
	case string:
		return cli.Printable(markup.Replace(value))
	case float64:
		if math.IsNaN(value) {
			return ""
		}
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprint(cell)
}

// WriteText prints an aligned Markdown table, less any column that is empty throughout.
func (t Table) WriteText(w io.Writer) error {
	lines := make([]string, 2+len(t.rows))
	for c, col := range t.columns {
		cells, width := []string{col.heading, ""}, 0
		for _, row := range t.rows {
			cells = append(cells, cellText(row[c]))
			width = max(width, utf8.RuneCountInString(cells[len(cells)-1]))
		}
		if width == 0 {
			continue
		}
		width = max(width, len(col.heading))
		cells[1] = strings.Repeat("-", width-1) + ":"
		if _, isText := t.rows[0][c].(string); isText {
			cells[1], width = strings.Repeat("-", width), -width // a negative width pads on the right
		}
		for i, cell := range cells {
			lines[i] += fmt.Sprintf("| %*s ", width, cell)
		}
	}
	_, err := io.WriteString(w, strings.Join(lines, "|\n")+"|\n")
	return err
}

// WriteJSON prints one object a row, less its empty cells.
func (t Table) WriteJSON(w io.Writer) error {
	for _, row := range t.rows {
		var members []string
		for c, cell := range row {
			if cellText(cell) == "" {
				continue
			}
			if x, ok := cell.(float64); ok {
				cell = math.Round(100*x) / 100
			}
			value, err := json.Marshal(cell)
			if err != nil {
				return err
			}
			members = append(members, fmt.Sprintf("%q:%s", t.columns[c].key, value))
			if name, ok := cell.(string); ok && cli.BytesIfNotUTF8(name) != nil {
				members = append(members, fmt.Sprintf(`"%s_base64":"%s"`, t.columns[c].key, base64.StdEncoding.EncodeToString([]byte(name))))
			}
		}
		if _, err := fmt.Fprintf(w, "{%s}\n", strings.Join(members, ",")); err != nil {
			return err
		}
	}
	return nil
}
