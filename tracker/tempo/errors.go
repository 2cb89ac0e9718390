package tempo

import "fmt"

// A NoTempoError says that the input was understood and holds no tempo that the method can find.
type NoTempoError struct {
	Reason string // such as "the recording is silent"
}

func (e *NoTempoError) Error() string { return "no tempo: " + e.Reason }

func noTempo(format string, args ...any) error {
	return &NoTempoError{Reason: fmt.Sprintf(format, args...)}
}

func tooShort(seconds, needed float64) error {
	// Rounded down, lest 3.96 s be reported as the 4 s that it falls short of.
	return noTempo("too short: %.1f s of signal, and the method needs %g s", float64(int(seconds*10))/10, needed)
}
