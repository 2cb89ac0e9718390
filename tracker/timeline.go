package tracker

// A Timeline is the tracker's prediction at one moment. It is a plain value, safe to hand to other
// goroutines. The beat fields mean something only while State.Beating().
type Timeline struct {
	Now   float64 // seconds of input heard so far
	State State
	Held  bool // the tempo is held by hand
	// Manual says that the tempo is held, tapped or typed, so that Skip gives beats while there is no input.
	Manual bool
	// CountIn is the count N of the band's first note after the latest count-in, from its last click on, or 0.
	CountIn int64

	NextN       int64   // the count of the first beat that is not yet announced
	NextT       float64 // when that beat is expected, in seconds of input
	Period      float64 // seconds a beat
	BeatInBar   int     // that beat's place in its bar, or 0 while unknown
	BeatsPerBar int

	Confidence float64
	Kappa      float64
	Novelty    float64 // the newest value of the novelty curve

	BarInPhrase int // of the beat NextN: 1 to 8, or 0 while unknown
	Overrides   Overrides
	Section     Section // with Config.Sections
	Levels      Levels  // with Config.Levels
}

// BPM returns the tempo, or 0 while there is none.
func (l Timeline) BPM() float64 {
	if l.Period <= 0 {
		return 0
	}
	return 60 / l.Period
}

// BeatAt returns the count of beats, with its fraction, at t seconds of input.
func (l Timeline) BeatAt(t float64) float64 {
	if l.Period <= 0 {
		return 0
	}
	return float64(l.NextN) + (t-l.NextT)/l.Period
}

// TimeOf is the inverse of BeatAt.
func (l Timeline) TimeOf(beat float64) float64 {
	return l.NextT + (beat-float64(l.NextN))*l.Period
}
