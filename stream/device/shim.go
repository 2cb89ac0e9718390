package device

import "context"

// What the worker's loop still calls.

func (w *serverWatch) enterRoute(_ context.Context, r route, _ bool, _ func()) error {
	w.expected = r.source.name
	return w.enter(r)
}

func (w *serverWatch) confirm(context.Context, route) (string, error) { return "", nil }

func (w *serverWatch) annotate(p *packet) { p.reopen = w.check() }
