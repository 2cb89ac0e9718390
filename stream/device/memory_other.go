//go:build !linux

package device

func unmapStartupPages() {}
