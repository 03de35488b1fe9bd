/* Describes a device by its answers: who it is, and what it is called.
 *
 * A real device may report what the emulator cannot be, such as an impossible date. So each fact is
 * tried by itself, and one that is refused is left to a fixed answer. */
#include "parts.h"

#include <stdio.h>

#define SHORTEST_IDENTITY 12

bool model_try_draft(model_t *model) {
    bool valid = emu_config_check(&model->draft, NULL);
    if (valid) {
        model->config = model->draft;
    } else {
        model->draft = model->config;
    }
    return valid;
}

static hart_bytes_t find_identity(const subject_t *subject) {
    hart_bytes_t latest = {0};
    for (const sample_t *each = subject->samples; each != NULL; each = each->hh.next) {
        uint16_t command = each->question.command;
        if ((command == 0 || command == 11 || command == 21) && each->length >= SHORTEST_IDENTITY) {
            latest = sample_data(each);
        }
    }
    return latest;
}

static void add_address(model_t *model, hart_bytes_t data) {
    emu_identity_t *identity = &model->draft.identity;
    uint64_t address = model->subject->address;
    if (data.length > 0) {
        bool expanded = identity->revision >= 7;
        identity->manufacturer = expanded ? hart_get_u16(data, 17) : data.data[1];
        identity->device_type = expanded ? hart_get_u16(data, 1) : data.data[2];
        identity->device_id = (uint32_t)hart_get_uint(data, 9, 3);
    } else if (address <= HART_LONG_ADDRESS_MASK) {
        identity->device_type = (uint16_t)(address >> 24);
        identity->device_id = (uint32_t)(address & 0xFFFFFF);
    }
    model_try_draft(model);

    hart_bytes_t loop = subject_read(model->subject, 7);
    if (loop.length > 0 || model->subject->polling_address != NO_POLLING_ADDRESS) {
        identity->polling_address =
            loop.length > 0 ? loop.data[0] : (uint8_t)model->subject->polling_address;
        model_try_draft(model);
    }
}

static void add_revisions(model_t *model, hart_bytes_t data) {
    emu_identity_t *identity = &model->draft.identity;
    const struct {
        uint8_t *member;
        size_t offset;
        unsigned shift;
        unsigned mask;
    } fields[] = {
        {&identity->request_preambles, 3, 0, 0xFF},   {&identity->device_revision, 5, 0, 0xFF},
        {&identity->software_revision, 6, 0, 0xFF},   {&identity->hardware_revision, 7, 3, 0x1F},
        {&identity->signaling, 7, 0, 0x07},           {&identity->flags, 8, 0, 0xFF},
        {&identity->response_preambles, 12, 0, 0xFF}, {&identity->device_profile, 21, 0, 0xFF},
    };
    for (size_t i = 0; i < COUNT_OF(fields) && fields[i].offset < data.length; i++) {
        *fields[i].member =
            (uint8_t)(data.data[fields[i].offset] >> fields[i].shift & fields[i].mask);
        model_try_draft(model);
    }
    identity->change_counter = hart_get_u16(data, 14);
    identity->private_label = identity->revision >= 7
                                  ? hart_get_u16(data, 19)
                                  : hart_get_u8(subject_read(model->subject, 15), 16);
    model_try_draft(model);
}

static void add_texts(model_t *model) {
    emu_identity_t *identity = &model->draft.identity;
    const struct {
        char *member;
        uint16_t command;
        size_t offset;
        size_t length;
        bool packed;
    } fields[] = {
        {identity->message, 12, 0, 24, true},    {identity->tag, 13, 0, 6, true},
        {identity->descriptor, 13, 6, 12, true}, {identity->long_tag, 20, 0, 32, false},
        {identity->country, 512, 0, 2, false},   {identity->process_unit_tag, 520, 0, 32, false},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        hart_bytes_t bytes = hart_bytes_slice(subject_read(model->subject, fields[i].command),
                                              fields[i].offset, fields[i].length);
        if (bytes.length == 0) {
            continue;
        }
        char text[HART_TEXT_CAPACITY];
        (fields[i].packed ? hart_unpack_ascii : hart_unpack_latin1)(bytes, text, sizeof text);
        /* An empty text would mean one that was never set, which reads as question marks. */
        snprintf(fields[i].member, EMU_TEXT_CAPACITY, "%.*s", EMU_TEXT_CAPACITY - 1,
                 text[0] == '\0' && fields[i].packed ? " " : text);
        model_try_draft(model);
    }
    identity->date = hart_get_date(subject_read(model->subject, 13), 18);
    model_try_draft(model);
    identity->final_assembly_number =
        (uint32_t)hart_get_uint(subject_read(model->subject, 16), 0, 3);
    model_try_draft(model);
}

void model_build(model_t *model, const subject_t *subject) {
    hart_bytes_t identity = find_identity(subject);
    uint8_t revision = identity.length > 0 ? identity.data[4] : 7;
    memset(model, 0, sizeof *model);
    model->subject = subject;
    emu_config_init(&model->config, revision < 5 ? 5 : revision > 7 ? 7 : revision);
    model->draft = model->config;

    add_address(model, identity);
    add_revisions(model, identity);
    add_texts(model);
    model_add_process(model, identity.length > 13 ? identity.data[13] + 1U : 0);
    model_add_commands(model);
}
