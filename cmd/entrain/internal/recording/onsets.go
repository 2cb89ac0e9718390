package recording

import (
	"context"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
)

// Onsets calls found with the time of each onset as soon as the picker is sure of it, and returns
// the whole curve.
func Onsets(ctx context.Context, path, curve, pickerName string, found func(seconds float64) error) (*novelty.Series, error) {
	picker, err := novelty.NewPicker(pickerName, curve)
	if err != nil {
		return nil, err
	}
	var series *novelty.Series
	err = play(ctx, Entry{Path: path}, func(format header) (_ listener, err error) {
		series, err = novelty.NewSeries(curve, format.Rate)
		downmix := dsp.NewDownmix(format.Rate, format.Channels)
		var mono []float32
		return func(interleaved []float32) error {
			frame := len(series.Values)
			mono = downmix.Mix(mono[:0], interleaved)
			for series.Append(mono); frame < len(series.Values); frame++ {
				if picker.Next(series.Values[frame]) {
					if err := found(max(series.Time(frame-picker.Lag()), 0)); err != nil {
						return err
					}
				}
			}
			return nil
		}, err
	})
	return series, err
}
