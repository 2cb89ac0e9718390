// Prints the beat times of 32-bit float samples on standard input.
//
//     cc beats.c -o beats $(pkg-config --cflags --libs entrain)
//     ffmpeg -i song.mp3 -f f32le -ar 44100 -ac 2 - | ./beats 44100 2 'preset = "dj"'

#include <entrain.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

int main(int argc, char **argv) {
    if (argc < 3 || argc > 4) {
        fputs("Usage: beats RATE CHANNELS [SETTINGS] <samples\n", stderr);
        return 2;
    }
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    char error[256];
    int channels = atoi(argv[2]);
    entrain_tracker *tracker = entrain_new(atoi(argv[1]), channels, argc == 4 ? argv[3] : "", error, sizeof error);
    if (tracker == NULL) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }

    float block[1024];
    size_t frame_size = (size_t)channels * sizeof *block, frames;
    int result = ENTRAIN_OK;
    while (result == ENTRAIN_OK && (frames = fread(block, frame_size, sizeof block / frame_size, stdin)) > 0) {
        result = entrain_process(tracker, block, frames);
        entrain_event event;
        while (entrain_next(tracker, &event, sizeof event)) {
            if (event.type == ENTRAIN_BEAT) printf("%.4f\n", event.t);
        }
    }
    entrain_free(tracker);
    if (result != ENTRAIN_OK) fprintf(stderr, "%s\n", entrain_strerror(result));
    return result != ENTRAIN_OK;
}
