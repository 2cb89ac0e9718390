// One JACK client with one MIDI port, on which each message has a frame of its own.

#include <stdbool.h>
#include <stdint.h>

// jackOpen reports whether a server answered. The others may be called only if one did.
int jackOpen(const char *clientName, bool receives);
void jackClose(void);

// jackPorts lists the ports that ours can be connected to, or returns NULL for none. Give the list to jackFree.
const char **jackPorts(void);
void jackFree(const char **ports);

// These report whether they succeeded.
int jackAddPort(const char *name);
int jackConnect(const char *port);
int jackQueue(uint32_t frame, const uint8_t *message, int size);
int jackTake(uint32_t *frame, uint8_t message[3]);

uint32_t jackRate(void);
uint32_t jackPeriod(void);
// jackNow estimates the present frame. jackCycles moves on with each of the server's cycles.
uint32_t jackNow(void);
uint32_t jackCycles(void);

int jackServerIsGone(void);
int jackPortIsGone(void);
