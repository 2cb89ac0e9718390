package survey

import (
	"strings"
	"testing"

	"github.com/entrain/entrain/tracker/tempo"
)

func TestTheReadableFormSaysWhereMethodsDisagreeBeyondAnOctave(t *testing.T) {
	for _, c := range []struct {
		tempi [5]float64
		want  string
	}{
		{[5]float64{128, 64.5, 127, 0, 130}, ""},
		{[5]float64{58, 232, 116, 116, 58}, ""},
		{[5]float64{60, 180, 0, 0, 0}, ""},
		{[5]float64{128, 64, 128, 96, 0}, "128.0 BPM (oscillator, tempogram, pulse-train) against 96.0 BPM (emd)"},
		{[5]float64{120, 126, 0, 0, 63}, "120.0 BPM (oscillator) against 126.0 BPM (tempogram, ami)"},
		{[5]float64{60, 120, 180, 0, 0}, "60.0 BPM (oscillator, tempogram) against 180.0 BPM (pulse-train)"},
	} {
		result := Result{Path: "song.wav"}
		for i, method := range tempo.Methods() {
			answer := Answer{Estimate: tempo.Estimate{Method: method, BPM: c.tempi[i]}}
			if answer.BPM == 0 {
				answer.Reason = "too short"
			}
			result.Answers = append(result.Answers, answer)
		}
		var text strings.Builder
		if err := result.WriteText(&text); err != nil {
			t.Fatal(err)
		}
		if _, got, _ := strings.Cut(text.String(), "the methods disagree: "); strings.TrimSpace(got) != c.want {
			t.Errorf("%v: got\n%swant %q", c.tempi, text.String(), c.want)
		}
	}
}
