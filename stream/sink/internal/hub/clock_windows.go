package hub

import "golang.org/x/sys/windows"

// UseFineClock has the system's clock move every millisecond. Go reads the time from it, and it would
// otherwise move in steps of up to 16 ms.
func UseFineClock() (release func()) {
	_ = windows.TimeBeginPeriod(1) // a coarse clock still works
	return func() { _ = windows.TimeEndPeriod(1) }
}
