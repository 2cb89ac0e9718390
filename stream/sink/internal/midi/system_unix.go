//go:build unix

package midi

/*
#include <pthread.h>
#include <sched.h>
#include <time.h>

static void raisePriority(int above) {
	struct sched_param param = {.sched_priority = sched_get_priority_min(SCHED_FIFO) + above};
	pthread_setschedparam(pthread_self(), SCHED_FIFO, &param);
}

static void sleepFor(long long nanoseconds) {
	struct timespec wait = {nanoseconds / 1000000000, nanoseconds % 1000000000};
	nanosleep(&wait, NULL);
}
*/
import "C"

import "time"

const (
	canOfferPort       = true
	renumbersOpenPorts = false
)

// priority is just into the real-time range, below the audio servers' own threads.
const priority = 3

// raisePriority lets the calling thread run ahead of ordinary programs, if the user may ask for that.
// Otherwise a busy machine wakes it whole milliseconds late.
func raisePriority() { C.raisePriority(priority) }

// sleepUntil sleeps on the calling thread. Go's own timers are a millisecond coarse, and wake
// another thread first.
func sleepUntil(due time.Time) {
	for wait := time.Until(due); wait > 0; wait = time.Until(due) {
		C.sleepFor(C.longlong(wait))
	}
}
