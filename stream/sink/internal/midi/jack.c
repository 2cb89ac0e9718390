//go:build unix

// JACK is looked up at run time, so that the build needs nothing of it. It is there if RtMidi uses it.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stddef.h>
#include <string.h>

#include "jack.h"

enum { JackNoStartServer = 1, JackPortIsInput = 1, JackPortIsOutput = 2 };
static const char midiType[] = "8 bit raw midi";

typedef struct {
	uint32_t offset;
	size_t size;
	uint8_t *bytes;
} Event; // jack_midi_event_t

#define JACK_FUNCTIONS(F) \
	F(void *, client_open, const char *, int, int *, ...) \
	F(int, client_close, void *) \
	F(int, activate, void *) \
	F(void, on_shutdown, void *, void (*)(void *), void *) \
	F(int, set_process_callback, void *, int (*)(uint32_t, void *), void *) \
	F(int, set_port_registration_callback, void *, void (*)(uint32_t, int, void *), void *) \
	F(const char **, get_ports, void *, const char *, const char *, unsigned long) \
	F(void, free, void *) \
	F(void *, port_register, void *, const char *, const char *, unsigned long, unsigned long) \
	F(const char *, port_name, const void *) \
	F(void *, port_by_name, void *, const char *) \
	F(void *, port_by_id, void *, uint32_t) \
	F(int, connect, void *, const char *, const char *) \
	F(void *, port_get_buffer, void *, uint32_t) \
	F(void, midi_clear_buffer, void *) \
	F(int, midi_event_write, void *, uint32_t, const uint8_t *, size_t) \
	F(int, midi_event_get, Event *, void *, uint32_t) \
	F(uint32_t, get_sample_rate, void *) \
	F(uint32_t, get_buffer_size, void *) \
	F(uint32_t, frame_time, const void *) \
	F(uint32_t, last_frame_time, const void *)

#define DECLARE(result, name, ...) static result (*call_##name)(__VA_ARGS__);
JACK_FUNCTIONS(DECLARE)

static bool receiving;
static void *client, *ownPort;
static void *_Atomic farPort;
static atomic_int serverGone, portGone;
static atomic_uint cycles;

// The queue has one writer and one reader, of which one is process. It holds seconds of the fastest clock.
enum { queueLength = 1024 };
static struct {
	uint32_t frame;
	uint8_t size, bytes[3];
} queue[queueLength];
static atomic_uint written, taken;

// queueReceived takes only messages of three bytes, as notes and controllers are.
static void queueReceived(void *buffer, uint32_t start) {
	Event event;
	for (uint32_t i = 0; call_midi_event_get(&event, buffer, i) == 0; i++) {
		if (event.size == 3) {
			jackQueue(start + event.offset, event.bytes, 3);
		}
	}
}

static void sendQueued(void *buffer, uint32_t start, uint32_t frames) {
	call_midi_clear_buffer(buffer);
	int32_t earliest = 0; // JACK refuses events that are out of order
	for (unsigned next = taken; next != written; taken = ++next) {
		unsigned i = next % queueLength;
		int32_t offset = (int32_t)(queue[i].frame - start); // right across the count's wrap too
		if (offset >= (int32_t)frames) {
			break;
		}
		earliest = offset > earliest ? offset : earliest;
		if (call_midi_event_write(buffer, earliest, queue[i].bytes, queue[i].size) != 0) {
			break;
		}
	}
}

static int process(uint32_t frames, void *unused) {
	void *buffer = call_port_get_buffer(ownPort, frames);
	if (receiving) {
		queueReceived(buffer, call_last_frame_time(client));
	} else {
		sendQueued(buffer, call_last_frame_time(client), frames);
	}
	cycles++;
	return 0;
}

static void onShutdown(void *unused) { serverGone = 1; }

// onRegistration sees even a port that is back under the same name at once, without its connection.
static void onRegistration(uint32_t id, int registered, void *unused) {
	if (!registered && farPort != NULL && call_port_by_id(client, id) == farPort) {
		portGone = 1;
	}
}

int jackOpen(const char *clientName, bool receives) {
#define LOOK_UP(result, name, ...) \
	if ((call_##name = dlsym(RTLD_DEFAULT, "jack_" #name)) == NULL) { \
		return 0; \
	}
	JACK_FUNCTIONS(LOOK_UP)
	receiving = receives;
	client = call_client_open(clientName, JackNoStartServer, NULL);
	if (client == NULL) {
		return 0;
	}
	call_on_shutdown(client, onShutdown, NULL);
	return 1;
}

void jackClose(void) { call_client_close(client); }

const char **jackPorts(void) { return call_get_ports(client, NULL, midiType, receiving ? JackPortIsOutput : JackPortIsInput); }

void jackFree(const char **ports) { call_free(ports); }

int jackAddPort(const char *name) {
	ownPort = call_port_register(client, name, midiType, receiving ? JackPortIsInput : JackPortIsOutput, 0);
	return ownPort != NULL && call_set_process_callback(client, process, NULL) == 0 &&
	       call_set_port_registration_callback(client, onRegistration, NULL) == 0 && call_activate(client) == 0;
}

int jackConnect(const char *port) {
	farPort = call_port_by_name(client, port);
	const char *own = call_port_name(ownPort);
	int result = receiving ? call_connect(client, port, own) : call_connect(client, own, port);
	return result == 0 || result == EEXIST; // a patchbay may have been quicker
}

int jackQueue(uint32_t frame, const uint8_t *message, int size) {
	unsigned i = written % queueLength;
	if (written - taken == queueLength || size > (int)sizeof queue[i].bytes) {
		return 0;
	}
	queue[i].frame = frame;
	queue[i].size = size;
	memcpy(queue[i].bytes, message, size);
	written++;
	return 1;
}

int jackTake(uint32_t *frame, uint8_t message[3]) {
	unsigned i = taken % queueLength;
	if (taken == written) {
		return 0;
	}
	*frame = queue[i].frame;
	memcpy(message, queue[i].bytes, sizeof queue[i].bytes);
	taken++;
	return 1;
}

uint32_t jackRate(void) { return call_get_sample_rate(client); }
uint32_t jackPeriod(void) { return call_get_buffer_size(client); }
uint32_t jackNow(void) { return call_frame_time(client); }
uint32_t jackCycles(void) { return cycles; }

int jackServerIsGone(void) { return serverGone; }
int jackPortIsGone(void) { return portGone; }
