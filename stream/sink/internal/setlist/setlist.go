// Package setlist reads a band's songs from a table: a name, and optionally a tempo and a metre.
package setlist

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/internal/table"
	"github.com/entrain/entrain/tracker"
)

const maxFileBytes = 1 << 20

var (
	nameHeading  = regexp.MustCompile(`(?i)^(songs?|name|title|tune|piece|(song|track)[ _-]?(name|title))$`)
	bpmHeading   = regexp.MustCompile(`(?i)^(bpm|tempo|tempo\W+bpm\W*|beats[ _-]per[ _-]minute)$`)
	metreHeading = regexp.MustCompile(`(?i)^(beats|beats[ _-]*(per|a|in a|/)[ _-]*bar|met(re|er)|(time[ _-]?)?sig(nature|\.)?)$`)
	remark       = regexp.MustCompile(`(?i)^(# .*|total:?)$`)
	// countHeading is that of a column which numbers the songs.
	countHeading = regexp.MustCompile(`(?i)^(|#|n[or°]\.?|number|order|pos(ition)?)$`)
)

// columns says where each field is, from 0. One that the table lacks is past any row's end.
type columns struct{ name, bpm, metre, count int }

const absent = math.MaxInt

// Read returns the songs in the file at path, of which there is at least one.
func Read(path string) ([]control.Song, error) { return table.FromFile(path, maxFileBytes, parse) }

func parse(content []byte) (songs []control.Song, err error) {
	rows, err := table.Text(content)
	if err != nil {
		return nil, err
	}
	at, rows, err := findColumns(slices.DeleteFunc(rows, isRemark))
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		if isHeader(row) && len(row.Cells) > 1 { // a second set may repeat it
			continue
		}
		song, err := at.song(row)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		songs = append(songs, song)
	}
	if len(songs) == 0 {
		return nil, errors.New("has no songs; give one a row: its name, and optionally its BPM and its beats per bar")
	}
	return songs, nil
}

func isNumber(cell string) bool {
	_, ok := table.ParseNumber(cell)
	return ok
}

// isRemark reports a comment, a sum or a row of dashes.
func isRemark(row table.Row) bool {
	return remark.MatchString(row.Cells[0]) || strings.Trim(strings.Join(row.Cells, ""), "-") == ""
}

func isHeader(row table.Row) bool {
	return !slices.ContainsFunc(row.Cells, isNumber) && slices.ContainsFunc(row.Cells, func(cell string) bool {
		return nameHeading.MatchString(cell) || bpmHeading.MatchString(cell) || metreHeading.MatchString(cell)
	})
}

// findColumns returns the rows below the header, if there is one. What stands above it is a title.
func findColumns(rows []table.Row) (columns, []table.Row, error) {
	first := absent
	for i, row := range rows {
		if isHeader(row) && (len(row.Cells) > 1 || i == 0 || i == 1 && len(rows[0].Cells) == 1) { // further down, one word is a song
			return headedColumns(row.Cells), rows[i+1:], nil
		}
		first = min(first, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
	}
	isBare := func(row table.Row) bool { return len(row.Cells) == 1 }
	switch {
	case len(rows) < 3 || !isBare(rows[0]):
	case rows[1].Line > rows[0].Line+1 && rows[2].Line == rows[1].Line+1:
		rows = rows[1:] // a line that is set apart from the list is its title
	case !slices.ContainsFunc(rows[1:], isBare):
		return columns{}, nil, fmt.Errorf("line %d: %.40q may be a title or a song with no BPM; put a header such as Song,BPM above the first song",
			rows[0].Line, rows[0].Cells[0])
	}
	first = min(first, absent-3)
	return columns{name: first, bpm: first + 1, metre: first + 2, count: first + 3}, rows, nil
}

func headedColumns(headings []string) columns {
	find := func(matches func(string) bool) int {
		if i := slices.IndexFunc(headings, matches); i >= 0 {
			return i
		}
		return absent
	}
	at := columns{find(nameHeading.MatchString), find(bpmHeading.MatchString), find(metreHeading.MatchString), len(headings)}
	if at.name == absent {
		at.name = find(func(h string) bool {
			return !countHeading.MatchString(h) && !bpmHeading.MatchString(h) && !metreHeading.MatchString(h)
		})
	}
	return at
}

func (at columns) song(row table.Row) (song control.Song, err error) {
	if song.Name = strings.Join(strings.Fields(row.Cell(at.name)), " "); song.Name == "" {
		return song, errors.New("the song has no name")
	} else if extra := row.Cell(at.count); isNumber(extra) {
		return song, fmt.Errorf("%.40q has the number %s beyond the last column; write decimals with a point, and head each column", song.Name, extra)
	}
	if typed := row.Cell(at.bpm); typed != "" && typed != "-" {
		song.BPM, _ = table.ParseNumber(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(typed), "bpm")))
		if song.BPM < tracker.LowestBPM || song.BPM > tracker.HighestBPM {
			return song, fmt.Errorf("the BPM of %.40q is %.40q; give a number from %d to %d or nothing, in the second column or one headed BPM",
				song.Name, typed, tracker.LowestBPM, tracker.HighestBPM)
		}
	}
	if song.BeatsPerBar, err = beatsPerBar(row.Cell(at.metre)); err != nil {
		return song, fmt.Errorf("the metre of %.40q is %.40q; %w", song.Name, row.Cell(at.metre), err)
	}
	return song, nil
}

// beatsPerBar also reads a time signature.
func beatsPerBar(typed string) (int, error) {
	if typed == "" || typed == "-" {
		return 0, nil
	}
	upper, lower, isSignature := strings.Cut(strings.ReplaceAll(typed, " ", ""), "/")
	beats, _ := table.ParseNumber(upper)
	switch {
	case beats != math.Trunc(beats) || beats < tracker.MinBeatsPerBar || beats > tracker.MaxBeatsPerBar,
		isSignature && !slices.Contains([]string{"2", "4", "8", "16"}, lower):
		return 0, fmt.Errorf("give the beats per bar, from %d to %d (a spreadsheet may turn 3/4 into a date)", tracker.MinBeatsPerBar, tracker.MaxBeatsPerBar)
	case lower == "8" && beats > 3 && int(beats)%3 == 0:
		return 0, fmt.Errorf("give %g or %g, whichever its BPM counts", beats/3, beats)
	}
	return int(beats), nil
}
