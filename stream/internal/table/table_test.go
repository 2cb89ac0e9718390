package table

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// scanned returns a table as "names rows", such as "a|b [1 2][3 4]".
func scanned(content string) (string, error) {
	t, err := Open(strings.NewReader(content))
	if err != nil {
		return "", err
	}
	var names []string
	for _, column := range t.Columns {
		names = append(names, column.Name)
	}
	var rows strings.Builder
	err = t.Each(func(row Row) error {
		_, err := fmt.Fprint(&rows, row.Values)
		return err
	})
	return strings.Join(names, "|") + " " + rows.String(), err
}

func TestTablesAsUsersSaveThem(t *testing.T) {
	for want, contents := range map[string][]string{
		"a|b [0.5 -1][2.25 3]": {
			"a,b\n0.5,-1\n2.25,3\n",
			"\ufeffa;b\r\n0,5;-1\r\n\r\n2,25;3\r\n;\r\n",
			"a\tb\n0,5\t-1\n2,25\t3",
			"a b\n  0.5   -1\n  2.25   3\n",
			"\"a\", \"b\"\n\"0,5\", \"-1\"\n\"2,25\", \"3\"\n",
			"Take 2,\n,\na ,b \n-,-\n5e-1,\u22121,\n   \n２.２５,3,\n",
			"sep=;\n# Exported: 2017-07-03\nRate;512\na;b\n0.5;-1\n# pause\n2.25;3\n",
			"# a,b\n0.5,-1\n2.25,3\n",
			"```csv\na,note,b\n0.5,\"fine, 2\",-1\n2.25,,3\n```\n",
		},
		"| [0.5 1][1.25 2]":               {"0.5 1\n1.25\t2\n", "0,5 1\n1,25 2\n", "My best track 1\n0.5 1\n1.25 2\n", "0.5,1\n1.25,2\n"},
		" [0.5][1.05]":                    {"0.5\n1.05\n", "0,5\n1,05\n", "0.5,\n1.05,\n", "0,5;\n1,05;\n"},
		" [0.5][1][1.5]":                  {"0,5\n1\n1,5\n"},
		" [1][2]":                         {"1\n2\n", "1,\n2,\n"},
		"w [1.5][2.5]":                    {"w\n1,5\n2,5\n", "channel,w\nFp1,1.5\nFp2,2.5\n"},
		"a|b [1 5][2 5]":                  {"a,b\n1,5\n2,5\n"},
		"|| [1 0 1]":                      {"1,0,1"},
		"0|1|2 [0.5 1 4][2 3 4]":          {"0,1,2\n0.5,1,4\n2,3,4\n"},
		"t (ms)|a (µV) [0 1.5][2 3]":      {"t,a\n[ms],[µV]\n0,1.5\n2,3\n"},
		"| [0.5 NaN][1 1][1.5 2][2 NaN]":  {"0.5\n1 1\n1.5 2\n2\n"},
		"a|b [NaN 1.5][2 3][4 5][6 7.25]": {"a,b\n,1.5\n2,3\n4,5\n6,7.25\n"},
	} {
		for _, content := range contents {
			if got, err := scanned(content); err != nil || got != want {
				t.Errorf("%q gave %q, %v; want %q", content, got, err, want)
			}
		}
	}
}

func TestWhatIsAmbiguousOrSpoiltIsNamed(t *testing.T) {
	long := "a,b\n" + strings.Repeat("1.5,2\n", 2000)
	for content, want := range map[string]string{
		"":                                 "the file is empty",
		"a,b\n":                            `no rows of numbers: line 1 reads "a,b"`,
		"1,5\n2,5\n":                       `line 1: "1,5" could be one number with a decimal comma, or two columns`,
		"0,05,-0,25\n1,5,2,5\n":            "line 1: in \"0,05,-0,25\" commas seem to part both",
		"a;b\n1,5;2\n1.250;3\n":            `line 3: the table has both "1.250" and "1,5"`,
		"a\tb\n950\t1\n1,050\t2\n":         `line 3: the comma in "1,050" could mark decimals or thousands`,
		"a;b\n1.234,5;2\n1.234,5;3\n":      `line 2: column 1 ("a") holds "1.234,5"`,
		"a,b\n(0.5),1\n(0.5),1\n(0.5),1\n": `line 2: column 1 ("a") holds "(0.5)"`,
		"a,b\nabout 0.5,1\n1.5,2\n2.5,3\n": `line 2: column 1 ("a") holds "about 0.5"`,
		"a,b\n#DIV/0!,1\n1.5,2\n2.5,3\n":   `line 2: column 1 ("a") holds "#DIV/0!"`,
		"NaN\n1.5\n":                       `line 1: column 1 holds "NaN"`,
		"1.5\n1e999\n2\n":                  `line 2: column 1 holds "1e999"`,
		long + "1,2,3\n":                   "line 2002: column 3 holds a number",
		strings.Repeat("1,", 20000):        "limit of 4096 columns",
		strings.Repeat("1.5,", 5000):       "limit of 4096 columns",
		strings.Repeat("1", maxRowBytes+1): "line 1 is longer than the limit",
	} {
		if got, err := scanned(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %.40q, %v; want %q", content, got, err, want)
		}
	}
}

func TestTextKeepsItsCells(t *testing.T) {
	for want, contents := range map[string][]string{
		`1["Song" "BPM"] 2["Hey, 12\" mix" "120,5" "4"] 3["#1 Crush"]`: {
			"Song,BPM\n\"Hey, 12\"\" mix\",\"120,5\",4\n#1 Crush,,\n",
			"Song;BPM\rHey, 12\" mix;120,5;4\r#1 Crush",
			"Song\tBPM\r\nHey, 12\" mix\t120,5\t4\r\n#1 Crush\r\n\t\r\n",
		},
		`1["Song 2"] 3["99 Luftballons"]`:       {"Song 2\n\n99 Luftballons\n"},
		`1["name" "bpm"] 2["One"]`:              {"name,bpm\nOne,\n", "name;bpm\nOne\n"},
		`1["two\nlines" "90"] 3["Three" "100"]`: {"\"two\r\nlines\",90\r\nThree,100\r\n"},
	} {
		for _, content := range contents {
			rows, err := Text([]byte(content))
			var got []string
			for _, row := range rows {
				got = append(got, fmt.Sprintf("%d%q", row.Line, row.Cells))
			}
			if err != nil || strings.Join(got, " ") != want {
				t.Errorf("%q gave %s, %v; want %s", content, got, err, want)
			}
		}
	}
	for _, content := range []string{"a,1\n\"Heroes\" live,120\nb,2", "a,1\n\"Heroes,120\nb,2", "a,1\n\"Heroes\" live,120"} {
		if rows, err := Text([]byte(content)); err == nil || !strings.Contains(err.Error(), "line 2 has a cell that begins with a quotation mark") {
			t.Errorf("%q gave %v, %v", content, rows, err)
		}
	}
}

func TestTextIsUTF8OrHasAByteOrderMark(t *testing.T) {
	for enc, isRead := range map[encoding.Encoding]bool{
		unicode.UTF8: true, unicode.UTF8BOM: true, charmap.Windows1252: false,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM): true, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM): false,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM): true, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM): false,
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM): false, utf32.UTF32(utf32.BigEndian, utf32.UseBOM): false,
	} {
		saved, err := enc.NewEncoder().String("t,Cz (µV)\r\n0.5,1\r\n")
		if err != nil {
			t.Fatal(err)
		}
		got, err := scanned(saved)
		if isRead && (err != nil || got != "t|Cz (µV) [0.5 1]") || !isRead && !errors.Is(err, errNotText) {
			t.Errorf("%v: got %q, %v", enc, got, err)
		}
	}
}

func TestWhatIsNotASmallTextFileIsRefusedByName(t *testing.T) {
	save := func(content string) string {
		path := filepath.Join(t.TempDir(), "saved.txt")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for path, want := range map[string]string{
		save("PK\x03\x04\x00\x00\x00"):       "not UTF-8 text",
		save(strings.Repeat("1\n", 1<<20)):   "limit of 1 MiB",
		t.TempDir():                          "is a directory",
		filepath.Join(t.TempDir(), "absent"): "no such file",
	} {
		if _, err := FromFile(path, 1<<20, Text); err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzTables(f *testing.F) {
	for _, seed := range []string{"a,b\n0.5,-1\n", "sep=;\n#x\n0,5;\"1\"\n", "\xff\xfe1\x00\n\x00", ",0\n0,1.5\n", "t a\ns uV\n1 2\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		lastLine := 0
		_, _ = Text(content)
		numbers, err := Open(strings.NewReader(string(content)))
		if err != nil {
			return
		}
		err = numbers.Each(func(row Row) error {
			if row.Line <= lastLine || len(row.Values) == 0 || len(row.Values) != len(numbers.Columns) {
				t.Errorf("after line %d came %+v", lastLine, row)
			}
			for _, x := range row.Values {
				if math.IsInf(x, 0) {
					t.Errorf("line %d holds %g", row.Line, x)
				}
			}
			lastLine = row.Line
			return nil
		})
		if err == nil && lastLine == 0 {
			t.Error("neither a row nor an error")
		}
	})
}

// BenchmarkNumbers reads a table like a recording of 64 channels.
func BenchmarkNumbers(b *testing.B) {
	content := strings.Repeat(strings.Repeat("-12.345,6.789,", 32)+"\n", 20000)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		numbers, err := Open(strings.NewReader(content))
		if err == nil {
			err = numbers.Each(func(Row) error { return nil })
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
