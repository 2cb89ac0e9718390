package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/entrain/entrain/cmd/entrain/internal/fusion"
	"github.com/entrain/entrain/stream/synth"
)

const eegRate = 128

func saveText(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// saveEEG writes a table of columns at eegRate, with no time column.
func saveEEG(t *testing.T, seconds, columns int, value func(column int, time float64) float64) string {
	t.Helper()
	var table strings.Builder
	for n := range seconds * eegRate {
		for column := range columns {
			fmt.Fprintf(&table, "%.3f,", value(column, float64(n)/eegRate))
		}
		table.WriteByte('\n')
	}
	return saveText(t, filepath.Join(t.TempDir(), "listener.csv"), table.String())
}

func rhythm(bpm, time float64) float64 { return math.Sin(2 * math.Pi * bpm / 60 * time) }

func eegReports(t *testing.T, args ...string) (reports []fusion.Report, log string) {
	t.Helper()
	got := finish(t, entrain(t, append([]string{"eeg", "--json", "--rate", fmt.Sprint(eegRate)}, args...)...))
	for line := range strings.Lines(got.stdout) {
		var report fusion.Report
		if err := json.Unmarshal([]byte(line), &report); err != nil {
			t.Fatal(err)
		}
		reports = append(reports, report)
	}
	if got.status != 0 || len(reports) == 0 {
		t.Fatalf("got %+v", got)
	}
	return reports, got.stderr
}

func wantEEGTempo(t *testing.T, report fusion.Report, bpm float64) {
	t.Helper()
	if report.BPM == nil || math.Abs(*report.BPM-bpm) > 1 || len(report.Peaks) != 3 || report.Peaks[0] != *report.BPM {
		t.Errorf("got %+v, want %g BPM", report, bpm)
	}
}

func TestEEGWeightsFindThePlantedTempoWhereTheMeanFindsADecoy(t *testing.T) {
	const channels, planted, decoy = 64, 132, 96
	random := rand.New(rand.NewPCG(1, 1))
	// The response is a dipole, which sums to nothing over the scalp. The decoy is alike everywhere.
	dipole := func(channel int) float64 { return math.Cos(2 * math.Pi * float64(channel) / channels) }
	file := saveEEG(t, 16, channels, func(channel int, time float64) float64 {
		return dipole(channel)*rhythm(planted, time) + 5*rhythm(decoy, time) + 10*random.NormFloat64()
	})
	var weights strings.Builder
	for channel := range channels {
		fmt.Fprintf(&weights, "%.6f\n", dipole(channel))
	}
	weightsFile := saveText(t, filepath.Join(t.TempDir(), "weights.csv"), weights.String())

	reports, log := eegReports(t, file, "--weights", weightsFile)
	wantEEGTempo(t, reports[0], planted)
	if log != "" {
		t.Errorf("with weights, it logged %s", log)
	}
	reports, log = eegReports(t, file)
	wantEEGTempo(t, reports[0], decoy)
	if !strings.Contains(log, "plain mean of 64 channels") {
		t.Errorf("without weights, it logged %q", log)
	}
	finish(t, entrain(t, "eeg", file, "--rate", "128", "--weights", weightsFile, "--channels", "1-30,40")).refused(t, 1, "64", "31")
}

func TestEEGFusionFindsWhatNoTrialDoesAndComparesItWithTheMusic(t *testing.T) {
	const shared = 126
	random := rand.New(rand.NewPCG(1, 1))
	listener := func(ownTempi ...float64) string {
		return saveEEG(t, 12, len(ownTempi), func(trial int, time float64) float64 {
			return 0.7*rhythm(shared, time) + rhythm(ownTempi[trial], time) + 0.5*random.NormFloat64()
		})
	}
	audio := saveAnnotated(t, t.TempDir(), "heard", synth.Spec{Style: synth.Waltz, BPM: 130, Seconds: 12})
	plot := filepath.Join(t.TempDir(), "eeg.svg")
	reports, _ := eegReports(t, "--trials", "--each", listener(95, 160), listener(185, 215), "--audio", audio, "--plot", plot)
	if len(reports) != 7 {
		t.Fatalf("got %d results, want 4 trials, 2 files and the whole", len(reports))
	}
	for i, bpm := range map[int]float64{0: 95, 1: 160, 3: 185, 4: 215, 6: shared} {
		wantEEGTempo(t, reports[i], bpm)
	}
	if fused := reports[6]; fused.Trials != 4 || math.Abs(fused.AudioBPM-130) > 1 || math.Abs(*fused.DifferenceBPM-4) > 1 {
		t.Errorf("got %+v", fused)
	}
	picture, err := os.ReadFile(plot)
	if err != nil || !strings.Contains(string(picture), "EEG tempogram") || !strings.Contains(string(picture), "Audio tempo histogram") {
		t.Errorf("the plot lacks a panel: %v", err)
	}
}

func TestEEGWithoutATempoSaysWhy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for reason, file := range map[string]string{
		"noise":     saveEEG(t, 30, 4, func(int, float64) float64 { return random.NormFloat64() }),
		"cancel":    saveEEG(t, 10, 3, func(channel int, time float64) float64 { return rhythm(120, time+float64(channel)/6) }),
		"flat":      saveEEG(t, 10, 1, func(int, float64) float64 { return 3.5 }),
		"too short": saveEEG(t, 2, 1, func(_ int, time float64) float64 { return rhythm(120, time) }),
	} {
		if reports, _ := eegReports(t, file); reports[0].BPM != nil || !strings.Contains(reports[0].Reason, reason) {
			t.Errorf("got %+v, want %q", reports[0], reason)
		}
	}
}

func TestEEGRefusesWrongUsage(t *testing.T) {
	file := saveEEG(t, 5, 1, func(_ int, time float64) float64 { return rhythm(120, time) })
	link := filepath.Join(t.TempDir(), "link.png")
	if err := os.Symlink(file, link); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"give it with --rate": nil,
		"--rate 0 is outside": {"--rate", "0"},
		"leave one out":       {"--trials", "--weights", file},
		"such as 1-64":        {"--channels", "Cz"},
		"would overwrite":     {"--rate", "128", "--plot", link},
	} {
		finish(t, entrain(t, append([]string{"eeg", file}, args...)...)).refused(t, 2, want)
	}
}
