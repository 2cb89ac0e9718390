// Keeps the start of Go's runtime from changing the process that loads the library. Go's own constructor
// runs between these two: after one with a priority, and before the others, because its object is linked first.

#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/resource.h>
#include <time.h>

// Starting takes milliseconds. The limit is for a loader that lets no thread start during dlopen().
enum { START_TIMEOUT_SECONDS = 5 };

static sigset_t host_mask;
static struct rlimit host_open_files;
static sem_t started;

// Go's threads keep the mask that the loading thread has now. Were a signal open in them, it would end a host
// that blocks it later for sigwait() or signalfd().
__attribute__((constructor(101))) static void before_runtime_starts(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &host_mask);
    getrlimit(RLIMIT_NOFILE, &host_open_files);
    sem_init(&started, 0, 0);
}

// The runtime starts on a thread of its own. Waiting for it keeps the host from seeing its limit change.
__attribute__((constructor)) static void await_runtime(void) {
    pthread_sigmask(SIG_SETMASK, &host_mask, NULL);
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += START_TIMEOUT_SECONDS;
    while (sem_timedwait(&started, &deadline) != 0 && errno == EINTR) {}
}

// Go's package syscall has raised the limit by now, which would give select() descriptors too large for it.
void runtime_started(void) {
    setrlimit(RLIMIT_NOFILE, &host_open_files);
    sem_post(&started);
}
