/* Choosing the layout of a frame's data. */
#include "codec/fields.h"

#define IDENTITY_REVISION_AT 4
#define DYNAMIC_VARIABLES 4
#define READ_VARIABLE_INFORMATION 54
#define INFORMATION_CLASSIFICATION_AT 21

static const hart_layout_t *choose_layout(const hart_command_t *command, unsigned revision,
                                          const hart_frame_t *frame) {
    size_t length = frame->data.length;
    if (frame->type == HART_FRAME_REQUEST) {
        /* A master sends the forms of its own revision, whatever the device's is. */
        const hart_layout_t *layout = hart_layout_exact(command->request, revision, length);
        return layout ? layout : hart_layout_nearest(command->request, 0, length);
    }
    if (command->is_identity) {
        revision = hart_get_u8(frame->data, IDENTITY_REVISION_AT);
    }
    return hart_layout_nearest(command->response, revision, length);
}

/* The first four analog channels carry PV to QV (HCF_SPEC-99 section 8). */
static bool is_range_of_dynamic_variable(const hart_frame_t *frame) {
    return (frame->command == 63 || frame->command == 65) && frame->data.length > 0 &&
           frame->data.data[0] < DYNAMIC_VARIABLES;
}

void hart_decode(const hart_extension_t *extension, const hart_device_t *device,
                 const hart_frame_t *frame, hart_decoded_t *decoded) {
    decoded->command = hart_command_find(extension, frame->command);
    decoded->layout = NULL;
    decoded->rest = frame->data;
    decoded->count = 0;
    bool is_answer = frame->type != HART_FRAME_REQUEST;
    if (!decoded->command ||
        (is_answer && (!frame->has_status || hart_code_class(frame->code) == HART_CLASS_ERROR))) {
        return;
    }
    const hart_layout_t *layout =
        choose_layout(decoded->command, device ? device->revision : 0, frame);
    if (!layout) {
        return;
    }
    field_reader_t reader = {.extension = extension, .device = device, .data = frame->data};
    if (is_answer && frame->command == READ_VARIABLE_INFORMATION) {
        /* The one answer in which the classification comes after the units that it governs. */
        reader.classification = hart_get_u8(frame->data, INFORMATION_CLASSIFICATION_AT);
        reader.classification_is_stated = reader.classification != 0;
    } else if (is_range_of_dynamic_variable(frame)) {
        reader.classification = hart_device_classification(
            extension, device, (uint8_t)(HART_VARIABLE_PV + frame->data.data[0]));
    }
    hart_read_fields(&reader, layout, decoded);
}

const hart_value_t *hart_decoded_value(const hart_decoded_t *decoded, const char *name) {
    for (size_t i = 0; i < decoded->count; i++) {
        if (strcmp(decoded->values[i].field->name, name) == 0) {
            return &decoded->values[i];
        }
    }
    return NULL;
}
