package setlist

import (
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/control"
)

func TestASetListAsUsersSaveIt(t *testing.T) {
	want := []control.Song{{Name: "Café, late", BPM: 96.5, BeatsPerBar: 3}, {Name: "#1 Crush"}, {Name: "1999", BPM: 119}}
	for name, content := range map[string]string{
		"plain":             "\"Café, late\",96.5,3\n#1 Crush\n1999,119\n",
		"semicolons":        "\ufeffSong;BPM;Beats per bar\r\nCafé, late;96,5;3\r\n;;\r\n#1 Crush;;\r\n1999;119;\r\n",
		"a title":           "Friday\n\nNAME\tTEMPO\tMETRE\nCafé, late\t96.5 bpm\t3/4\n#1 Crush\n1999\t119\n",
		"other columns":     "#;Time signature;Key;Title;BPM\n1;3/4;Am;Café, late;96.5\n2;;C;#1 Crush\n3;;F;1999;119\n",
		"another name":      "Nr.;Titel;Tempo;Beats\n1;Café, late;96.5;3\n2;#1 Crush\n3;1999;119\n",
		"a title alone":     "Friday\n\nCafé, late;96.5;3\n#1 Crush;-;-\n1999;119\n",
		"remarks":           "# Exported today\nCafé, late;96.5;3\n---;-\n#1 Crush\n1999;119\nTotal;215.5\n",
		"a second header":   "song;bpm;beats\nCafé, late;96.5;3\nsong;bpm;beats\n#1 Crush\n1999;119\n",
		"from the column B": ";Café, late;96.5;3\n;#1 Crush\n;1999;119\n",
	} {
		if got, err := parse([]byte(content)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestASongMayBeCalledAsAHeading(t *testing.T) {
	if got, err := parse([]byte("Harbour,96\nRain,120\nTempo\nName,100\n")); err != nil || len(got) != 4 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestABadRowIsNamed(t *testing.T) {
	for content, want := range map[string]string{
		"A,96\n\nB,fast\n":      `line 3: the BPM of "B" is "fast"`,
		"Friday\nA,96\nB,120\n": `line 1: "Friday" may be a title or a song`,
		"A,1200\n":              "from 30 to 400",
		"A,96,13\n":             `line 1: the metre of "A" is "13"`,
		"A,96,04/04/2026\n":     "into a date",
		"A,96,6/8\n":            "give 2 or 6",
		"A,96\n,120\n":          "line 2: the song has no name",
		"song,bpm\nA,96,5\n":    "line 2: \"A\" has the number 5 beyond",
		"Song,BPM\n":            "has no songs",
		"":                      "has no songs",
		"A,96\nCaf\xe9,100,4\n": "UTF-8",
	} {
		if _, err := parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", content, err, want)
		}
	}
}

func FuzzSetList(f *testing.F) {
	f.Add("Friday\nsong;bpm;metre\nHarbour;96,5;3/4\n")
	f.Fuzz(func(t *testing.T, content string) {
		songs, err := parse([]byte(content))
		if err == nil && (len(songs) == 0 || slices.ContainsFunc(songs, func(s control.Song) bool { return s.Name == "" })) {
			t.Errorf("got %+v", songs)
		}
	})
}
