// RtMidi says neither whether a JACK server is there nor when it dies or stalls, so a client
// without ports keeps watch. JACK is looked up at run time: it is loaded only if RtMidi uses it.

#define _GNU_SOURCE
#include <stdatomic.h>
#include <stddef.h>

static atomic_int gone;

int jackIsGone(void) { return gone; }

#ifdef _WIN32

int watchJACK(void) { return 1; }
void unwatchJACK(void) {}
unsigned jackFrames(void) { return 0; }

#else

#include <dlfcn.h>

enum { JackNoStartServer = 1 };

static void *client;
static unsigned (*lastFrameTime)(void *);

static void onShutdown(void *unused) { gone = 1; }

// watchJACK reports whether a server answered.
int watchJACK(void) {
	void *(*openClient)(const char *, int, int *, ...) = dlsym(RTLD_DEFAULT, "jack_client_open");
	void (*setOnShutdown)(void *, void (*)(void *), void *) = dlsym(RTLD_DEFAULT, "jack_on_shutdown");
	lastFrameTime = dlsym(RTLD_DEFAULT, "jack_last_frame_time");
	if (openClient == NULL || setOnShutdown == NULL || lastFrameTime == NULL) {
		return 0;
	}
	client = openClient("entrain-watch", JackNoStartServer, NULL);
	if (client == NULL) {
		return 0;
	}
	setOnShutdown(client, onShutdown, NULL);
	return 1;
}

// jackFrames moves on with each of the server's cycles.
unsigned jackFrames(void) { return lastFrameTime(client); }

void unwatchJACK(void) {
	int (*closeClient)(void *) = dlsym(RTLD_DEFAULT, "jack_client_close");
	closeClient(client);
}

#endif
