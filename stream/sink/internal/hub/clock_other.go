//go:build !windows

package hub

// UseFineClock has nothing to do here.
func UseFineClock() (release func()) { return func() {} }
