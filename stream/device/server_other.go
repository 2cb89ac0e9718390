//go:build !linux

package device

import "context"

func findServers(context.Context, func(plugin string) bool) []*server { return nil }

func watchServer() (state *server, changes func() *server) { return nil, nil }
