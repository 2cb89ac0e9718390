package novelty

import "github.com/entrain/entrain/dsp"

// A Series cuts sound that arrives in blocks of any size into hops for a Curve, and keeps the
// curve's values. Unlike a Curve, it grows: by 800 bytes a second. It is 0 through silence, where a
// curve that heeds no gain would follow the dither.
type Series struct {
	// Name is the curve's.
	Name string
	// Values has one value for each finished frame.
	Values []float64

	curve   Curve
	rate    int
	samples int64 // in the finished frames
	hop     []float32
	audible int // frames for which the last sound is still in the curve's window
}

// windowFrames outlasts the window of every curve.
const windowFrames = dsp.FrameRate / 8

// NewSeries returns an empty series of the named curve.
func NewSeries(name string, rate int) (*Series, error) {
	curve, err := New(name, rate)
	if err != nil {
		return nil, err
	}
	return &Series{Name: name, curve: curve, rate: rate}, nil
}

// Append takes more mono samples.
func (s *Series) Append(mono []float32) {
	for {
		end := dsp.HopEnd(s.rate, int64(len(s.Values)))
		missing := int(end-s.samples) - len(s.hop)
		if len(mono) < missing {
			s.hop = append(s.hop, mono...)
			return
		}
		s.hop = append(s.hop, mono[:missing]...)
		s.Values = append(s.Values, s.next())
		s.samples, s.hop, mono = end, s.hop[:0], mono[missing:]
	}
}

func (s *Series) next() float64 {
	var squares float32
	for _, x := range s.hop {
		squares += x * x
	}
	if s.audible = max(s.audible-1, 0); float64(squares) > quietestPower*float64(len(s.hop)) {
		s.audible = windowFrames
	}
	if value := s.curve.Next(s.hop); s.audible > 0 {
		return value
	}
	return 0
}

// Time returns when the sound that makes the curve peak in a frame began, in seconds.
func (s *Series) Time(frame int) float64 {
	return float64(frame+1)/dsp.FrameRate - s.curve.Delay()
}

// Onsets returns the times, in seconds, at which the named picker finds an onset.
func (s *Series) Onsets(pickerName string) ([]float64, error) {
	picker, err := NewPicker(pickerName, s.Name)
	if err != nil {
		return nil, err
	}
	var times []float64
	for frame, value := range s.Values {
		if picker.Next(value) {
			times = append(times, max(s.Time(frame-picker.Lag()), 0))
		}
	}
	return times, nil
}
