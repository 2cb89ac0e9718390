#include <stdint.h>
#include <stdio.h>
#include <sndfile.h>

#include "_cgo_export.h"

// libsndfile reads through these, and so through Go: see virtual.go.

static sf_count_t input_length(void *input) { return entrainInputLength((uintptr_t)input); }
static sf_count_t input_seek(sf_count_t offset, int whence, void *input) { return entrainInputSeek((uintptr_t)input, offset, whence); }
static sf_count_t input_read(void *dst, sf_count_t count, void *input) { return entrainInputRead((uintptr_t)input, dst, count); }
static sf_count_t input_tell(void *input) { return input_seek(0, SEEK_CUR, input); }

SNDFILE *open_virtual(uintptr_t input, SF_INFO *info) {
	static SF_VIRTUAL_IO io = {.get_filelen = input_length, .seek = input_seek, .read = input_read, .tell = input_tell};
	return sf_open_virtual(&io, SFM_READ, info, (void *)input);
}
