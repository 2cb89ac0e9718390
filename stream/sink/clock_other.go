//go:build !windows

package sink

func useFineClock() (release func()) { return func() {} }
