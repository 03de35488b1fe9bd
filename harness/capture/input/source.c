#include "input/source.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* Small enough to stay in the processor's cache. */
#define READ_SIZE ((size_t)64 * 1024)
#define GZIP_MAGIC 0x1F8B08
#define GZIP_WINDOW_BITS (MAX_WBITS + 16)

struct source_gzip {
    z_stream stream;
    bool inside_member;
    uint8_t input[2 * READ_SIZE];
};

bool source_open(source_t *source, const char *path, problem_t *problem) {
    *source = (source_t){0};
    source->descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0) {
        return problem_set(problem, "%s", strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) {
        return problem_set(problem, "it is a directory");
    }
    source->file_size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    source->window = malloc(SOURCE_WINDOW);
    return source->window != NULL || problem_set(problem, "out of memory");
}

void source_close(source_t *source) {
    if (source->gzip != NULL) {
        inflateEnd(&source->gzip->stream);
        free(source->gzip);
    }
    if (source->descriptor >= 0) {
        close(source->descriptor);
    }
    free(source->window);
}

void source_damaged(source_t *source, const char *format, ...) {
    if (source->faults++ == 0 && !source->unreadable) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(source->first_fault.message, sizeof source->first_fault.message, format,
                  arguments);
        va_end(arguments);
    }
}

void source_fail(source_t *source, const char *reason) {
    if (!source->unreadable) {
        problem_set(&source->first_fault, "%s", reason);
    }
    source->unreadable = true;
    source->ended = true;
}

static void wait_for_pipe(const source_t *source) {
    struct pollfd pipe = {.fd = source->descriptor, .events = POLLIN};
    if (poll(&pipe, 1, 0) == 0) {
        if (source->waiting != NULL) {
            source->waiting(source->waiting_context);
        }
        poll(&pipe, 1, -1);
    }
}

/* 0 at the end. */
static size_t read_file(source_t *source, uint8_t *into, size_t room) {
    for (;;) {
        if (source->file_size == 0) {
            wait_for_pipe(source);
        }
        ssize_t count = read(source->descriptor, into, room);
        if (count >= 0) {
            source->file_read += (uint64_t)count;
            return (size_t)count;
        }
        if (errno != EINTR && errno != EAGAIN) {
            source_fail(source, strerror(errno));
            return 0;
        }
    }
}

static size_t read_gzip(source_t *source, uint8_t *into, size_t room) {
    source_gzip_t *gzip = source->gzip;
    z_stream *stream = &gzip->stream;
    stream->next_out = into;
    stream->avail_out = (uInt)room;
    while (stream->avail_out == room && !source->ended) {
        /* Zeros may pad a file after its last member. */
        while (!gzip->inside_member && stream->avail_in > 0 && *stream->next_in == 0) {
            stream->next_in++;
            stream->avail_in--;
        }
        gzip->inside_member |= stream->avail_in > 0;
        int status = inflate(stream, Z_SYNC_FLUSH);
        if (status == Z_STREAM_END) {
            gzip->inside_member = false;
            inflateReset(stream);
        } else if (status == Z_BUF_ERROR) {
            stream->next_in = gzip->input;
            stream->avail_in = (uInt)read_file(source, gzip->input, READ_SIZE);
            source->ended = stream->avail_in == 0;
            if (source->ended && gzip->inside_member) {
                source_damaged(source, "the gzip data is cut short at byte %" PRIu64,
                               source->file_read);
            }
        } else if (status != Z_OK) {
            source_damaged(source, "the gzip data is corrupt at byte %" PRIu64 " (%s)",
                           source->file_read - stream->avail_in,
                           stream->msg != NULL ? stream->msg : "no reason given");
            source->ended = true;
        }
    }
    return room - stream->avail_out;
}

void source_fill(source_t *source, size_t count) {
    count = count < SOURCE_WINDOW / 2 ? count : SOURCE_WINDOW / 2;
    /* Moving only when it frees at least as much as it copies keeps the work linear. */
    if (source->start >= source->end - source->start || source->start >= SOURCE_WINDOW / 4) {
        memmove(source->window, source->window + source->start, source->end - source->start);
        source->end -= source->start;
        source->start = 0;
    }
    while (source->end - source->start < count && !source->ended) {
        uint8_t *into = source->window + source->end;
        size_t added = source->gzip != NULL ? read_gzip(source, into, READ_SIZE)
                                            : read_file(source, into, READ_SIZE);
        source->end += added;
        source->ended |= added == 0;
    }
}

bool source_skip(source_t *source, uint64_t count) {
    while (count > 0) {
        size_t in_view = source_look(source, 1).length;
        if (in_view == 0) {
            return false;
        }
        size_t step = in_view < count ? in_view : (size_t)count;
        source_take(source, step);
        count -= step;
    }
    return true;
}

void source_unzip_if_needed(source_t *source) {
    hart_bytes_t start = source_look(source, 3);
    if (hart_get_uint(start, 0, 3) != GZIP_MAGIC) {
        return;
    }
    source->gzip = calloc(1, sizeof *source->gzip);
    if (source->gzip == NULL || inflateInit2(&source->gzip->stream, GZIP_WINDOW_BITS) != Z_OK) {
        source_fail(source, "out of memory");
        return;
    }
    memcpy(source->gzip->input, start.data, start.length);
    source->gzip->stream.next_in = source->gzip->input;
    source->gzip->stream.avail_in = (uInt)start.length;
    source->end = source->start;
}
