#include "serial/log_bytes.h"

#include "network/evidence.h"

/* How far into a line a frame without preambles is looked for. */
#define MAX_LEADING_JUNK 8

void log_bytes_init(log_bytes_t *log, backlog_t *backlog) {
    log->tally.backlog = backlog;
    log->deframer.tally = &log->tally;
}

static bool starts_sound_frame(hart_bytes_t bytes) {
    hart_frame_t frame;
    return hart_frame_parse(bytes, &frame) == HART_PARSE_OK && frame.checksum_ok &&
           (frame.type == HART_FRAME_REQUEST || frame.has_status);
}

static bool starts_message(hart_bytes_t bytes) {
    if (bytes.length < HARTIP_HEADER_LENGTH) {
        return false;
    }
    /* The body may be damaged; a header that agrees with the length is enough. */
    hart_bytes_t header = hart_bytes_slice(bytes, 0, HARTIP_HEADER_LENGTH);
    bool length_agrees = evidence_stated_length(bytes) == bytes.length;
    return evidence_of_message(length_agrees ? header : bytes) != EVIDENCE_NONE &&
           (length_agrees || !starts_sound_frame(bytes));
}

bool log_bytes_are_telling(hart_bytes_t bytes) {
    return starts_sound_frame(bytes) || starts_message(bytes);
}

static hart_bytes_t message_of(const log_bytes_t *log) {
    return (hart_bytes_t){log->message, log->message_length};
}

static void emit_message(log_bytes_t *log) {
    hart_bytes_t message = message_of(log);
    const origin_t *origin = &log->message_origin;
    log->message_length = 0;
    if (message.length < HARTIP_HEADER_LENGTH) {
        deframer_add(&log->deframer, message, 0, false, origin);
        return;
    }
    log->tally.proven |= evidence_of_message(message) == EVIDENCE_CERTAIN;
    tally_add(&log->tally, &(hart_traffic_t){
                               .kind = HART_TRAFFIC_HARTIP,
                               .line = origin->line,
                               .bytes = message,
                               .has_time = origin->has_time,
                               .time_is_relative = origin->time_is_relative,
                               .time_ns = origin->time_ns,
                               .time_resolution_ns = origin->resolution_ns,
                               .from_server = hart_get_u8(message, 1) != HARTIP_REQUEST,
                           });
}

static bool is_whole(hart_bytes_t message) {
    return message.length >= HARTIP_HEADER_LENGTH &&
           message.length >= evidence_stated_length(message);
}

/* Takes the bytes that the open message lacks, up to the end of its header or of its body. */
static hart_bytes_t extend_message(log_bytes_t *log, hart_bytes_t bytes) {
    bool has_header = log->message_length >= HARTIP_HEADER_LENGTH;
    size_t wanted = has_header ? evidence_stated_length(message_of(log)) : HARTIP_HEADER_LENGTH;
    hart_bytes_t part = hart_bytes_slice(bytes, 0, wanted - log->message_length);
    memcpy(log->message + log->message_length, part.data, part.length);
    log->message_length += part.length;
    if (!has_header && evidence_of_message(message_of(log)) == EVIDENCE_NONE) {
        deframer_add(&log->deframer, message_of(log), 0, false, &log->message_origin);
        log->message_length = 0;
    } else if (is_whole(message_of(log))) {
        emit_message(log);
    }
    return hart_bytes_from(bytes, part.length);
}

/* With no preambles to mark it, a frame behind junk shows by ending the line, and being sound. */
static size_t count_leading_junk(const log_bytes_t *log, hart_bytes_t line) {
    for (size_t at = 0; at <= MAX_LEADING_JUNK && hart_get_u8(line, at) != HART_PREAMBLE; at++) {
        hart_bytes_t rest = hart_bytes_from(line, at);
        hart_frame_t frame;
        if (hart_frame_parse(rest, &frame) == HART_PARSE_OK && frame.checksum_ok &&
            frame.bytes.length == rest.length && frame.expansion.length == 0 &&
            (frame.long_address || log->deframer.habits.without_preambles)) {
            return at;
        }
    }
    return 0;
}

void log_bytes_add(log_bytes_t *log, hart_bytes_t bytes, bool starts_piece,
                   const origin_t *origin) {
    bool is_whole_message = starts_piece && evidence_is_one_message(bytes) &&
                            evidence_of_message(bytes) == EVIDENCE_CERTAIN;
    if (is_whole_message || (log->message_length > 0 && starts_piece && starts_message(bytes))) {
        log_bytes_flush(log);
    }
    bool may_start = !deframer_expects_more(&log->deframer) && starts_message(bytes);
    while (bytes.length > 0 && (log->message_length > 0 || may_start)) {
        if (log->message_length == 0) {
            deframer_flush(&log->deframer);
            log->message_origin = *origin;
        }
        bytes = extend_message(log, bytes);
        may_start =
            !deframer_expects_more(&log->deframer) &&
            evidence_of_message(hart_bytes_slice(bytes, 0, HARTIP_HEADER_LENGTH)) != EVIDENCE_NONE;
        starts_piece = false;
    }
    size_t junk = starts_piece && !log_bytes_expects_more(log) ? count_leading_junk(log, bytes) : 0;
    deframer_add(&log->deframer, hart_bytes_slice(bytes, 0, junk), 0, true, origin);
    deframer_add(&log->deframer, hart_bytes_from(bytes, junk), 0, starts_piece, origin);
}

void log_bytes_begin_message(log_bytes_t *log, hart_bytes_t header, const origin_t *origin) {
    log_bytes_flush(log);
    log->tally.proven = true;
    log->message_origin = *origin;
    log->message_length = header.length;
    memcpy(log->message, header.data, header.length);
    if (is_whole(header)) {
        emit_message(log);
    }
}

void log_bytes_flush(log_bytes_t *log) {
    if (log->message_length > 0) {
        emit_message(log);
    }
    deframer_flush(&log->deframer);
}

bool log_bytes_expects_more(const log_bytes_t *log) {
    return log->message_length > 0 || deframer_expects_more(&log->deframer);
}
