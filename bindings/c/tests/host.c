// Usage: host CASE <samples
// A program that embeds the library. Its input is at least 20 s of drums at 125 BPM, as mono floats
// at 44.1 kHz. It names the first check that fails.

#define _POSIX_C_SOURCE 200809L

#include <entrain.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == ENTRAIN_OK)

enum { RATE = 44100, THREADS = 4 };

static float drums[20 * RATE];

static void check(bool passed, const char *condition, int line) {
    if (passed) return;
    fprintf(stderr, "line %d: %s\n", line, condition);
    _exit(1);
}

static entrain_tracker *after_drums(const char *settings, size_t seconds) {
    entrain_tracker *tracker = entrain_new(RATE, 1, settings, NULL, 0);
    OK(entrain_process(tracker, drums, seconds * RATE));
    return tracker;
}

static entrain_timeline timeline_of(entrain_tracker *tracker) {
    entrain_timeline line;
    OK(entrain_get_timeline(tracker, &line, sizeof line));
    return line;
}

static bool is_refused(int rate, int channels, const char *settings, const char *cause) {
    char error[256];
    return entrain_new(rate, channels, settings, error, sizeof error) == NULL && strstr(error, cause) != NULL;
}

static void bad_settings(void) {
    CHECK(is_refused(0, 1, "", "sample rate of 0 Hz"));
    CHECK(is_refused(RATE, -2, "", "-2 channels"));
    CHECK(is_refused(RATE, 1, "preset = \"club\"", "choose from default"));
    CHECK(is_refused(RATE, 1, "\nmin_bmp = 90", "line 2: unknown key \"min_bmp\"; did you mean min_bpm?"));
    CHECK(is_refused(RATE, 1, "beats_per_bar = 13", "outside 2 to 12"));
    CHECK(is_refused(RATE, 1, "events = [\"bar\"]", "choose from beat"));
    CHECK(is_refused(RATE, 1, "\xff\x01[[", "settings: "));
    CHECK(entrain_new(0, 1, NULL, NULL, 100) == NULL);

    const char *accented = "preset = \"\xc3\xa9\xc3\xa9\"";
    for (size_t size = 0; size < 64; size++) {
        char error[65];
        memset(error, '#', sizeof error);
        CHECK(entrain_new(RATE, 1, accented, error, size) == NULL && error[size] == '#');
        CHECK(size == 0 || strlen(error) < size);
        CHECK(size < 2 || error[strlen(error) - 1] != '\xc3');
    }
}

static void bad_arguments(void) {
    entrain_tracker *tracker = after_drums(NULL, 1), *freed = after_drums("", 1);
    entrain_event event;
    entrain_timeline line;
    entrain_free(freed);
    entrain_tracker *const invalid[] = {NULL, freed};
    for (int i = 0; i < 2; i++) {
        CHECK(entrain_process(invalid[i], drums, 1) == ENTRAIN_ERROR_TRACKER);
        CHECK(entrain_get_timeline(invalid[i], &line, sizeof line) == ENTRAIN_ERROR_TRACKER);
        CHECK(entrain_halve(invalid[i]) == ENTRAIN_ERROR_TRACKER);
        CHECK(!entrain_next(invalid[i], &event, sizeof event));
        entrain_free(invalid[i]);
    }
    OK(entrain_process(tracker, NULL, 0));
    CHECK(entrain_process(tracker, NULL, 1) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_process(tracker, drums, (size_t)-1) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_feed(tracker, drums, 1, (entrain_format)0) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_skip(tracker, -1) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_skip(tracker, INT64_MAX) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_tap(tracker, NAN) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_mark_bar_start(tracker, 1.8e9) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_nudge(tracker, 40) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_get_timeline(tracker, NULL, sizeof line) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_get_timeline(tracker, &line, sizeof(void *)) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(!entrain_next(tracker, NULL, sizeof event) && !entrain_next(tracker, &event, 0));
    CHECK(entrain_beat_at(NULL, 1) == 0 && entrain_time_of(NULL, 1) == 0);

    CHECK(timeline_of(tracker).now == 1);
    CHECK(entrain_next(tracker, &event, sizeof event) && event.type == ENTRAIN_STATE && event.t < 0.1);
}

static void structs_of_other_releases(void) {
    entrain_tracker *tracker = after_drums("events = [\"beat\"]", 10);
    struct {
        entrain_event event;
        double added;
    } later = {.added = 7};
    CHECK(entrain_next(tracker, &later.event, sizeof later) && later.event.n == 1 && later.added == 0);
    entrain_event earlier = {.kappa = -7};
    CHECK(entrain_next(tracker, &earlier, offsetof(entrain_event, kappa)) && earlier.n == 2 && earlier.kappa == -7);
}

static void prediction(void) {
    entrain_tracker *tracker = after_drums("events = [\"beat\"]", 15);
    entrain_timeline line = timeline_of(tracker);
    CHECK(line.now == 15 && line.state == ENTRAIN_LOCKED && fabs(line.bpm - 125) < 1);
    CHECK(fabs(entrain_beat_at(&line, line.next_t + line.period / 4) - ((double)line.next_n + 0.25)) < 1e-9);

    OK(entrain_process(tracker, drums + 15 * RATE, 2 * RATE));
    entrain_event event = {0};
    while (event.n <= line.next_n) CHECK(entrain_next(tracker, &event, sizeof event));
    CHECK(fabs(entrain_time_of(&line, (double)event.n) - event.t) < 0.02);
}

static void commands(void) {
    char error[256];
    entrain_tracker *tracker = entrain_new(RATE, 1, "preset = \"band\"", NULL, 0);
    CHECK(entrain_command(tracker, "halve", NAN, NAN, error, sizeof error) == ENTRAIN_ERROR_NO_EFFECT);
    CHECK(strstr(error, "no beat") != NULL);
    OK(entrain_halve(tracker));
    CHECK(entrain_command(tracker, "bpm", 1280, NAN, error, sizeof error) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(strstr(error, "from 30 to 400") != NULL);
    CHECK(entrain_command(tracker, NULL, NAN, NAN, NULL, 100) == ENTRAIN_ERROR_ARGUMENT);
    CHECK(entrain_command(NULL, "tap", NAN, NAN, error, sizeof error) == ENTRAIN_ERROR_TRACKER);
    CHECK(strstr(error, "NULL") != NULL);
    CHECK(entrain_expect_song(tracker, NAN, 4, NULL, 0) == ENTRAIN_ERROR_ARGUMENT);
    OK(entrain_expect_song(tracker, 100, 3, NULL, 0));

    OK(entrain_command(tracker, "bpm", 100, NAN, error, sizeof error));
    OK(entrain_skip(tracker, RATE));
    entrain_timeline line = timeline_of(tracker);
    CHECK(error[0] == 0 && line.manual && fabs(line.bpm - 100) < 0.01);
}

static void grids(void) {
    char error[256];
    entrain_analyzer *analyzer = entrain_analyzer_new(RATE, 1, "beats_per_bar = 4", NULL, 0);
    CHECK(entrain_analyzer_grid(analyzer, error, sizeof error) == NULL && strstr(error, "no grid: ") == error);
    for (int second = 0; second < 20; second++)
        OK(entrain_analyzer_feed(analyzer, drums + second * RATE, RATE, ENTRAIN_FLOAT32));
    CHECK(entrain_halve((entrain_tracker *)analyzer) == ENTRAIN_ERROR_TRACKER);
    entrain_grid *in_steps = entrain_analyzer_grid(analyzer, NULL, 0);
    entrain_analyzer_free(analyzer);
    CHECK(entrain_analyzer_feed(analyzer, drums, 1, ENTRAIN_FLOAT32) == ENTRAIN_ERROR_TRACKER);

    entrain_grid *grid = entrain_find_grid(drums, 20 * RATE, RATE, 1, "beats_per_bar = 4", NULL, 0);
    CHECK(grid != NULL && in_steps != NULL && grid->beat_count == 42 && in_steps->beat_count == 42);
    CHECK(grid->constant && fabs(grid->bpm - 125) < 0.05 && grid->seconds == 20);
    CHECK(grid->stretch_count == 1 && grid->stretches[0].beat_count == 42 && grid->stretches[0].end == grid->beats[41]);
    for (size_t i = 0; i < grid->beat_count; i++) {
        CHECK(grid->beats[i] == in_steps->beats[i] && fabs(grid->beats[i] - 0.48 * (double)i) < 0.02);
        CHECK(grid->beat_bpm[i] == grid->bpm && grid->beats_per_bar[i] == 4);
        CHECK(i == 0 || grid->beat_in_bar[i] == grid->beat_in_bar[i - 1] % 4 + 1);
    }
    entrain_grid_free(grid);
    entrain_grid_free(in_steps);
    entrain_grid_free(NULL);
    CHECK(entrain_find_grid(NULL, 1, RATE, 1, "", error, sizeof error) == NULL && strstr(error, "NULL") != NULL);
    CHECK(entrain_find_grid(drums, 1, 0, 1, "", error, sizeof error) == NULL && strstr(error, "0 Hz") != NULL);
}

static void unread_events(void) {
    entrain_tracker *tracker = entrain_new(4000, 1, "classic = true", NULL, 0);
    for (int i = 0; i < 70000; i++) { // two changes of state each
        OK(entrain_disconnect(tracker));
        OK(entrain_process(tracker, drums, 40));
    }
    entrain_event event;
    int count = 0;
    while (entrain_next(tracker, &event, sizeof event)) count++;
    CHECK(count == 65536 + 1 && event.t == 700);
    OK(entrain_disconnect(tracker));
    CHECK(entrain_feed(tracker, drums, 40, ENTRAIN_FLOAT32) == 2);
}

static double last_event_time(entrain_tracker *tracker) {
    entrain_event event = {0};
    while (entrain_next(tracker, &event, sizeof event)) {}
    return event.t;
}

static entrain_tracker *shared;
static double expected_time;

static void *make_and_free(void *unused) {
    for (int i = 0; i < 10; i++) {
        entrain_tracker *tracker = after_drums("events = [\"onset\"]", 1);
        CHECK(last_event_time(tracker) == expected_time);
        entrain_free(tracker);
        OK(entrain_process(shared, drums, 441));
    }
    return unused;
}

static double peak_memory_after(int rounds) {
    for (int round = 0; round < rounds; round++) {
        pthread_t threads[THREADS];
        for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, make_and_free, NULL) == 0);
        for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    }
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return (double)usage.ru_maxrss;
}

static void many_on_threads(void) {
    shared = after_drums("events = [\"onset\"]", 1);
    expected_time = last_event_time(shared);
    CHECK(expected_time > 0);
    double early = peak_memory_after(3), late = peak_memory_after(12);
    printf("peak memory: %.0f after 120 trackers, %.0f after 600\n", early, late);
    CHECK(late < 2 * early); // the collector's timing moves the peak, but less than a leak does
    CHECK(timeline_of(shared).now == 1 + 6);
}

static void forked_child(void) {
    entrain_tracker *tracker = after_drums("", 1);
    pid_t child = fork();
    if (child == 0) {
        entrain_event event;
        CHECK(entrain_process(tracker, drums, RATE) == ENTRAIN_ERROR_FORKED);
        CHECK(!entrain_next(tracker, &event, sizeof event));
        CHECK(is_refused(RATE, 1, "", "forked"));
        CHECK(entrain_halve(tracker) == ENTRAIN_ERROR_FORKED);
        CHECK(entrain_find_grid(drums, RATE, RATE, 1, "", NULL, 0) == NULL);
        entrain_free(tracker);
        _exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    OK(entrain_process(tracker, drums, RATE));
}

static void signals_blocked_after_loading(void) {
    const int numbers[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGALRM, SIGPIPE,
#ifdef SIGRTMIN
                           SIGRTMIN + 1
#endif
    };
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        sigset_t wanted, before;
        sigemptyset(&wanted);
        sigaddset(&wanted, numbers[i]);
        CHECK(pthread_sigmask(SIG_BLOCK, &wanted, &before) == 0 && !sigismember(&before, numbers[i]));
        CHECK(kill(getpid(), numbers[i]) == 0);
        entrain_free(after_drums("", 1));
        sigset_t pending;
        CHECK(sigpending(&pending) == 0 && sigismember(&pending, numbers[i]));
    }
}

static void open_file_limit(void) {
    struct rlimit loaded, used;
    CHECK(getrlimit(RLIMIT_NOFILE, &loaded) == 0);
    entrain_free(after_drums("", 1));
    CHECK(getrlimit(RLIMIT_NOFILE, &used) == 0);
    printf("%ld %ld\n", (long)loaded.rlim_cur, (long)used.rlim_cur);
}

static void version(void) { puts(entrain_version()); }

#define CASE(name) {#name, name}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        CASE(bad_settings), CASE(bad_arguments), CASE(structs_of_other_releases), CASE(prediction), CASE(commands),
        CASE(grids), CASE(unread_events), CASE(many_on_threads), CASE(forked_child), CASE(open_file_limit),
        CASE(signals_blocked_after_loading), CASE(version),
    };
    CHECK(argc == 2 && fread(drums, sizeof drums, 1, stdin) == 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    }
    fprintf(stderr, "there is no case %s\n", argv[1]);
    return 2;
}
