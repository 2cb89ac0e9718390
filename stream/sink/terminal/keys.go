package terminal

// Controls is what the keys act on. A *tracker.Tracker is one.
type Controls interface {
	Halve()
	Double()
	Tap(t float64)
	Hold(on bool)
	Nudge(seconds float64)
	MarkBarStart(t float64)
}

// A Command is a pressed key, to be run on the tracker's goroutine.
type Command func(Controls)
