/*
 * Entrain: a real-time beat tracker. Samples go in, in blocks of any size, and events come out.
 *
 *     char error[256];
 *     entrain_tracker *tracker = entrain_new(48000, 2, "preset = \"dj\"", error, sizeof error);
 *
 *     entrain_process(tracker, samples, frames);              // for each block
 *     entrain_event event;
 *     while (entrain_next(tracker, &event, sizeof event))
 *         if (event.type == ENTRAIN_BEAT) printf("%.3f\n", event.t);
 *
 *     entrain_free(tracker);
 *
 * Build with: cc main.c $(pkg-config --cflags --libs entrain)
 *
 * TIME is in seconds of input: the frames processed and skipped so far, divided by the rate.
 *
 * THREADS. Any ordinary thread may call any function. Calls on one tracker take turns, and separate
 * trackers run in parallel. The library holds Go's runtime, so a call may wait for a lock or for the
 * garbage collector. Do not call it from an audio callback or a signal handler: have the callback
 * fill a ring buffer, and empty that on another thread. The four functions at the end of this file
 * are plain C, and are safe anywhere.
 *
 * PROCESSES. The runtime starts its threads when the library is loaded, and they do not survive
 * fork(). In the child, calls fail with ENTRAIN_ERROR_FORKED, so exec(), or dlopen() the library
 * after forking. It cannot be unloaded. The runtime reserves about 1.6 GB of address space, and uses
 * little of it. Under a lower limit (RLIMIT_AS, ulimit -v) it may end the process, even as it loads.
 *
 * SIGNALS. Install handlers with SA_ONSTACK, as Go requires. On Linux the library's threads block
 * signals, so you may block one at any time for sigwait() or signalfd(). The exceptions are those that
 * Go always unblocks, in its own threads and in any that calls the library. Of these, SIGCHLD and
 * SIGURG get lost, and SIGPROF, SIGSTKFLT and SIGRTMIN itself end the process. Give them handlers, or
 * use waitpid() and SIGRTMIN + 1.
 *
 * On macOS, block signals before the library is loaded. There, loading also raises the soft limit on
 * open files; on Linux it stays as it was.
 */
#ifndef ENTRAIN_H
#define ENTRAIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The results of functions that return an int. Every error is negative. */
enum {
    ENTRAIN_OK = 0,
    ENTRAIN_ERROR_TRACKER = -1,  /* the tracker or analyzer is NULL, or was freed */
    ENTRAIN_ERROR_ARGUMENT = -2, /* another argument is NULL or out of range; nothing was changed */
    ENTRAIN_ERROR_FORKED = -3,   /* this process was forked after the library was loaded */
    ENTRAIN_ERROR_INTERNAL = -4, /* a fault in Entrain; free the tracker and make another */
    ENTRAIN_ERROR_NO_EFFECT = -5 /* a valid command did nothing, as "halve" does while there is no beat */
};

/* A later release may add types. Ignore those that you do not know. */
typedef enum entrain_event_type {
    ENTRAIN_BEAT = 1,
    ENTRAIN_TEMPO = 2, /* on locking, and when the tempo has really moved */
    ENTRAIN_STATE = 3,
    ENTRAIN_ONSET = 4, /* this type and the next two come only if the "events" setting names them */
    ENTRAIN_SECTION = 5,
    ENTRAIN_LEVELS = 6
} entrain_event_type;

/* Beats come only while locked or coasting. */
typedef enum entrain_state {
    ENTRAIN_SILENT = 0,      /* no music: silence, noise or talk */
    ENTRAIN_SEARCHING = 1,   /* music, but no beat in it yet */
    ENTRAIN_LOCKED = 2,      /* following a beat */
    ENTRAIN_COASTING = 3,    /* the music goes on without a pulse, and the beat is held */
    ENTRAIN_DISCONNECTED = 4 /* after entrain_disconnect() */
} entrain_state;

typedef enum entrain_section {
    ENTRAIN_NO_SECTION = 0,
    ENTRAIN_BREAK = 1, /* the kick and bass are out */
    ENTRAIN_DROP = 2,  /* they have returned after four bars or more */
    ENTRAIN_RESUME = 3 /* only in events: the break has ended in any other way */
} entrain_section;

/* Types of sample, in the computer's byte order. Full scale is 1 for floats, and the type's for integers. */
typedef enum entrain_format {
    ENTRAIN_FLOAT32 = 1,
    ENTRAIN_FLOAT64 = 2,
    ENTRAIN_INT16 = 3,
    ENTRAIN_INT32 = 4
} entrain_format;

/* The fields that do not belong to an event's type are 0. */
typedef struct entrain_event {
    entrain_event_type type;
    double t; /* when it sounds; a beat is announced about 60 ms sooner, plus the "lead" setting */

    double bpm;        /* beat, tempo */
    double confidence; /* beat, tempo: the chance, 0 to 1, that the beat is right */

    int64_t n;         /* beat: the count, from 1 */
    double kappa;      /* beat: the oscillator's focus */
    int beat_in_bar;   /* beat: from 1, or 0 while unknown */
    int beats_per_bar; /* beat: 0 while unknown */
    int bar_in_phrase; /* beat: 1 to 8, or 0 while unknown */
    bool changed;      /* beat: the first at a new tempo or phase */

    entrain_state state;     /* state */
    entrain_section section; /* section */
    double strength;         /* onset: 0 to 1 */
    double bass, mid, high;  /* levels: 0 to 1, against the last half minute of music */
} entrain_event;

/* The prediction at one moment. It is a plain value: copy it to any thread. */
typedef struct entrain_timeline {
    double now; /* the input so far */
    entrain_state state;

    /* The first beat that is not yet announced. While there is no beat, period and bpm are 0. */
    int64_t next_n;
    double next_t;
    double period; /* seconds a beat */
    double bpm;
    double confidence;
    double kappa;
    int beat_in_bar;
    int beats_per_bar;
    int bar_in_phrase;

    entrain_section section; /* if the "events" setting names "section" */
    double bass, mid, high;  /* if it names "levels" */
    double novelty;          /* the onset detector's newest value */

    /* The manual overrides in force. */
    double tempo_factor; /* 1 normally, 0.5 when halved, 2 when doubled */
    double nudge;        /* seconds by which beats are sent late */
    bool held, tapped, bar_marked, phrase_marked;
    bool manual; /* the beat is held, tapped or typed: while the input is gone, entrain_skip() keeps it coming */
} entrain_timeline;

/* A part of a grid that has one tempo, steady or drifting. */
typedef struct entrain_stretch {
    double start, end; /* the times of its first and last beats */
    size_t first_beat; /* an index into the grid's arrays */
    size_t beat_count;
    double bpm;
    bool constant;
} entrain_stretch;

/* Every beat and bar of a whole recording. Only the library makes one, since a later release may add fields. */
typedef struct entrain_grid {
    double bpm;
    bool constant;     /* one exact tempo throughout, as in a sequenced track */
    double confidence; /* 0 to 1 */
    double seconds;    /* the recording's length */

    size_t beat_count; /* the length of the next five arrays */
    double *beats;     /* seconds */
    double *beat_bpm;
    double *beat_confidence;
    int *beat_in_bar; /* from 1 */
    int *beats_per_bar;

    size_t stretch_count;
    entrain_stretch *stretches;
} entrain_grid;

typedef struct entrain_tracker entrain_tracker;
typedef struct entrain_analyzer entrain_analyzer;

/* ---- Tracking ---- */

/*
 * Makes a tracker for 4,000 to 768,000 frames a second, of 1 to 256 channels.
 *
 * settings is the text of a settings file (TOML), and may be empty or NULL. The keys for inputs
 * and outputs, with delay and set_list, are checked and then ignored. For example:
 *
 *     preset = "band"               # or default, dj, mic, classic
 *     lead = "40ms"
 *     events = ["beat", "onset"]    # the default is beat, tempo and state
 *
 * On a mistake it returns NULL, and writes a message in UTF-8 to error, unless that is NULL. The
 * message is cut to fit error_size, and always ends in a zero byte.
 */
entrain_tracker *entrain_new(int rate, int channels, const char *settings, char *error, size_t error_size);

/*
 * Tracks frames * channels samples, full scale being -1 to 1, and queues their events. The samples
 * are not kept. How the input is cut into blocks changes nothing.
 */
int entrain_process(entrain_tracker *tracker, const float *interleaved, size_t frames);

/* The same for any type of sample, except that it returns the number of events queued, or an error. */
int entrain_feed(entrain_tracker *tracker, const void *interleaved, size_t frames, entrain_format format);

/*
 * Takes the oldest queued event. It returns false if there is none, or on any error. Pass
 * sizeof *event as event_size, so that a later release can add fields. Of the events left unread
 * from earlier calls, the queue keeps the newest 65,536.
 */
bool entrain_next(entrain_tracker *tracker, entrain_event *event, size_t event_size);

/*
 * Moves time on over frames that were lost, up to a year of them, so that later beats stay in step.
 * They count as silence, and the beats within them are left out.
 */
int entrain_skip(entrain_tracker *tracker, int64_t frames);

/* Reports that the input is gone. The state is ENTRAIN_DISCONNECTED until more is processed. */
int entrain_disconnect(entrain_tracker *tracker);

/* Copies the present prediction. Pass sizeof *timeline as timeline_size. */
int entrain_get_timeline(entrain_tracker *tracker, entrain_timeline *timeline, size_t timeline_size);

/* Frees a tracker. NULL, or one that is already freed, is ignored. */
void entrain_free(entrain_tracker *tracker);

/* ---- Commands. A time t must be less than 8 s from the timeline's now. ---- */

/*
 * Gives a command of docs/remote.md: "tap", "bpm", "halve", "double", "hold", "earlier", "later",
 * "nudge", "offset", "one", "phrase" or "reset". value is NAN for none, and t is when the command was
 * given, or NAN for now. For example:
 *
 *     if (entrain_command(tracker, "bpm", 128, NAN, error, sizeof error) < 0) puts(error);
 *
 * It returns ENTRAIN_OK if the command took effect. Otherwise it returns ENTRAIN_ERROR_NO_EFFECT or
 * another error, and writes the reason to error as entrain_new() does.
 */
int entrain_command(entrain_tracker *tracker, const char *name, double value, double t, char *error,
                    size_t error_size);

/*
 * Says what the next song is expected to be, as a set list does. Its tempo and its beats per bar
 * become the tracker's prior. Either may be 0 for unknown.
 */
int entrain_expect_song(entrain_tracker *tracker, double bpm, int beats_per_bar, char *error, size_t error_size);

/* The rest of this section are shorthands. They return ENTRAIN_OK for a command that had no effect. */

/* A beat sounded at t. From the third tap in a row, the tracker takes their tempo and phase. */
int entrain_tap(entrain_tracker *tracker, double t);

/* Sends every second beat, or a beat between every two, until other music begins. */
int entrain_halve(entrain_tracker *tracker);
int entrain_double(entrain_tracker *tracker);

/* Keeps the tempo, and keeps the beats coming, whatever is heard. */
int entrain_hold(entrain_tracker *tracker, bool on);

/* Moves all later beats by -2 to 2 seconds, later if positive. Nudges add up. */
int entrain_nudge(entrain_tracker *tracker, double seconds);

/* The beat nearest to t began a bar, or a phrase. */
int entrain_mark_bar_start(entrain_tracker *tracker, double t);
int entrain_mark_phrase_start(entrain_tracker *tracker, double t);

/* Undoes all of these. */
int entrain_reset_overrides(entrain_tracker *tracker);

/* ---- Grids: the beats of a whole recording, found with hindsight ---- */

/*
 * Returns the grid of frames * channels samples, which the caller frees with entrain_grid_free(). The
 * other arguments are as for entrain_new(). On a mistake it returns NULL and a message. It does so too
 * for a recording that has no beat, and then the message starts with "no grid: ".
 */
entrain_grid *entrain_find_grid(const float *interleaved, size_t frames, int rate, int channels,
                                const char *settings, char *error, size_t error_size);

/* Frees a grid and its arrays, once. NULL is ignored. */
void entrain_grid_free(entrain_grid *grid);

/*
 * The same in steps, for another type of sample, or a recording that is too long to hold. The grid is
 * that of all the samples fed so far, and outlives the analyzer.
 */
entrain_analyzer *entrain_analyzer_new(int rate, int channels, const char *settings, char *error, size_t error_size);
int entrain_analyzer_feed(entrain_analyzer *analyzer, const void *interleaved, size_t frames, entrain_format format);
entrain_grid *entrain_analyzer_grid(entrain_analyzer *analyzer, char *error, size_t error_size);
void entrain_analyzer_free(entrain_analyzer *analyzer);

/* ---- Safe anywhere, even in an audio callback ---- */

/* The count of beats at t, whose fraction is the phase; or 0 while there is no beat. */
double entrain_beat_at(const entrain_timeline *timeline, double t);

/* The inverse: when a count of beats is reached. */
double entrain_time_of(const entrain_timeline *timeline, double beat);

/* A sentence for a function's result, and the library's version. Do not free them. */
const char *entrain_strerror(int result);
const char *entrain_version(void);

#ifdef __cplusplus
}
#endif

#endif
