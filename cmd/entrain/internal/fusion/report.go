package fusion

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/tracker/tempo"
)

const reportedPeaks = 3

// A Report is a Result as it is printed. Without a tempo, BPM is nil and Reason says why.
type Report struct {
	File          string    `json:"file"` // the first of Files
	Files         []string  `json:"files"`
	FileBytes     []byte    `json:"file_base64,omitempty"`
	FilesBytes    [][]byte  `json:"files_base64,omitempty"` // all of Files, if one is not UTF-8
	Trial         string    `json:"trial,omitempty"`
	Trials        int       `json:"trials"`
	Method        string    `json:"method"`
	BPM           *float64  `json:"bpm"`
	Confidence    float64   `json:"confidence"`
	Peaks         []float64 `json:"peaks"`
	Reason        string    `json:"reason,omitempty"`
	AudioBPM      float64   `json:"audio_bpm,omitempty"`
	DifferenceBPM *float64  `json:"difference_bpm,omitempty"`
}

// Report sums the result up, and compares it with the music's tempo unless that is 0.
func (r Result) Report(audioBPM float64) Report {
	report := Report{
		File: r.Files[0], Files: r.Files, Trial: r.Trial, Trials: r.Trials,
		Method: "eeg", Peaks: []float64{}, AudioBPM: rounded(audioBPM),
	}
	if report.FileBytes = cli.BytesIfNotUTF8(report.File); cli.BytesIfNotUTF8(strings.Join(r.Files, " ")) != nil {
		for _, name := range r.Files {
			report.FilesBytes = append(report.FilesBytes, []byte(name))
		}
	}
	bpm, confidence, err := r.Best()
	if none, ok := errors.AsType[*tempo.NoTempoError](err); ok {
		report.Reason = none.Reason
		return report
	}
	report.BPM, report.Confidence = new(rounded(bpm)), rounded(confidence)
	peaks := r.Histogram.Peaks()
	for _, peak := range peaks[:min(len(peaks), reportedPeaks)] {
		report.Peaks = append(report.Peaks, rounded(peak.BPM))
	}
	if audioBPM > 0 {
		report.DifferenceBPM = new(rounded(math.Abs(*report.BPM - report.AudioBPM)))
	}
	return report
}

func rounded(x float64) float64 { return math.Round(100*x) / 100 }

// Subject names what the report is about.
func (r Report) Subject() string {
	subject := r.File
	if len(r.Files) > 1 {
		subject = fmt.Sprintf("%d files", len(r.Files))
	}
	if r.Trial != "" {
		subject += ", " + r.Trial
	} else if r.Trials > 1 {
		subject += fmt.Sprintf(", %d trials", r.Trials)
	}
	return subject
}

// WriteJSON prints the report as one object on one line.
func (r Report) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

// WriteText prints the report as one line for people.
func (r Report) WriteText(w io.Writer) error {
	result := "no tempo: " + r.Reason
	if r.BPM != nil {
		peaks := make([]string, len(r.Peaks))
		for i, bpm := range r.Peaks {
			peaks[i] = fmt.Sprintf("%.1f", bpm)
		}
		result = fmt.Sprintf("%.1f BPM (confidence %.2f; peaks at %s)", *r.BPM, r.Confidence, strings.Join(peaks, ", "))
	}
	if r.DifferenceBPM != nil {
		result += fmt.Sprintf(", %.1f from the audio's %.1f BPM", *r.DifferenceBPM, r.AudioBPM)
	}
	_, err := fmt.Fprintf(w, "%s: %s\n", cli.Printable(r.Subject()), result)
	return err
}
