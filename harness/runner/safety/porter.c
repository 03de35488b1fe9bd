#include "porter.h"

#include "device_clock.h"
#include "support/clock.h"

#include <stdio.h>

#define HART_7 7
#define READ_ADDITIONAL_STATUS 48
#define STANDARD_STATUS_AT 8
#define SIMULATION_ACTIVE 0x01
#define FIXED_CHANNELS_AT 13
#define CODE_INVALID_CHANNEL 15
#define CODE_VARIABLE_NOT_ALLOWED 19
#define LAST_HART5_POLLING_ADDRESS 15
#define RECONNECT_NS (5 * NS_PER_SECOND)

void porter_begin(porter_t *porter) {
    porter->reading_count = 0;
    porter->unanswered = 0;
}

static bool is_final(master_outcome_t outcome, const master_reply_t *reply) {
    return outcome == MASTER_ANSWERED && reply->frame.has_status &&
           !hart_frame_is_comm_error(&reply->frame);
}

void porter_flush(master_t *master) {
    master_request_t flush = {.command = FLUSH_DELAYED_RESPONSES};
    master_reply_t reply;
    problem_t ignored; /* a device without the command has nothing to flush */
    master_exchange(master, &flush, &reply, &ignored);
    flush.other_master = true;
    master_exchange(master, &flush, &reply, &ignored);
}

static master_outcome_t transact_with_patience(master_t *master, const master_request_t *request,
                                               master_reply_t *reply, problem_t *problem) {
    master_outcome_t outcome = master_transact(master, request, reply, problem);
    if (outcome == MASTER_LOST && master_reconnect(master, RECONNECT_NS, problem)) {
        return master_transact(master, request, reply, problem);
    }
    /* The answer to a request that nobody collected may still hold the device's buffer. */
    if (outcome == MASTER_BUSY && master_access(master)->level > ACCESS_READ) {
        porter_flush(master);
        return master_transact(master, request, reply, problem);
    }
    return outcome;
}

/* True if a response code came, whatever it is. */
static bool ask(porter_t *porter, const master_request_t *request, master_reply_t *reply,
                saved_t *saved) {
    if (porter_has_given_up(porter)) {
        snprintf(saved->trouble, sizeof saved->trouble, "the device no longer answers");
        return false;
    }
    problem_t problem = {.message = "it was not understood"};
    master_outcome_t outcome = transact_with_patience(porter->master, request, reply, &problem);
    if (is_final(outcome, reply)) {
        porter->unanswered = 0;
        return true;
    }
    if (outcome == MASTER_LOST) {
        porter->unanswered = PORTER_MAX_UNANSWERED;
    } else if (!request->expect_silence) {
        porter->unanswered++;
    }
    snprintf(saved->trouble, sizeof saved->trouble, "command %u got no final answer (%.150s)",
             request->command, problem.message);
    return false;
}

static bool was_accepted(uint16_t command, uint8_t code, saved_t *saved) {
    if (hart_code_class(code) != HART_CLASS_ERROR) {
        return true;
    }
    const char *meaning = hart_code_meaning(hart_command_find(NULL, command), code);
    snprintf(saved->trouble, sizeof saved->trouble, "command %u was refused with code %u (%s)",
             command, code, meaning != NULL ? meaning : "no known meaning");
    return false;
}

static const hart_frame_t *fetch(porter_t *porter, saved_t *saved) {
    uint16_t command = saved->setting.read;
    int index = saved->setting.index != INDEX_NONE ? saved->index : -1;
    for (size_t i = 0; i < porter->reading_count; i++) {
        if (porter->readings[i].command == command && porter->readings[i].index == index) {
            return &porter->readings[i].answer;
        }
    }
    master_request_t request = {.command = command, .data = {&saved->index, index >= 0}};
    master_reply_t reply;
    if (!ask(porter, &request, &reply, saved)) {
        return NULL;
    }
    porter->reading_count %= PORTER_MAX_READINGS;
    porter_reading_t *reading = &porter->readings[porter->reading_count++];
    *reading = (porter_reading_t){command, index, reply.frame, {0}};
    hart_writer_t copy = hart_writer_on(reading->data, sizeof reading->data);
    hart_put_bytes(&copy, reply.frame.data);
    reading->answer.data = hart_writer_bytes(&copy);
    return &reading->answer;
}

static bool answers_at(porter_t *porter, uint8_t polling_address, saved_t *saved) {
    master_request_t request = {.to = MASTER_TO_POLLING, .address = polling_address};
    request.expect_silence = true;
    master_reply_t reply;
    return ask(porter, &request, &reply, saved) &&
           hart_identity_address(reply.frame.data) == master_device(porter->master)->address;
}

static porter_result_t find_polling_address(porter_t *porter, saved_t *saved,
                                            hart_writer_t *value) {
    int found_at = master_device(porter->master)->polling_address;
    uint8_t likely = saved->length > 0 ? saved->value[0] : (uint8_t)(found_at > 0 ? found_at : 0);
    for (int i = -1; i <= LAST_HART5_POLLING_ADDRESS; i++) {
        uint8_t address = i < 0 ? likely : (uint8_t)i;
        if (answers_at(porter, address, saved)) {
            hart_put_u8(value, address);
            return PORTER_READ;
        }
    }
    snprintf(saved->trouble, sizeof saved->trouble, "the device answers at no polling address");
    return PORTER_NOT_NOW;
}

static porter_result_t meaning_of_refusal(const setting_t *setting, uint8_t code) {
    if (code == HART_CODE_NOT_IMPLEMENTED) {
        return PORTER_UNREADABLE;
    }
    if (code == HART_CODE_DEVICE_ERROR || code == HART_CODE_ACCESS_RESTRICTED) {
        return PORTER_NOT_NOW;
    }
    return setting->index != INDEX_NONE ? PORTER_NO_SUCH : PORTER_UNREADABLE;
}

porter_result_t porter_read(porter_t *porter, saved_t *saved, hart_writer_t *value) {
    const setting_t *setting = &saved->setting;
    if (setting->kind == SETTING_SHORT_ADDRESS) {
        return find_polling_address(porter, saved, value);
    }
    if (setting->kind == SETTING_FIXED_CURRENT && porter->parked) {
        hart_put_float(value, 0);
        return PORTER_READ;
    }
    const hart_frame_t *answer = fetch(porter, saved);
    if (answer == NULL) {
        return PORTER_NOT_NOW;
    }
    if (!was_accepted(setting->read, answer->code, saved)) {
        return meaning_of_refusal(setting, answer->code);
    }
    /* A value that names another index would be written back to the wrong place. */
    if (!setting_take_value(setting, answer, value) ||
        (setting->index != INDEX_NONE &&
         hart_get_u8(hart_writer_bytes(value), setting->index_at) != saved->index)) {
        snprintf(saved->trouble, sizeof saved->trouble, "the answer to command %u does not show it",
                 setting->read);
        return PORTER_UNREADABLE;
    }
    return PORTER_READ;
}

bool porter_reads_the_same(porter_t *porter, saved_t *saved, hart_bytes_t first) {
    uint8_t buffer[HART_MAX_DATA];
    hart_writer_t second = hart_writer_on(buffer, sizeof buffer);
    porter->reading_count = 0;
    if (porter_read(porter, saved, &second) == PORTER_READ &&
        setting_values_agree(&saved->setting, first, hart_writer_bytes(&second))) {
        return true;
    }
    snprintf(saved->trouble, sizeof saved->trouble, "two answers to command %u in a row disagree",
             saved->setting.read);
    return false;
}

porter_mode_t porter_read_mode(porter_t *porter, const setting_t *setting) {
    bool is_variable = setting->index == INDEX_VARIABLE;
    size_t at = is_variable ? STANDARD_STATUS_AT : FIXED_CHANNELS_AT;
    saved_t status = {.setting = {.read = READ_ADDITIONAL_STATUS}};
    /* Before HART 7 these bytes meant other things. */
    bool tells = master_device(porter->master)->revision >= HART_7;
    const hart_frame_t *answer = tells ? fetch(porter, &status) : NULL;
    if (answer == NULL || !hart_bytes_has(answer->data, at, 1)) {
        return PORTER_MODE_UNKNOWN;
    }
    uint8_t bits = hart_get_u8(answer->data, at) & (is_variable ? SIMULATION_ACTIVE : UINT8_MAX);
    return bits != 0 ? PORTER_MODE_ON : PORTER_MODE_OFF;
}

/* What cannot be put into a mode is not in it, whatever an earlier "delayed" suggested. */
static bool has_no_such_mode(const saved_t *saved, uint8_t code) {
    return saved->setting.kind == SETTING_MODE &&
           (code == CODE_INVALID_CHANNEL || code == HART_CODE_INVALID_VARIABLE ||
            code == CODE_VARIABLE_NOT_ALLOWED);
}

static bool shows_saved_value(const hart_frame_t *answer, const saved_t *saved) {
    if (saved->setting.kind == SETTING_FIXED_CURRENT) {
        return saved->value[0] == 0 && (answer->device_status & HART_STATUS_LOOP_FIXED) == 0;
    }
    return saved->setting.kind == SETTING_PLAIN &&
           hart_bytes_equal(answer->data, saved_value(saved));
}

static bool write_request(porter_t *porter, const master_request_t *request, saved_t *saved) {
    master_reply_t reply;
    porter->reading_count = 0;
    if (!ask(porter, request, &reply, saved) ||
        !(has_no_such_mode(saved, reply.frame.code) ||
          was_accepted(request->command, reply.frame.code, saved))) {
        return false;
    }
    saved->adjusted = reply.frame.code != HART_CODE_SUCCESS;
    saved->echoed = !saved->adjusted && shows_saved_value(&reply.frame, saved);
    return true;
}

bool porter_has_write(porter_t *porter, saved_t *saved) {
    master_request_t request = {.command = saved->setting.write};
    master_reply_t reply;
    return ask(porter, &request, &reply, saved) && reply.frame.code != HART_CODE_NOT_IMPLEMENTED;
}

bool porter_write(porter_t *porter, saved_t *saved) {
    master_request_t request = {.command = saved->setting.write, .data = saved_value(saved)};
    uint8_t buffer[HART_MAX_DATA];
    hart_writer_t clock = hart_writer_on(buffer, sizeof buffer);
    if (saved->setting.kind == SETTING_CLOCK) {
        device_clock_advance(&clock, saved, link_now(master_link(porter->master)));
        request.data = hart_writer_bytes(&clock);
    }
    saved->rewritten = write_request(porter, &request, saved);
    return saved->rewritten;
}

void porter_mirror(porter_t *porter, saved_t *saved) {
    uint8_t buffer[HART_MAX_DATA];
    hart_writer_t shown = hart_writer_on(buffer, sizeof buffer);
    if (porter_read(porter, saved, &shown) == PORTER_READ) {
        master_request_t request = {.command = saved->setting.write,
                                    .data = hart_writer_bytes(&shown)};
        write_request(porter, &request, saved);
    }
}

bool porter_both_masters_can_write(porter_t *porter, saved_t *saved) {
    master_request_t request = {.command = saved->setting.write, .data = saved_value(saved)};
    request.other_master = true;
    return porter_write(porter, saved) && write_request(porter, &request, saved);
}

bool porter_choose_pv(porter_t *porter, saved_t *saved) {
    uint8_t variable = (uint8_t)(saved_other_pv(saved) - 1);
    master_request_t request = {.command = SETTING_ASSIGNMENTS, .data = {&variable, 1}};
    return write_request(porter, &request, saved);
}

bool porter_unlock(porter_t *porter, saved_t *lock) {
    static const uint8_t unlocked = 0;
    master_request_t request = {.command = lock->setting.write, .data = {&unlocked, 1}};
    if (write_request(porter, &request, lock)) {
        return true;
    }
    request.other_master = true;
    return master_abilities(porter->master).other_master && write_request(porter, &request, lock);
}
