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

// watchServer calls changed, on another goroutine, whenever the server reports a change of its sources,
// streams or defaults. It needs a PulseAudio server, or PipeWire's, and does nothing without one.
func watchServer(ctx context.Context, changed func(before, now *server)) {
	c, err := dialPulse()
	if err != nil {
		return
	}
	before, err := c.subscribe()
	if err != nil {
		c.close()
		return
	}
	go func() {
		defer c.close()
		for {
			select {
			case <-ctx.Done():
				return
			case <-c.events:
			}
			// A server that has died or frozen stops the audio too, and the parent sees that.
			if now, err := c.describe(); err == nil {
				changed(before, now)
				before = now
			}
		}
	}()
}
