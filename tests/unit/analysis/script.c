#include "script.h"

#include "support/clock.h"

#include <stdlib.h>

#define MAX_SESSIONS 16

typedef struct {
    medium_t medium;
    analysis_t *analysis;
    hart_session_t session;
    uint64_t packet;
    int64_t now_ns;
    uint64_t address;
    bool long_address;
    uint16_t sequences[MAX_SESSIONS]; /* by session id */
    uint16_t publish_sequence;
} player_t;

/* What the words before a frame say. */
typedef struct {
    bool lost;
    bool bad;
    bool cut;
    uint8_t character_flags;
    unsigned preambles;
    long idle_ms;
    long sequence;
} options_t;

static void put_words(hart_writer_t *writer, char **words) {
    for (char *word; (word = strtok_r(NULL, " ", words));) {
        char *star = strchr(word, '*');
        long count = star ? strtol(star + 1, NULL, 10) : 1;
        if (star) {
            *star = '\0';
        }
        for (; count > 0; count--) {
            REQUIRE(hart_put_hex(writer, word));
        }
    }
}

static void give(player_t *player, hart_traffic_t traffic, const options_t *options) {
    player->now_ns += options->idle_ms * NS_PER_MS;
    traffic.packet = ++player->packet;
    traffic.has_time = player->medium != UNTIMED;
    traffic.time_ns = traffic.has_time ? player->now_ns : 0;
    traffic.session = player->medium == NETWORK ? &player->session : NULL;
    if (player->medium == WIRE || player->medium == STAMPED) {
        player->now_ns += (int64_t)(traffic.preambles + traffic.bytes.length) * HART_CHARACTER_NS;
        traffic.end_ns = player->medium == WIRE ? player->now_ns : 0;
    }
    if (!options->lost) {
        analysis_add(player->analysis, &traffic);
    }
}

static void give_message(player_t *player, hart_frame_type_t type, hart_bytes_t body,
                         const options_t *options) {
    hartip_message_t message = {.version = 1, .id = HARTIP_TOKEN_PASSING, .body = body};
    uint16_t *counter = type == HART_FRAME_BURST ? &player->publish_sequence
                                                 : &player->sequences[player->session.id];
    *counter = (uint16_t)(*counter + (type != HART_FRAME_RESPONSE));
    message.sequence = options->sequence >= 0 ? (uint16_t)options->sequence : *counter;
    message.type = type == HART_FRAME_REQUEST ? HARTIP_REQUEST
                   : type == HART_FRAME_BURST ? HARTIP_PUBLISH
                                              : HARTIP_RESPONSE;
    uint8_t buffer[HARTIP_HEADER_LENGTH + HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    REQUIRE(hartip_build(&writer, &message));
    give(player,
         (hart_traffic_t){.kind = HART_TRAFFIC_HARTIP,
                          .bytes = hart_writer_bytes(&writer),
                          .from_server = type != HART_FRAME_REQUEST},
         options);
}

static void give_frame(player_t *player, const char *head, char **words, options_t *options) {
    uint8_t data[HART_MAX_DATA];
    uint8_t bytes[HART_MAX_FRAME];
    uint8_t flags[HART_MAX_FRAME] = {[3] = options->character_flags};
    hart_writer_t field = hart_writer_on(data, sizeof data);
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    const char *command = strtok_r(NULL, " ", words);
    REQUIRE(command != NULL);
    put_words(&field, words);
    bool is_request = head[0] == '>';
    hart_frame_t frame = {.type = is_request       ? HART_FRAME_REQUEST
                                  : head[0] == '<' ? HART_FRAME_RESPONSE
                                                   : HART_FRAME_BURST,
                          .long_address = player->long_address,
                          .address = player->address,
                          .primary = head[1] == 'p',
                          .burst_mode = head[0] == '^',
                          .command = (uint16_t)strtol(command, NULL, 10),
                          .code = hart_get_u8(hart_writer_bytes(&field), 0),
                          .device_status = hart_get_u8(hart_writer_bytes(&field), 1),
                          .data = hart_bytes_from(hart_writer_bytes(&field), is_request ? 0 : 2)};
    REQUIRE(hart_frame_build(&writer, &frame));
    bytes[writer.length - 1] ^= options->bad;
    writer.length -= options->cut ? 2 : 0;
    options->idle_ms = options->idle_ms >= 0               ? options->idle_ms
                       : frame.type == HART_FRAME_RESPONSE ? 20
                                                           : 80;
    if (player->medium == NETWORK) {
        give_message(player, frame.type, hart_writer_bytes(&writer), options);
    } else {
        give(player,
             (hart_traffic_t){.kind = HART_TRAFFIC_FRAME,
                              .bytes = hart_writer_bytes(&writer),
                              .preambles = options->preambles,
                              .character_errors = flags},
             options);
    }
}

static void give_other(player_t *player, const char *kind, char **words, options_t *options) {
    uint8_t bytes[512];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    put_words(&writer, words);
    hart_traffic_t traffic = {.bytes = hart_writer_bytes(&writer)};
    traffic.kind = strcmp(kind, "ip") == 0      ? HART_TRAFFIC_HARTIP
                   : strcmp(kind, "noise") == 0 ? HART_TRAFFIC_NOISE
                   : strcmp(kind, "loss") == 0  ? HART_TRAFFIC_LOSS
                                                : HART_TRAFFIC_CLOSED;
    if (traffic.kind == HART_TRAFFIC_HARTIP) {
        traffic.from_server = hart_get_u8(traffic.bytes, 1) != HARTIP_REQUEST;
        player->sequences[player->session.id] = hart_get_u16(traffic.bytes, 4);
    }
    options->idle_ms = options->idle_ms >= 0 ? options->idle_ms : 1;
    give(player, traffic, options);
}

static bool read_option(player_t *player, const char *word, options_t *options) {
    if (word[0] == '@') {
        player->address = strtoull(word + 1, NULL, 16);
        player->long_address = strlen(word) > 3;
    } else if (word[0] == 's') {
        player->session.id = strtoul(word + 1, NULL, 10) % MAX_SESSIONS;
        player->session.server.address[3] =
            player->session.id > 9 ? (uint8_t)player->session.id : 0;
    } else if (word[0] == '+' || word[0] == '#') {
        *(word[0] == '+' ? &options->idle_ms : &options->sequence) = strtol(word + 1, NULL, 10);
    } else if (strcmp(word, "parity") == 0 || strcmp(word, "gap") == 0) {
        options->character_flags = word[0] == 'p' ? HART_CHAR_PARITY : HART_CHAR_GAP;
    } else if (strcmp(word, "few") == 0) {
        options->preambles = 3;
    } else if (strcmp(word, "lost") == 0 || strcmp(word, "bad") == 0 || strcmp(word, "cut") == 0) {
        *(word[0] == 'l' ? &options->lost : word[0] == 'b' ? &options->bad : &options->cut) = true;
    } else {
        return word[0] == 'x';
    }
    return true;
}

static void play_step(player_t *player, const char *step) {
    char copy[1024] = "";
    strncat(copy, step, strcspn(step, ";"));
    options_t options = {.preambles = 5, .idle_ms = -1, .sequence = -1};
    char *words = NULL;
    char *word = strtok_r(copy, " ", &words);
    while (word && read_option(player, word, &options)) {
        word = strtok_r(NULL, " ", &words);
    }
    if (word && strchr("><^", word[0])) {
        give_frame(player, word, &words, &options);
    } else if (word) {
        give_other(player, word, &words, &options);
    }
}

static const char *next_step(const char *step) {
    step += strcspn(step, ";");
    return step + strspn(step, "; ");
}

json_t *run_script(medium_t medium, const char *script) {
    problem_t problem;
    player_t player = {.medium = medium,
                       .analysis = analysis_open(NULL, &problem),
                       .session = {.id = 1, .tcp = true, .client.address = {10, 0, 0, 7}},
                       .now_ns = NS_PER_SECOND,
                       .address = 0x2392000001,
                       .long_address = true};
    REQUIRE(player.analysis != NULL);
    analysis_start_file(player.analysis, "script");
    for (const char *step = script; *step != '\0'; step = next_step(step)) {
        for (long extra = *step == 'x' ? strtol(step + 1, NULL, 10) - 1 : 0; extra > 0; extra--) {
            play_step(&player, step);
            play_step(&player, next_step(step));
        }
        play_step(&player, step);
    }
    json_t *report = analysis_finish(player.analysis, &problem);
    analysis_close(player.analysis);
    REQUIRE(report != NULL);
    return report;
}
