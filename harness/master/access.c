#include "master/access.h"

#include "hartcheck/embedded.h"
#include "support/text.h"

#define MAX_NESTING 6
#define EXPANSION_BITS 0x60U

enum {
    COMMAND_TO_SUB_DEVICE = 77,
    COMMAND_AGGREGATED = 78,
    COMMAND_CONFIGURE_TRIGGER = 97,
    COMMAND_CONFIGURE_ACTION = 99,
    COMMAND_ACKNOWLEDGE_EVENT = 119,
};

/* Where the carried frame or commands start in the data. */
#define SUB_DEVICE_FRAME_AT 3
#define CARRIED_COMMANDS_AT 1
#define TRIGGERED_COMMAND_AT 3
/* In an action or a trigger that is to run nothing. */
#define NO_COMMAND 0xFFFF

typedef struct {
    const access_t *access;
    access_need_t *need;
    unsigned depth;
} judging_t;

static void judge_command(judging_t judging, uint16_t command, hart_bytes_t data);

const char *access_level_name(access_level_t level) {
    return hart_effect_name((hart_effect_t)level);
}

bool access_parse_level(const char *name, access_level_t *level) {
    for (access_level_t candidate = ACCESS_READ; candidate <= ACCESS_CALIBRATE; candidate++) {
        if (strcmp(name, access_level_name(candidate)) == 0) {
            *level = candidate;
            return true;
        }
    }
    return false;
}

bool access_declare(access_t *access, uint16_t command, access_level_t level) {
    if (access->declared_count == ACCESS_MAX_DECLARED) {
        return false;
    }
    access->declared[access->declared_count++] = (access_declaration_t){command, level};
    return true;
}

static bool is_server_command(uint16_t command) {
    return command == 258 || (command >= 539 && command <= 547);
}

/* Keeps the command that stands most in the way. */
static void raise_need(access_need_t *need, access_need_t found) {
    bool was_barred = need->undeclared || need->server;
    bool is_barred = found.undeclared || found.server;
    if (is_barred ? !was_barred : !was_barred && found.level >= need->level) {
        need->command = found.command;
    }
    need->level = found.level > need->level ? found.level : need->level;
    need->undeclared |= found.undeclared;
    need->server |= found.server;
}

static bool is_pure_carrier(uint16_t command) {
    return command == HART_COMMAND_EXPANSION || command == COMMAND_TO_SUB_DEVICE ||
           command == COMMAND_AGGREGATED;
}

/* What the command does by itself, apart from what it carries. */
static access_need_t own_need(const access_t *access, uint16_t command, hart_bytes_t data) {
    access_need_t need = {.command = command, .server = is_server_command(command)};
    bool is_known = is_pure_carrier(command);
    if (!is_known && hart_command_find(NULL, command) != NULL) {
        hart_frame_t request = {.type = HART_FRAME_REQUEST,
                                .command = command,
                                .data = data,
                                .byte_count = (uint8_t)data.length,
                                .has_header = true};
        need.level = (access_level_t)hart_request_impact(NULL, &request).effect;
        /* Its short form should only read, but it takes a sound device to know that. */
        need.level = command == COMMAND_ACKNOWLEDGE_EVENT ? ACCESS_WRITE : need.level;
        is_known = true;
    }
    for (size_t i = 0; i < access->declared_count; i++) {
        if (access->declared[i].command == command) {
            need.level =
                access->declared[i].level > need.level ? access->declared[i].level : need.level;
            is_known = true;
        }
    }
    if (!is_known) {
        need.undeclared = need.server || hart_number_class(command, 0) != HART_NUMBER_RESERVED;
        need.level = need.undeclared ? ACCESS_CALIBRATE : ACCESS_FOR_RESERVED;
    }
    return need;
}

/* A device may go by the count, or by what is there. */
static void judge_counted(judging_t judging, uint16_t command, size_t count, hart_bytes_t present) {
    judge_command(judging, command, present);
    if (count < present.length) {
        judge_command(judging, command, hart_bytes_slice(present, 0, count));
    }
}

static void judge_reading(judging_t judging, hart_bytes_t frame, size_t header_length,
                          bool has_check_byte) {
    if (!hart_bytes_has(frame, header_length - 2, 1)) {
        return;
    }
    uint8_t count = hart_get_u8(frame, header_length - 1);
    hart_bytes_t present = hart_bytes_from(frame, header_length);
    if (has_check_byte && present.length == count + 1U) {
        present.length--;
    }
    judge_counted(judging, hart_get_u8(frame, header_length - 2), count, present);
}

/* The frame type is left aside, as a faulty device may obey any. So are expansion bytes in a second
 * reading, because HART 5 knows of none. */
static void judge_frame(judging_t judging, hart_bytes_t frame, bool has_check_byte) {
    uint8_t delimiter = hart_get_u8(frame, 0);
    judge_reading(judging, frame, hart_header_length(delimiter), has_check_byte);
    if ((delimiter & EXPANSION_BITS) != 0) {
        judge_reading(judging, frame, hart_header_length(delimiter & (uint8_t)~EXPANSION_BITS),
                      has_check_byte);
    }
}

/* A run of number, count and data, however many of them the carrier claims to hold. */
static void judge_entries(judging_t judging, hart_bytes_t entries) {
    while (entries.length >= 2) {
        uint8_t count = hart_get_u8(entries, 2);
        judge_command(judging, hart_get_u16(entries, 0), hart_bytes_slice(entries, 3, count));
        entries = hart_bytes_from(entries, 3U + count);
    }
}

static bool names_command(hart_bytes_t data, size_t at) {
    return hart_bytes_has(data, at, 2) && hart_get_u16(data, at) != NO_COMMAND;
}

static void judge_command(judging_t judging, uint16_t command, hart_bytes_t data) {
    if (++judging.depth > MAX_NESTING) {
        raise_need(judging.need, (access_need_t){ACCESS_CALIBRATE, command, .undeclared = true});
        return;
    }
    raise_need(judging.need, own_need(judging.access, command, data));
    if (command == HART_COMMAND_EXPANSION && data.length >= 2) {
        judge_command(judging, hart_get_u16(data, 0), hart_bytes_from(data, 2));
    } else if (command == COMMAND_TO_SUB_DEVICE) {
        judge_frame(judging, hart_bytes_from(data, SUB_DEVICE_FRAME_AT), false);
    } else if (command == COMMAND_AGGREGATED ||
               (command == COMMAND_CONFIGURE_ACTION && names_command(data, CARRIED_COMMANDS_AT))) {
        judge_entries(judging, hart_bytes_from(data, CARRIED_COMMANDS_AT));
    } else if (command == COMMAND_CONFIGURE_TRIGGER && names_command(data, TRIGGERED_COMMAND_AT)) {
        judge_command(judging, hart_get_u16(data, TRIGGERED_COMMAND_AT), (hart_bytes_t){0});
    }
}

void access_judge_command(const access_t *access, uint16_t command, hart_bytes_t data,
                          access_need_t *need) {
    judge_command((judging_t){access, need, 0}, command, data);
}

/* The sound frame that the bytes start with, or none. */
static hart_bytes_t sound_frame(hart_bytes_t bytes) {
    hart_frame_t frame;
    bool is_sound = hart_frame_parse(bytes, &frame) == HART_PARSE_OK && frame.checksum_ok;
    return is_sound ? frame.bytes : (hart_bytes_t){0};
}

/* A device that misses the start of a frame takes FF FF and a delimiter within it for another. In
 * a sound frame those bytes are most likely just data, unless they do make a sound frame. */
static void judge_hidden_frames(judging_t judging, hart_bytes_t bytes, bool only_sound_ones) {
    for (size_t at = 2; at < bytes.length; at++) {
        if (hart_get_u16(bytes, at - 2) == 0xFFFF && hart_is_delimiter(bytes.data[at])) {
            hart_bytes_t rest = hart_bytes_from(bytes, at);
            hart_bytes_t sound = sound_frame(rest);
            judge_frame(judging, sound.length > 0 || only_sound_ones ? sound : rest, true);
        }
    }
}

void access_judge_frame(const access_t *access, hart_bytes_t frame, access_need_t *need) {
    judging_t judging = {access, need, 0};
    while (hart_get_u8(frame, 0) == HART_PREAMBLE) {
        frame = hart_bytes_from(frame, 1);
    }
    judge_frame(judging, frame, true);
    judge_hidden_frames(judging, frame, sound_frame(frame).length == frame.length);
}

void access_judge_noise(const access_t *access, hart_bytes_t characters, access_need_t *need) {
    judging_t judging = {access, need, 0};
    if (hart_is_delimiter(hart_get_u8(characters, 0))) {
        judge_frame(judging, characters, true);
    }
    judge_hidden_frames(judging, characters, false);
}

static void judge_body(const access_t *access, uint8_t id, hart_bytes_t body, access_need_t *need) {
    if (id == HARTIP_DIRECT) {
        judge_entries((judging_t){access, need, 0},
                      hart_bytes_from(body, HARTIP_DIRECT_FIRST_ENTRY));
    } else if (id == HARTIP_TOKEN_PASSING || hartip_id_name(id) == NULL) {
        /* A faulty server may take an id that it does not know for the usual one. */
        access_judge_frame(access, body, need);
    }
}

/* Version and type are left aside. A server may go by the stated length, or by what is there. */
void access_judge_hartip(const access_t *access, hart_bytes_t messages, access_need_t *need) {
    while (messages.length > HARTIP_HEADER_LENGTH) {
        uint8_t id = hart_get_u8(messages, 2);
        size_t stated = hart_get_u16(messages, 6);
        size_t length = stated > HARTIP_HEADER_LENGTH ? stated - HARTIP_HEADER_LENGTH : 0;
        hart_bytes_t present = hart_bytes_from(messages, HARTIP_HEADER_LENGTH);
        judge_body(access, id, hart_bytes_slice(present, 0, length), need);

        messages = hart_bytes_from(present, length);
        hartip_message_t next = {0};
        hartip_parse(messages, &next);
        if (messages.length > 0 &&
            (messages.length < HARTIP_HEADER_LENGTH || !hartip_is_plausible(&next))) {
            judge_body(access, id, present, need);
        }
    }
}

bool access_allows(const access_t *access, const access_need_t *need, problem_t *problem) {
    const hart_command_t *known = hart_command_find(NULL, need->command);
    if (need->server && !access->server_commands) {
        return problem_set(problem,
                           "command %u can stop a HART-IP server or change its ports, keys or "
                           "logging, so it is not sent from here",
                           need->command);
    }
    if (need->undeclared && !access->undeclared_commands) {
        return problem_set(problem,
                           "nothing says what command %u does, so it is not sent: declare its "
                           "effect in a profile or in the script",
                           need->command);
    }
    if (need->level <= access->level) {
        return true;
    }
    const char *level = access_level_name(need->level);
    if (known != NULL) {
        return problem_set(problem, "command %u (%s) needs --allow %s", need->command, known->name,
                           level);
    }
    return problem_set(problem, "command %u needs --allow %s%s", need->command, level,
                       need->undeclared ? ", as nothing says what it does" : "");
}
