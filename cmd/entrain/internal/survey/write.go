package survey

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
)

// WriteText writes one line for a single answer. Several get a line each under the recording's
// name, and one more if they disagree.
func (r Result) WriteText(w io.Writer) error {
	name := cli.Printable(r.Path)
	var text strings.Builder
	switch {
	case len(r.Answers) > 1:
		fmt.Fprintln(&text, name)
		for _, answer := range r.Answers {
			fmt.Fprintf(&text, "  %-12s %s%s\n", answer.Method, answer, answer.variation())
		}
		if dispute := disagreement(r.Estimates()); dispute != "" {
			fmt.Fprintf(&text, "  %s\n", dispute)
		}
	case r.Answers[0].Reason != "":
		fmt.Fprintf(&text, "%-27s  %s: %s\n", "no tempo", name, r.Answers[0].Reason)
	default:
		fmt.Fprintf(&text, "%s  %s%s\n", r.Answers[0], name, r.Answers[0].variation())
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (a Answer) String() string {
	if a.Reason != "" {
		return "no tempo: " + a.Reason
	}
	return fmt.Sprintf("%6.2f BPM  confidence %.2f", a.BPM, a.Confidence)
}

func (a Answer) variation() string {
	if !a.Varies {
		return ""
	}
	return fmt.Sprintf(": the tempo varies from %.1f to %.1f BPM", a.SlowestBPM, a.FastestBPM)
}

// WriteJSON writes an object a line, one for each answer.
func (r Result) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, answer := range r.Answers {
		object := struct {
			File       string    `json:"file"`
			FileBytes  []byte    `json:"file_base64,omitempty"`
			Method     string    `json:"method"`
			BPM        *float64  `json:"bpm"`
			Confidence float64   `json:"confidence"`
			Varies     []float64 `json:"varies,omitempty"`
			Reason     string    `json:"reason,omitempty"`
		}{File: r.Path, FileBytes: cli.BytesIfNotUTF8(r.Path), Method: answer.Method, Confidence: thousandths(answer.Confidence)}
		if answer.Varies {
			object.Varies = []float64{thousandths(answer.SlowestBPM), thousandths(answer.FastestBPM)}
		}
		if answer.Reason == "" {
			object.BPM = new(thousandths(answer.BPM))
		} else {
			object.Reason = "no tempo: " + answer.Reason
		}
		if err := encoder.Encode(object); err != nil {
			return err
		}
	}
	return nil
}

func thousandths(x float64) float64 { return math.Round(1000*x) / 1000 }
