package table

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func ExampleScan() {
	err := Scan(strings.NewReader("Session 4\n\ntime;level\n0,5;12\n1,0;-3,25\n"), func(row Row) error {
		fmt.Println(row.Columns[1].Name, row.Values)
		return nil
	})
	if err != nil {
		panic(err)
	}
	// Output:
	// level [0.5 12]
	// level [1 -3.25]
}

// scanned returns a table as "names rows", such as "a|b [1 2][3 4]".
func scanned(content string) (string, error) {
	var names []string
	var rows strings.Builder
	err := Scan(strings.NewReader(content), func(row Row) error {
		names = names[:0]
		for _, column := range row.Columns {
			names = append(names, column.Name)
		}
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
	long := "a,b\n" + strings.Repeat("1.5,2\n", 2*sampleLines)
	for content, want := range map[string]string{
		"":                                  "the file is empty",
		"a,b\n":                             `no rows of numbers: line 1 reads "a,b"`,
		"1,5\n2,5\n":                        `line 1: "1,5" could be one number with a decimal comma, or two columns`,
		"0,05,-0,25\n1,5,2,5\n":             "line 1: in \"0,05,-0,25\" commas seem to part both",
		"a;b\n1,5;2\n1.250;3\n":             `line 3: the table has both "1.250" and "1,5"`,
		"a\tb\n950\t1\n1,050\t2\n":          `line 3: the comma in "1,050" could mark decimals or thousands`,
		"a;b\n1.234,5;2\n1.234,5;3\n":       `line 2: column 1 ("a") holds "1.234,5"`,
		"a,b\n(0.5),1\n(0.5),1\n(0.5),1\n":  `line 2: column 1 ("a") holds "(0.5)"`,
		"a,b\nabout 0.5,1\n1.5,2\n2.5,3\n":  `line 2: column 1 ("a") holds "about 0.5"`,
		"a,b\n#DIV/0!,1\n1.5,2\n2.5,3\n":    `line 2: column 1 ("a") holds "#DIV/0!"`,
		"NaN\n1.5\n":                        `line 1: column 1 holds "NaN"`,
		"1.5\n1e999\n2\n":                   `line 2: column 1 holds "1e999"`,
		long + "1,2,3\n":                    "line 2002: column 3 holds a number",
		strings.Repeat("1.5,", 5000):        "limit of 4096 columns",
		strings.Repeat("1", maxLineBytes+1): "line 1 is longer than the limit",
	} {
		if got, err := scanned(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %.40q, %v; want %q", content, got, err, want)
		}
	}
}

func FuzzScan(f *testing.F) {
	for _, seed := range []string{"a,b\n0.5,-1\n", "sep=;\n#x\n0,5;\"1\"\n", "\xff\xfe1\x00\n\x00", ",0\n0,1.5\n", "t a\ns uV\n1 2\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		lastLine := 0
		err := Scan(strings.NewReader(string(content)), func(row Row) error {
			if row.Line <= lastLine || len(row.Values) == 0 || len(row.Values) != len(row.Columns) {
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
