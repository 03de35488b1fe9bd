#include "settings.h"

#include "support/text.h"

#include <math.h>
#include <stdio.h>

#define RELATIVE_ROUNDING 1e-5F
#define REST SETTING_REST
#define INDEX_BYTE \
    { 0, 1 }
#define BURST_MESSAGE_BYTE \
    { 10, 1 }

#define LOCK_STATUS_LOCKED 0x01

/* A shape writes nothing if the answer is too short. */

static void shape_lock(const hart_frame_t *answer, hart_writer_t *value) {
    if (answer->data.length > 0) {
        hart_put_u8(value, hart_get_u8(answer->data, 0) & LOCK_STATUS_LOCKED);
    }
}

static void shape_burst_bit(const hart_frame_t *answer, hart_writer_t *value) {
    hart_put_u8(value, answer->burst_mode);
}

/* The control code shares its byte with the event status. */
static void shape_event_control(const hart_frame_t *answer, hart_writer_t *value) {
    if (hart_bytes_has(answer->data, 2, 1)) {
        hart_put_u8(value, hart_get_u8(answer->data, 0));
        hart_put_u8(value, hart_get_u8(answer->data, 2) & 0x0F);
    }
}

/* A level of 0 leaves fixed current mode. */
static void shape_fixed_current(const hart_frame_t *answer, hart_writer_t *value) {
    bool fixed = answer->device_status & HART_STATUS_LOOP_FIXED;
    hart_put_float(value, fixed ? hart_get_float(answer->data, 0) : 0);
}

/* A level of "not used" leaves fixed mode. */
static void shape_free_channel(const hart_frame_t *answer, hart_writer_t *value) {
    if (hart_bytes_has(answer->data, 0, 2)) {
        hart_put_bytes(value, hart_bytes_slice(answer->data, 0, 2));
        hart_put_float(value, NAN);
    }
}

/* Code 0 returns a variable to normal. The other fields still have to be valid. */
static void shape_free_variable(const hart_frame_t *answer, hart_writer_t *value) {
    if (hart_bytes_has(answer->data, 1, 8)) {
        hart_put_u8(value, hart_get_u8(answer->data, 1));
        hart_put_u8(value, 0);
        hart_put_bytes(value, hart_bytes_slice(answer->data, 3, 6));
    }
}

static void shape_clock(const hart_frame_t *answer, hart_writer_t *value) {
    if (hart_bytes_has(answer->data, 0, 7)) {
        hart_put_u8(value, 1);
        hart_put_bytes(value, hart_bytes_slice(answer->data, 0, 7));
        hart_put_uint(value, 0, 2);
    }
}

/* What acts by itself is stopped first. A setting comes before those that it changes.
 * Where a command has two rows, the one for older revisions is first. */
// clang-format off
static const setting_t settings[] = {
    {"schedule", 97, 96, {INDEX_BYTE, {2, 11}}, .index = INDEX_ACTION},
    {"command", 99, 98, {{0, REST}}, .index = INDEX_ACTION},
    {"burst mode", 109, 0, .shape = shape_burst_bit, .until = 6},
    {"burst mode", 109, 105, {{0, 1}, BURST_MESSAGE_BYTE},
     .index = INDEX_BURST_MESSAGE, .index_at = 1, .family = FAMILY_BURST},
    {"notification control", 118, 115, .shape = shape_event_control, .index = INDEX_EVENT},

    {"forced value", 79, 9, .shape = shape_free_variable,
     .kind = SETTING_MODE, .index = INDEX_VARIABLE},
    {"fixed level", 66, 60, .shape = shape_free_channel,
     .kind = SETTING_MODE, .index = INDEX_CHANNEL},
    {"fixed loop current", 40, 2, .shape = shape_fixed_current,
     .kind = SETTING_FIXED_CURRENT, .float_count = 1},
    {"polling address", 6, 0, .kind = SETTING_SHORT_ADDRESS, .until = 5},
    {"polling address and loop current mode", 6, 7, {{0, 2}}, .kind = SETTING_PLAIN},
    {"response preambles", 59, 0, {{12, 1}}, .kind = SETTING_PLAIN},

    {"dynamic variable assignments", 51, 50, {{0, REST}},
     .family = FAMILY_PROCESS, .unsettles_family = true},
    {"flow classification", 522, 54, {INDEX_BYTE, {21, 1}},
     .index = INDEX_VARIABLE, .family = FAMILY_PROCESS, .unsettles_family = true},
    {"units", 53, 33, {{0, 2}},
     .index = INDEX_VARIABLE, .until = 5, .family = FAMILY_PROCESS, .unsettles_range = true},
    {"units", 53, 9, {{1, 1}, {3, 1}},
     .index = INDEX_VARIABLE, .family = FAMILY_PROCESS, .unsettles_range = true},
    {"PV units", 44, 1, {{0, 1}}, .family = FAMILY_PROCESS, .unsettles_range = true},
    {"damping", 55, 54, {INDEX_BYTE, {13, 4}},
     .index = INDEX_VARIABLE, .floats_at = 1, .float_count = 1, .family = FAMILY_PROCESS},
    {"transducer serial number", 56, 54, {{0, 4}},
     .index = INDEX_VARIABLE, .family = FAMILY_PROCESS},
    {"PV range", 35, 15, {{2, 9}}, .floats_at = 1, .float_count = 2, .family = FAMILY_PROCESS},
    {"PV damping", 34, 15, {{11, 4}}, .float_count = 1, .family = FAMILY_PROCESS},
    {"PV transfer function", 47, 15, {{1, 1}}, .family = FAMILY_PROCESS},
    {"PV transducer serial number", 49, 14, {{0, 3}}, .family = FAMILY_PROCESS},
    {"range", 65, 63, {INDEX_BYTE, {3, 9}},
     .index = INDEX_CHANNEL, .floats_at = 2, .float_count = 2, .family = FAMILY_PROCESS},
    {"damping", 64, 63, {INDEX_BYTE, {12, 4}},
     .index = INDEX_CHANNEL, .floats_at = 1, .float_count = 1, .family = FAMILY_PROCESS},
    {"transfer function", 69, 63, {INDEX_BYTE, {2, 1}},
     .index = INDEX_CHANNEL, .family = FAMILY_PROCESS},
    {"catch configuration", 113, 114, {{0, REST}}, .index = INDEX_VARIABLE},
    {"configuration", 92, 91, {INDEX_BYTE, {2, 6}}, .index = INDEX_TREND},

    {"sub-device", 102, 101, {{0, 3}},
     .index = INDEX_BURST_MESSAGE, .family = FAMILY_BURST, .unsettles_family = true},
    {"burst command", 108, 105, {{1, 1}}, .until = 6},
    {"command", 108, 105, {{12, 2}, BURST_MESSAGE_BYTE},
     .index = INDEX_BURST_MESSAGE, .index_at = 2, .family = FAMILY_BURST, .unsettles_family = true},
    {"burst variables", 107, 105, {{2, 4}}, .until = 6},
    {"variables", 107, 105, {{2, 9}},
     .index = INDEX_BURST_MESSAGE, .index_at = 8, .family = FAMILY_BURST, .unsettles_family = true},
    {"periods", 103, 105, {BURST_MESSAGE_BYTE, {14, 8}},
     .index = INDEX_BURST_MESSAGE, .family = FAMILY_BURST},
    {"trigger", 104, 105, {BURST_MESSAGE_BYTE, {22, 7}},
     .index = INDEX_BURST_MESSAGE, .floats_at = 4, .float_count = 1, .family = FAMILY_BURST},
    {"mask", 116, 115, {INDEX_BYTE, {19, REST}}, .index = INDEX_EVENT},
    {"timing", 117, 115, {INDEX_BYTE, {7, 12}}, .index = INDEX_EVENT},

    {"message", 17, 12, {{0, 24}}, .kind = SETTING_PLAIN},
    {"tag, descriptor and date", 18, 13, {{0, 21}}, .date_at = 18},
    {"final assembly number", 19, 16, {{0, 3}}, .kind = SETTING_PLAIN},
    {"long tag", 22, 20, {{0, 32}}, .kind = SETTING_PLAIN},
    {"unit tag, descriptor and date", 58, 57, {{0, 21}}, .date_at = 18},
    {"master mode", 87, 74, {{6, 1}}, .kind = SETTING_PLAIN},
    {"retry count", 88, 74, {{7, 1}}, .kind = SETTING_PLAIN},
    {"clock", 89, 90, .shape = shape_clock, .kind = SETTING_CLOCK, .date_at = 1},
    {"country code", 513, 512, {{0, 3}}, .kind = SETTING_PLAIN},
    {"location", 517, 516, {{0, 13}}, .kind = SETTING_PLAIN},
    {"location description", 519, 518, {{0, 32}}, .kind = SETTING_PLAIN},
    {"process unit tag", 521, 520, {{0, 32}}, .kind = SETTING_PLAIN},
    {"DSCP value", 553, 552, {{0, 1}}, .kind = SETTING_PLAIN},

    {"lock", 71, 76, .shape = shape_lock, .kind = SETTING_LOCK},
};
// clang-format on

const setting_t *setting_at(size_t position) {
    return position < COUNT_OF(settings) ? &settings[position] : NULL;
}

size_t setting_position(const setting_t *setting) {
    size_t position = 0;
    while (position < COUNT_OF(settings) && settings[position].write != setting->write) {
        position++;
    }
    return position;
}

const setting_t *setting_written_by(uint16_t command, unsigned revision) {
    /* Setting either end of the range from the process changes the range that command 35 writes. */
    uint16_t write = command == 36 || command == 37 ? SETTING_RANGE : command;
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (settings[i].write == write && (!settings[i].until || revision <= settings[i].until)) {
            return &settings[i];
        }
    }
    return NULL;
}

setting_t setting_declared(uint16_t write, uint16_t read, setting_part_t part) {
    return (setting_t){.write = write, .read = read, .parts = {part}};
}

static bool find_fields(const hart_layout_t *request, const hart_layout_t *response,
                        setting_part_t *part) {
    const hart_field_t *first = hart_layout_field(response, request->fields[0].name);
    for (size_t i = 0; i < request->field_count; i++) {
        const hart_field_t *written = &request->fields[i];
        const hart_field_t *shown = hart_layout_field(response, written->name);
        if (first == NULL || shown == NULL || shown->length != written->length ||
            shown->offset != first->offset + written->offset) {
            return false;
        }
        *part = (setting_part_t){first->offset, request->max_length};
    }
    return true;
}

bool setting_from_profile(const hart_extension_t *extension, uint16_t write, setting_t *setting) {
    const hart_command_t *command = hart_command_find(extension, write);
    if (extension == NULL || command == NULL || command->source != HART_SOURCE_PROFILE ||
        command->effect == HART_EFFECT_CALIBRATE) {
        return false;
    }
    const hart_layout_t *request = hart_layout_full(command->request, 0);
    for (size_t i = 0; request && request->field_count > 0 && i < extension->command_count; i++) {
        const hart_command_t *read = &extension->commands[i];
        const hart_layout_t *response = hart_layout_full(read->response, 0);
        bool is_plain_read = read->effect == HART_EFFECT_READ &&
                             (read->request.count == 0 || hart_layout_exact(read->request, 0, 0));
        setting_part_t part = {0};
        if (is_plain_read && response != NULL && find_fields(request, response, &part)) {
            *setting = setting_declared(write, read->number, part);
            return true;
        }
    }
    return false;
}

bool setting_is_untouched_by(uint16_t command) {
    static const uint16_t commands[] = {38, 41, 48, 72, 106, 119, 533};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (commands[i] == command) {
            return true;
        }
    }
    return false;
}

bool setting_take_value(const setting_t *setting, const hart_frame_t *answer,
                        hart_writer_t *value) {
    if (setting->shape != NULL) {
        setting->shape(answer, value);
    }
    for (size_t i = 0; i < SETTING_MAX_PARTS && setting->parts[i].length > 0; i++) {
        setting_part_t part = setting->parts[i];
        if (!hart_bytes_has(answer->data, part.offset, part.length == REST ? 1 : part.length)) {
            return false;
        }
        hart_put_bytes(value, hart_bytes_slice(answer->data, part.offset, part.length));
    }
    return value->length > 0;
}

static bool floats_agree(hart_bytes_t a, hart_bytes_t b) {
    float largest = 0;
    for (size_t at = 0; at < a.length; at += sizeof(float)) {
        largest = fmaxf(largest, fabsf(hart_get_float(a, at)));
    }
    for (size_t at = 0; at < a.length; at += sizeof(float)) {
        float difference = fabsf(hart_get_float(a, at) - hart_get_float(b, at));
        bool is_close = isfinite(largest) && difference <= largest * RELATIVE_ROUNDING;
        if (!is_close && hart_get_u32(a, at) != hart_get_u32(b, at)) {
            return false;
        }
    }
    return true;
}

bool setting_values_agree(const setting_t *setting, hart_bytes_t a, hart_bytes_t b) {
    size_t start = setting->floats_at;
    size_t size = setting->float_count * sizeof(float);
    return a.length == b.length &&
           hart_bytes_equal(hart_bytes_slice(a, 0, start), hart_bytes_slice(b, 0, start)) &&
           floats_agree(hart_bytes_slice(a, start, size), hart_bytes_slice(b, start, size)) &&
           hart_bytes_equal(hart_bytes_from(a, start + size), hart_bytes_from(b, start + size));
}

void setting_describe(const setting_t *setting, uint8_t index, char *text, size_t capacity) {
    static const char *const owners[] = {
        [INDEX_VARIABLE] = "device variable",
        [INDEX_CHANNEL] = "analog channel",
        [INDEX_BURST_MESSAGE] = "burst message",
        [INDEX_EVENT] = "event",
        [INDEX_TREND] = "trend",
        [INDEX_ACTION] = "action",
    };
    if (setting->name == NULL) {
        snprintf(text, capacity, "the setting of command %u", setting->write);
    } else if (setting->index == INDEX_NONE && index > 0) {
        snprintf(text, capacity, "the %s with device variable %d as the PV", setting->name,
                 index - 1);
    } else if (setting->index == INDEX_NONE) {
        snprintf(text, capacity, "the %s", setting->name);
    } else {
        snprintf(text, capacity, "the %s of %s %u", setting->name, owners[setting->index], index);
    }
}
