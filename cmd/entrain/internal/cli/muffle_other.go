//go:build !unix

package cli

// MuffleLibraries has nothing to do here: the libraries that chatter are those of Unix.
func MuffleLibraries() error { return nil }
