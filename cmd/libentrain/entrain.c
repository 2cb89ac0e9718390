// The functions of entrain.h. They stand before the Go code because a forked child must not enter
// Go's runtime, where it would wait for threads that it does not have.

#include "entrain.h"

#include <stdio.h>

#include "_cgo_export.h"

#ifndef ENTRAIN_VERSION
#define ENTRAIN_VERSION devel
#endif
#define QUOTED(text) #text
#define EXPANDED_AND_QUOTED(macro) QUOTED(macro)

static bool forked;

#ifdef _WIN32
#define PUBLIC __declspec(dllexport)
#else
#define PUBLIC
#include <pthread.h>

static void note_fork(void) { forked = true; }

__attribute__((constructor)) static void watch_for_fork(void) { pthread_atfork(NULL, NULL, note_fork); }
#endif

#define UNLESS_FORKED(call) (forked ? ENTRAIN_ERROR_FORKED : (call))

// A tracker's pointer is a number that is never used twice, so a stale one is an error and no crash.
#define ID(tracker) ((uintptr_t)(tracker))

PUBLIC entrain_tracker *entrain_new(int rate, int channels, const char *settings, char *error, size_t error_size) {
    if (error == NULL) error_size = 0;
    if (forked) {
        if (error_size > 0) snprintf(error, error_size, "%s", entrain_strerror(ENTRAIN_ERROR_FORKED));
        return NULL;
    }
    return (entrain_tracker *)goNew(rate, channels, (char *)settings, error, error_size);
}

PUBLIC int entrain_process(entrain_tracker *tracker, const float *interleaved, size_t frames) {
    int result = entrain_feed(tracker, interleaved, frames, ENTRAIN_FLOAT32);
    return result < 0 ? result : ENTRAIN_OK;
}

PUBLIC int entrain_feed(entrain_tracker *tracker, const void *interleaved, size_t frames, entrain_format format) {
    return UNLESS_FORKED(goFeed(ID(tracker), (void *)interleaved, frames, format));
}

PUBLIC bool entrain_next(entrain_tracker *tracker, entrain_event *event, size_t event_size) {
    return !forked && goNext(ID(tracker), event, event_size);
}

PUBLIC int entrain_skip(entrain_tracker *tracker, int64_t frames) { return UNLESS_FORKED(goSkip(ID(tracker), frames)); }

PUBLIC int entrain_disconnect(entrain_tracker *tracker) { return UNLESS_FORKED(goDisconnect(ID(tracker))); }

PUBLIC int entrain_get_timeline(entrain_tracker *tracker, entrain_timeline *timeline, size_t timeline_size) {
    return UNLESS_FORKED(goTimeline(ID(tracker), timeline, timeline_size));
}

PUBLIC void entrain_free(entrain_tracker *tracker) {
    if (!forked) goFree(ID(tracker));
}

PUBLIC int entrain_tap(entrain_tracker *tracker, double t) { return UNLESS_FORKED(goTap(ID(tracker), t)); }

PUBLIC int entrain_halve(entrain_tracker *tracker) { return UNLESS_FORKED(goHalve(ID(tracker))); }

PUBLIC int entrain_double(entrain_tracker *tracker) { return UNLESS_FORKED(goDouble(ID(tracker))); }

PUBLIC int entrain_hold(entrain_tracker *tracker, bool on) { return UNLESS_FORKED(goHold(ID(tracker), on)); }

PUBLIC int entrain_nudge(entrain_tracker *tracker, double seconds) {
    return UNLESS_FORKED(goNudge(ID(tracker), seconds));
}

PUBLIC int entrain_mark_bar_start(entrain_tracker *tracker, double t) {
    return UNLESS_FORKED(goMarkBarStart(ID(tracker), t));
}

PUBLIC int entrain_mark_phrase_start(entrain_tracker *tracker, double t) {
    return UNLESS_FORKED(goMarkPhraseStart(ID(tracker), t));
}

PUBLIC int entrain_reset_overrides(entrain_tracker *tracker) { return UNLESS_FORKED(goResetOverrides(ID(tracker))); }

PUBLIC double entrain_beat_at(const entrain_timeline *timeline, double t) {
    if (timeline == NULL || timeline->period <= 0) return 0;
    return (double)timeline->next_n + (t - timeline->next_t) / timeline->period;
}

PUBLIC double entrain_time_of(const entrain_timeline *timeline, double beat) {
    if (timeline == NULL) return 0;
    return timeline->next_t + (beat - (double)timeline->next_n) * timeline->period;
}

PUBLIC const char *entrain_strerror(int result) {
    switch (result) {
    case ENTRAIN_OK:
        return "no error";
    case ENTRAIN_ERROR_TRACKER:
        return "the tracker is NULL, or was freed";
    case ENTRAIN_ERROR_ARGUMENT:
        return "an argument is NULL or out of range";
    case ENTRAIN_ERROR_FORKED:
        return "Entrain cannot run in a process that was forked after it was loaded; exec, or load it after forking";
    case ENTRAIN_ERROR_INTERNAL:
        return "a fault in Entrain; make another tracker, and please report it";
    default:
        return "not a result of Entrain's";
    }
}

PUBLIC const char *entrain_version(void) { return EXPANDED_AND_QUOTED(ENTRAIN_VERSION); }
