// Prints the beats of the default input, until Ctrl-C. The audio callback may not call the library,
// so it fills a ring buffer, which the main thread empties into the tracker.
//
//     cc microphone.c $(pkg-config --cflags --libs entrain portaudio-2.0)

#include <entrain.h>
#include <portaudio.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK_FRAMES = 512, RING_BLOCKS = 256 };

struct block {
    int64_t lost_before; // frames that found the ring full
    float samples[BLOCK_FRAMES];
};

static struct block ring[RING_BLOCKS];
static atomic_uint blocks_written, blocks_read;

static int capture(const void *input, void *output, unsigned long frames, const PaStreamCallbackTimeInfo *time,
                   PaStreamCallbackFlags flags, void *user) {
    (void)output, (void)time, (void)flags, (void)user;
    static int64_t lost;
    if (blocks_written - blocks_read == RING_BLOCKS) {
        lost += (int64_t)frames;
        return paContinue;
    }
    struct block *block = &ring[blocks_written % RING_BLOCKS];
    memcpy(block->samples, input, sizeof block->samples);
    block->lost_before = lost;
    lost = 0;
    blocks_written++;
    return paContinue;
}

static int track_ring(entrain_tracker *tracker) {
    int result = ENTRAIN_OK;
    for (; result == ENTRAIN_OK && blocks_read != blocks_written; blocks_read++) {
        const struct block *block = &ring[blocks_read % RING_BLOCKS];
        if (block->lost_before > 0) result = entrain_skip(tracker, block->lost_before);
        if (result == ENTRAIN_OK) result = entrain_process(tracker, block->samples, BLOCK_FRAMES);
    }
    entrain_event event;
    while (entrain_next(tracker, &event, sizeof event)) {
        if (event.type == ENTRAIN_BEAT) printf("%.3f s  %.1f BPM\n", event.t, event.bpm);
    }
    fflush(stdout);
    return result;
}

static int fail(const char *problem) {
    fprintf(stderr, "%s\n", problem);
    return 1;
}

int main(void) {
    PaError status = Pa_Initialize();
    if (status != paNoError) return fail(Pa_GetErrorText(status));
    const PaDeviceInfo *device = Pa_GetDeviceInfo(Pa_GetDefaultInputDevice());
    if (device == NULL) return fail("there is no audio input");

    char error[256];
    entrain_tracker *tracker = entrain_new((int)device->defaultSampleRate, 1, "preset = \"mic\"", error, sizeof error);
    if (tracker == NULL) return fail(error);

    PaStream *stream;
    status = Pa_OpenDefaultStream(&stream, 1, 0, paFloat32, device->defaultSampleRate, BLOCK_FRAMES, capture, NULL);
    if (status == paNoError) status = Pa_StartStream(stream);
    if (status != paNoError) return fail(Pa_GetErrorText(status));

    int result = ENTRAIN_OK;
    while (result == ENTRAIN_OK && Pa_IsStreamActive(stream) == 1) {
        Pa_Sleep(5);
        result = track_ring(tracker);
    }
    Pa_Terminate();
    entrain_free(tracker);
    return fail(result == ENTRAIN_OK ? "the input has stopped" : entrain_strerror(result));
}
