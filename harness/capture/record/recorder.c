#include "capture/recorder.h"

#include "record/envelope.h"
#include "record/log_format.h"
#include "support/clock.h"

#include <errno.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <strings.h>

struct capture_recorder {
    char *path;
    FILE *file;
    int error; /* the errno of the first write that failed */
    text_t line;
    pcap_t *pcap; /* NULL for a text log */
    pcap_dumper_t *dumper;
    envelope_t envelope;
};

static void write_packet(void *context, hart_bytes_t packet, int64_t time_ns) {
    const capture_recorder_t *recorder = context;
    time_ns = time_ns < 0 ? 0 : time_ns;
    /* With nanosecond precision, libpcap takes them in the field for microseconds. */
    struct pcap_pkthdr header = {.ts = {time_ns / NS_PER_SECOND, time_ns % NS_PER_SECOND},
                                 .caplen = (bpf_u_int32)packet.length,
                                 .len = (bpf_u_int32)packet.length};
    pcap_dump((u_char *)recorder->dumper, &header, packet.data);
}

static void flush(capture_recorder_t *recorder) {
    if (fflush(recorder->file) != 0 || ferror(recorder->file)) {
        recorder->error = errno != 0 ? errno : EIO;
    }
}

static void start_pcap(capture_recorder_t *recorder) {
    recorder->envelope.receive = write_packet;
    recorder->envelope.context = recorder;
    recorder->pcap = pcap_open_dead_with_tstamp_precision(DLT_EN10MB, ENVELOPE_MAX_PACKET,
                                                          PCAP_TSTAMP_PRECISION_NANO);
    /* The header only goes into the file's buffer here, so that this cannot fail on a write. */
    recorder->dumper =
        recorder->pcap != NULL ? pcap_dump_fopen(recorder->pcap, recorder->file) : NULL;
    recorder->error = recorder->dumper == NULL ? ENOMEM : 0;
}

static capture_recorder_t *open_recorder(const char *path, bool as_pcap, problem_t *problem) {
    capture_recorder_t *recorder = calloc(1, sizeof *recorder);
    if (recorder == NULL || (recorder->path = strdup(path)) == NULL) {
        free(recorder);
        problem_set(problem, "cannot record to %s: out of memory", path);
        return NULL;
    }
    recorder->file = fopen(path, "wbe");
    if (recorder->file == NULL) {
        recorder->error = errno;
    } else if (as_pcap) {
        start_pcap(recorder);
    } else {
        fprintf(recorder->file, "%s%d\n", LOG_FORMAT_TITLE, LOG_FORMAT_VERSION);
    }
    if (recorder->error == 0) {
        flush(recorder);
    }
    if (recorder->error != 0) {
        capture_recorder_close(recorder, problem);
        return NULL;
    }
    return recorder;
}

capture_recorder_t *capture_recorder_open(const char *path, problem_t *problem) {
    const char *extension = strrchr(path, '.');
    bool as_pcap = extension != NULL &&
                   (strcasecmp(extension, ".pcap") == 0 || strcasecmp(extension, ".pcapng") == 0 ||
                    strcasecmp(extension, ".cap") == 0);
    return open_recorder(path, as_pcap, problem);
}

capture_recorder_t *capture_recorder_open_pcap(const char *path, problem_t *problem) {
    return open_recorder(path, true, problem);
}

void capture_recorder_add(void *context, const hart_traffic_t *traffic) {
    capture_recorder_t *recorder = context;
    if (recorder->error != 0) {
        return;
    }
    if (recorder->pcap != NULL) {
        envelope_add(&recorder->envelope, traffic);
    } else {
        recorder->line.length = 0;
        log_format_write(&recorder->line, traffic);
        if (recorder->line.failed) {
            recorder->error = ENOMEM;
            return;
        }
        fwrite(recorder->line.data, 1, recorder->line.length, recorder->file);
    }
    flush(recorder);
}

bool capture_recorder_check(const capture_recorder_t *recorder, problem_t *problem) {
    return recorder == NULL || recorder->error == 0 ||
           problem_set(problem, "cannot record to %s: %s", recorder->path,
                       strerror(recorder->error));
}

bool capture_recorder_close(capture_recorder_t *recorder, problem_t *problem) {
    if (recorder == NULL) {
        return true;
    }
    if (recorder->dumper != NULL) {
        pcap_dump_close(recorder->dumper);
    } else if (recorder->file != NULL && fclose(recorder->file) != 0 && recorder->error == 0) {
        recorder->error = errno;
    }
    if (recorder->pcap != NULL) {
        pcap_close(recorder->pcap);
    }
    bool recorded = capture_recorder_check(recorder, problem);
    text_free(&recorder->line);
    free(recorder->path);
    free(recorder);
    return recorded;
}
