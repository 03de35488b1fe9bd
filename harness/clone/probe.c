/* Asks a live device everything that can be read from it. */
#include "parts.h"

#include "hartcheck/catalogue.h"

#define LAST_VARIABLE_OFFSET 13
#define HIGHEST_DEVICE_VARIABLE 239
#define FIRST_STANDARD_VARIABLE 244
#define LAST_STANDARD_VARIABLE 249
#define MOST_ITEMS 256
/* Those above it are about a HART-IP server, and not about the device. */
#define LAST_DEVICE_COMMAND 531

typedef struct {
    clone_t *clone;
    subject_t *subject;
    master_t *master;
    problem_t *problem;
    bool stopped;
    bool absent[UINT8_MAX + 1]; /* variables that command 9 has shown not to exist */
} probe_t;

/* Gives the response code; no final answer counts as "not implemented". */
static uint8_t ask(probe_t *probe, uint16_t command, hart_bytes_t data) {
    if (probe->stopped) {
        return HART_CODE_NOT_IMPLEMENTED;
    }
    master_request_t request = {.command = command, .data = data};
    master_reply_t reply;
    master_outcome_t outcome = master_transact(probe->master, &request, &reply, probe->problem);
    probe->stopped = outcome == MASTER_LOST || outcome == MASTER_STOPPED;
    if (outcome != MASTER_ANSWERED || reply.mismatched || hart_frame_is_comm_error(&reply.frame)) {
        return HART_CODE_NOT_IMPLEMENTED;
    }
    clone_note(probe->clone, probe->subject, data, &reply.frame);
    return reply.frame.code;
}

static uint8_t ask_variable(probe_t *probe, uint16_t command, unsigned variable) {
    uint8_t selector = (uint8_t)variable;
    uint8_t code = ask(probe, command, (hart_bytes_t){&selector, 1});
    if (command == 9 && code != HART_CODE_NOT_IMPLEMENTED) {
        slots_t slots = slots_of(command);
        hart_bytes_t data = subject_read_item(probe->subject, command, variable);
        probe->absent[selector] = hart_get_u8(data, slots.first + slots.units_at) == HART_NOT_USED;
    }
    return code;
}

static void ask_each_variable(probe_t *probe, uint16_t command) {
    const master_device_t *device = master_device(probe->master);
    unsigned last = device->identity_length > LAST_VARIABLE_OFFSET
                        ? device->identity[LAST_VARIABLE_OFFSET]
                        : EMU_MAX_VARIABLES - 1;
    for (unsigned variable = 0; variable <= last && variable <= HIGHEST_DEVICE_VARIABLE;
         variable++) {
        if (!probe->absent[variable] &&
            ask_variable(probe, command, variable) == HART_CODE_NOT_IMPLEMENTED) {
            return;
        }
    }
    for (unsigned variable = FIRST_STANDARD_VARIABLE;
         device->revision >= 7 && slots_of(command).size > 0 && variable <= LAST_STANDARD_VARIABLE;
         variable++) {
        ask_variable(probe, command, variable);
    }
}

/* Channels, messages, events and so on count from 0, up to the first that is refused. */
static void ask_each_item(probe_t *probe, uint16_t command, const hart_layout_t *layout) {
    size_t size = layout->fields[0].length;
    for (unsigned item = 0; item < MOST_ITEMS; item++) {
        uint8_t bytes[HART_MAX_DATA] = {0};
        hart_writer_t selector = hart_writer_on(bytes, sizeof bytes);
        hart_put_uint(&selector, item, size);
        if (hart_code_class(ask(probe, command, (hart_bytes_t){bytes, layout->min_length})) ==
            HART_CLASS_ERROR) {
            return;
        }
    }
}

static void ask_command(probe_t *probe, const hart_command_t *command, unsigned revision) {
    const hart_layout_t *layout = hart_layout_full(command->request, revision);
    if (layout == NULL || command->effect != HART_EFFECT_READ || command->since > revision ||
        !is_replayable(command->number) || (command->is_identity && command->number != 0)) {
        return;
    }
    if (layout->min_length == 0) {
        ask(probe, command->number, (hart_bytes_t){0});
    } else if (layout->fields[0].role == HART_ROLE_VARIABLE) {
        ask_each_variable(probe, command->number);
    } else if (layout->fields[0].flags & HART_FIELD_SELECTOR) {
        ask_each_item(probe, command->number, layout);
    }
}

bool clone_read_device(clone_t *clone, master_t *master, problem_t *problem) {
    const master_device_t *device = master_device(master);
    probe_t probe = {.clone = clone,
                     .subject = clone_subject(clone, device->address),
                     .master = master,
                     .problem = problem};
    if (probe.subject == NULL) {
        return problem_set(problem, "out of memory");
    }
    probe.subject->polling_address = device->polling_address;
    /* Some devices ignore command 0 in a long frame, so start from how it was identified. */
    clone_note(
        clone, probe.subject, (hart_bytes_t){0},
        &(hart_frame_t){.has_status = true, .data = {device->identity, device->identity_length}});
    for (const hart_command_t *command = hart_command_next(NULL, NULL);
         command != NULL && command->number <= LAST_DEVICE_COMMAND;
         command = hart_command_next(NULL, command)) {
        ask_command(&probe, command, device->revision);
    }
    if (device->revision >= 7) {
        static const uint8_t eight_slots[8] = {0};
        static const uint8_t aggregate_of_command_1[] = {1, 0, 1, 0};
        ask(&probe, 9, (hart_bytes_t){eight_slots, sizeof eight_slots});
        ask(&probe, 78, (hart_bytes_t){aggregate_of_command_1, sizeof aggregate_of_command_1});
    }
    return !probe.stopped;
}
