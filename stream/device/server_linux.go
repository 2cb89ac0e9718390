package device

import "context"

// findServers returns the sound servers that answer, and that PortAudio has a plug-in for. PipeWire
// may come twice, as itself and then as a PulseAudio server.
func findServers(ctx context.Context, hasPlugin func(name string) bool) (servers []*server) {
	if hasPlugin("pipewire") {
		// On a PulseAudio desktop, PipeWire may run with no audio, only to share the screen.
		if s, err := describePipeWire(ctx); err == nil && len(s.sources) > 0 {
			servers = append(servers, s)
		}
	}
	if hasPlugin("pulse") {
		if c, err := dialPulse(); err == nil {
			defer c.close()
			if s, err := c.describe(); err == nil {
				servers = append(servers, s)
			}
		}
	}
	return servers
}

// watchServer returns the state of a PulseAudio server, or PipeWire's, or nil if there is none. The function
// returns the new state if the server has reported a change of its sources, streams or defaults, and otherwise nil.
func watchServer() (state *server, changes func() *server) {
	c, err := dialPulse()
	if err != nil {
		return nil, nil
	}
	if state, err = c.subscribe(); err != nil {
		c.close()
		return nil, nil
	}
	return state, func() *server {
		if len(c.events) == 0 {
			return nil
		}
		<-c.events
		now, _ := c.describe() // a server that has died or frozen stops the audio too, and the parent sees that
		return now
	}
}
