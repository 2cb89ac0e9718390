// The functions of entrain.h. They stand before the Go code because a forked child must not enter
// Go's runtime, where it would wait for threads that it does not have.

#include "entrain.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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

// A tracker's or an analyzer's pointer is a number that is never used twice, so a stale one is an error and no crash.
#define ID(tracker) ((uintptr_t)(tracker))

static void explain(int result, char *error, size_t error_size) {
    if (error != NULL && error_size > 0) snprintf(error, error_size, "%s", entrain_strerror(result));
}

static bool refuse_if_forked(char *error, size_t error_size) {
    if (forked) explain(ENTRAIN_ERROR_FORKED, error, error_size);
    return forked;
}

PUBLIC entrain_tracker *entrain_new(int rate, int channels, const char *settings, char *error, size_t error_size) {
    if (refuse_if_forked(error, error_size)) return NULL;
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

PUBLIC int entrain_command(entrain_tracker *tracker, const char *name, double value, double t, char *error,
                           size_t error_size) {
    if (refuse_if_forked(error, error_size)) return ENTRAIN_ERROR_FORKED;
    return goCommand(ID(tracker), (char *)name, value, t, error, error_size);
}

PUBLIC int entrain_expect_song(entrain_tracker *tracker, double bpm, int beats_per_bar, char *error, size_t error_size) {
    if (refuse_if_forked(error, error_size)) return ENTRAIN_ERROR_FORKED;
    return goExpectSong(ID(tracker), bpm, beats_per_bar, error, error_size);
}

static int shorthand(entrain_tracker *tracker, const char *name, double value, double t) {
    int result = entrain_command(tracker, name, value, t, NULL, 0);
    return result == ENTRAIN_ERROR_NO_EFFECT ? ENTRAIN_OK : result;
}

static int shorthand_at(entrain_tracker *tracker, const char *name, double t) {
    return isnan(t) ? ENTRAIN_ERROR_ARGUMENT : shorthand(tracker, name, NAN, t);
}

PUBLIC int entrain_tap(entrain_tracker *tracker, double t) { return shorthand_at(tracker, "tap", t); }

PUBLIC int entrain_halve(entrain_tracker *tracker) { return shorthand(tracker, "halve", NAN, NAN); }

PUBLIC int entrain_double(entrain_tracker *tracker) { return shorthand(tracker, "double", NAN, NAN); }

PUBLIC int entrain_hold(entrain_tracker *tracker, bool on) { return shorthand(tracker, "hold", on, NAN); }

PUBLIC int entrain_nudge(entrain_tracker *tracker, double seconds) { return shorthand(tracker, "nudge", seconds, NAN); }

PUBLIC int entrain_mark_bar_start(entrain_tracker *tracker, double t) { return shorthand_at(tracker, "one", t); }

PUBLIC int entrain_mark_phrase_start(entrain_tracker *tracker, double t) { return shorthand_at(tracker, "phrase", t); }

PUBLIC int entrain_reset_overrides(entrain_tracker *tracker) { return shorthand(tracker, "reset", NAN, NAN); }

PUBLIC entrain_grid *entrain_find_grid(const float *interleaved, size_t frames, int rate, int channels,
                                       const char *settings, char *error, size_t error_size) {
    entrain_analyzer *analyzer = entrain_analyzer_new(rate, channels, settings, error, error_size);
    if (analyzer == NULL) return NULL;
    entrain_grid *grid = NULL;
    int result = entrain_analyzer_feed(analyzer, interleaved, frames, ENTRAIN_FLOAT32);
    if (result == ENTRAIN_OK)
        grid = entrain_analyzer_grid(analyzer, error, error_size);
    else
        explain(result, error, error_size);
    entrain_analyzer_free(analyzer);
    return grid;
}

PUBLIC void entrain_grid_free(entrain_grid *grid) {
    if (grid == NULL) return;
    free(grid->beats);
    free(grid->beat_bpm);
    free(grid->beat_confidence);
    free(grid->beat_in_bar);
    free(grid->beats_per_bar);
    free(grid->stretches);
    free(grid);
}

PUBLIC entrain_analyzer *entrain_analyzer_new(int rate, int channels, const char *settings, char *error,
                                              size_t error_size) {
    if (refuse_if_forked(error, error_size)) return NULL;
    return (entrain_analyzer *)goNewAnalyzer(rate, channels, (char *)settings, error, error_size);
}

PUBLIC int entrain_analyzer_feed(entrain_analyzer *analyzer, const void *interleaved, size_t frames,
                                 entrain_format format) {
    return UNLESS_FORKED(goFeedAnalyzer(ID(analyzer), (void *)interleaved, frames, format));
}

PUBLIC entrain_grid *entrain_analyzer_grid(entrain_analyzer *analyzer, char *error, size_t error_size) {
    return refuse_if_forked(error, error_size) ? NULL : goGrid(ID(analyzer), error, error_size);
}

PUBLIC void entrain_analyzer_free(entrain_analyzer *analyzer) {
    if (!forked) goFree(ID(analyzer));
}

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
        return "the tracker or analyzer is NULL, or was freed";
    case ENTRAIN_ERROR_ARGUMENT:
        return "an argument is NULL or out of range";
    case ENTRAIN_ERROR_FORKED:
        return "Entrain cannot run in a process that was forked after it was loaded; exec, or load it after forking";
    case ENTRAIN_ERROR_INTERNAL:
        return "a fault in Entrain; make another tracker, and please report it";
    case ENTRAIN_ERROR_NO_EFFECT:
        return "the command had no effect";
    default:
        return "not a result of Entrain's";
    }
}

PUBLIC const char *entrain_version(void) { return EXPANDED_AND_QUOTED(ENTRAIN_VERSION); }
