//go:build unix

package audiotest

import (
	"slices"
	"testing"
)

// StartStrictJACK is StartJACK for counting messages. The server runs in real time, where the user is
// allowed that, and waits for every client in each cycle: otherwise a client that is late for one
// never sees its MIDI events.
func StartStrictJACK(t testing.TB, period int) *Server {
	t.Helper()
	s := StartJACK(t, period)
	s.Kill()
	s.argv = slices.Concat([]string{"jackd", "--realtime", "--sync"}, s.argv[slices.Index(s.argv, "--name"):])
	s.Restart()
	return s
}
