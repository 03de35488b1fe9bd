/* What a device stores for its owner: tags, message, date, assembly number and country. */
#include "command.h"

#define DATE_OFFSET 18
#define SI_UNITS_ONLY 1

enum {
    CODE_INVALID_DATE = 9
};

typedef struct {
    uint16_t read_command;
    uint16_t write_command;
    size_t offset; /* in the settings */
    size_t length;
} label_t;

static const label_t LABELS[] = {
    {12, 17, offsetof(settings_t, message), MESSAGE_BYTES},
    {13, 18, offsetof(settings_t, tag_descriptor_date), TAG_DESCRIPTOR_DATE_BYTES},
    {16, 19, offsetof(settings_t, final_assembly_number), 3},
    {20, 22, offsetof(settings_t, long_tag), LONG_TAG_BYTES},
    {57, 58, offsetof(settings_t, unit_tag_descriptor_date), TAG_DESCRIPTOR_DATE_BYTES},
    {512, 513, offsetof(settings_t, country), 3},
    {520, 521, offsetof(settings_t, process_unit_tag), LONG_TAG_BYTES},
};

static const label_t *label_of(const call_t *call) {
    const label_t *label = LABELS;
    while (label->read_command != call->command && label->write_command != call->command) {
        label++;
    }
    return label;
}

static uint8_t read_label(call_t *call) {
    const label_t *label = label_of(call);
    const uint8_t *stored = (const uint8_t *)call->settings + label->offset;
    hart_put_bytes(call->answer, (hart_bytes_t){stored, label->length});
    return HART_CODE_SUCCESS;
}

static uint8_t write_label(call_t *call) {
    const label_t *label = label_of(call);
    memcpy((uint8_t *)call->settings + label->offset, call->request.data, label->length);
    return read_label(call);
}

static uint8_t write_tag_descriptor_date(call_t *call) {
    if (call->config->choices.checks_dates &&
        !hart_date_is_valid(hart_get_date(call->request, DATE_OFFSET))) {
        return CODE_INVALID_DATE;
    }
    return write_label(call);
}

static uint8_t write_country(call_t *call) {
    return request_u8(call, 2) > SI_UNITS_ONLY ? HART_CODE_INVALID_SELECTION : write_label(call);
}

const command_t emu_label_commands[] = {
    {12, 5, 0, READS | BUSY | MANDATORY, read_label},
    {13, 5, 0, READS | BUSY | MANDATORY, read_label},
    {16, 5, 0, READS | BUSY | MANDATORY, read_label},
    {17, 5, MESSAGE_BYTES, WRITES | BUSY | MANDATORY, write_label},
    {18, 5, TAG_DESCRIPTOR_DATE_BYTES, WRITES | BUSY | MANDATORY, write_tag_descriptor_date},
    {19, 5, 3, WRITES | BUSY | MANDATORY, write_label},
    {20, 6, 0, READS | BUSY | MANDATORY, read_label},
    {22, 6, LONG_TAG_BYTES, WRITES | BUSY | DELAYABLE | MANDATORY, write_label},
    {57, 5, 0, READS, read_label},
    {58, 5, TAG_DESCRIPTOR_DATE_BYTES, WRITES | BUSY, write_label},
    {512, 7, 0, READS, read_label},
    {513, 7, 3, WRITES | BUSY | DELAYABLE, write_country},
    {520, 7, 0, READS, read_label},
    {521, 7, LONG_TAG_BYTES, WRITES | BUSY, write_label},
    {0},
};
