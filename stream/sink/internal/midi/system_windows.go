package midi

/*
#include <windows.h>

static void raisePriority(void) { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_TIME_CRITICAL); }
*/
import "C"

import "time"

const (
	// canOfferPort is false since WinMM has no virtual ports. RtMidi only warns of that.
	canOfferPort = false
	// renumbersOpenPorts is true since a name ends in its place in the list, which moves when another device goes.
	renumbersOpenPorts = true
)

func jackDrivers(direction) []driver { return nil }

func raisePriority() { C.raisePriority() }

// sleepUntil uses Go's timers, which are finer on Windows than the system's Sleep.
func sleepUntil(due time.Time) { time.Sleep(time.Until(due)) }
