package hub

import (
	"slices"
	"sync"
)

// queueLength is about half a minute of busy music with its onsets, or six seconds with levels too.
const queueLength = 256

// A queue is a bounded line of messages that never makes its writer wait for its reader.
type queue struct {
	mu       sync.Mutex
	messages []Message
	filled   chan struct{} // holds a token when there may be something to pop
}

func newQueue() *queue {
	return &queue{messages: make([]Message, 0, queueLength), filled: make(chan struct{}, 1)}
}

// push adds a message, and reports whether an older one had to go for it.
func (q *queue) push(m Message) (dropped bool) {
	q.mu.Lock()
	if dropped = len(q.messages) == queueLength; dropped {
		i := q.oldestExpendable()
		q.messages = slices.Delete(q.messages, i, i+1)
	}
	q.messages = append(q.messages, m)
	q.mu.Unlock()
	signal(q.filled)
	return dropped
}

// oldestExpendable spares the newest tempo, state and section, so that a reader who wakes up learns them.
func (q *queue) oldestExpendable() int {
	for i, m := range q.messages {
		sameType := func(later Message) bool { return later.Type == m.Type }
		if m.Perishable() || slices.ContainsFunc(q.messages[i+1:], sameType) {
			return i
		}
	}
	return 0
}

// pop takes out the oldest message for which pick is true.
func (q *queue) pop(pick func(Message) bool) (Message, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.IndexFunc(q.messages, pick)
	if i < 0 {
		return Message{}, false
	}
	m := q.messages[i]
	q.messages = slices.Delete(q.messages, i, i+1)
	return m, true
}
