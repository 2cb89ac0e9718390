package plots

import (
	"fmt"

	"github.com/entrain/entrain/tracker/tempo"
)

// EEG shows the mean tempogram of EEG trials beside their fused histogram, and below them those of
// the music, unless audio is nil.
func EEG(subject string, eeg tempo.Estimate, audio *tempo.Estimate) *Figure {
	const strengthAxis = "mean strength (0 to 1)"
	f := newFigure(fmt.Sprintf("Tempo from EEG: %s", subject))
	histogram := histogramPanel("EEG tempo histogram", strengthAxis, eeg.Scores, eeg.BPM)
	f.addRow(tempogramPanel("EEG tempogram", eeg.Tempogram, eeg.BPM), histogram)
	if audio != nil {
		histogram.Add(mark{at: audio.BPM, color: green})
		histogram.Title.Text += " (green: the audio's tempo)"
		f.addRow(tempogramPanel("Audio tempogram", audio.Tempogram, audio.BPM),
			histogramPanel("Audio tempo histogram", strengthAxis, audio.Scores, audio.BPM))
	}
	return f
}
