//go:build !linux

package device

import "context"

func findServers(context.Context, func(plugin string) bool) []*server { return nil }

func watchServer(context.Context, func(before, now *server)) {}
