/* Following a device through its answers. */
#include "hartcheck/decode.h"

#define DYNAMIC_VARIABLES 4
#define SLOT_LENGTH 8

/* A device may answer some commands in the middle of its self test, and nothing marks the end. It
 * is taken to be over after this many ordinary answers. */
#define SELF_TEST_ANSWERS 16

static void learn_identity(hart_device_t *device, hart_bytes_t data) {
    if (data.length < HART_SHORTEST_IDENTITY) {
        return;
    }
    device->revision = hart_get_u8(data, 4);
    device->device_type = hart_get_u16(data, 1);
    device->manufacturer_id = device->revision >= 7 ? hart_get_u16(data, 17) : hart_get_u8(data, 1);
    device->device_revision = hart_get_u8(data, 5);
    device->software_revision = hart_get_u8(data, 6);
    device->hardware_revision = hart_get_u8(data, 7) >> 3;
    device->signaling = hart_get_u8(data, 7) & 7U;
    device->flags = hart_get_u8(data, 8);
    device->device_id = (uint32_t)hart_get_uint(data, 9, 3);
}

static void learn_slots(hart_device_t *device, hart_bytes_t data) {
    for (size_t at = 1; hart_bytes_has(data, at, SLOT_LENGTH); at += SLOT_LENGTH) {
        device->classifications[hart_get_u8(data, at)] = hart_get_u8(data, at + 1);
    }
}

/* A new mapping makes what was known about PV to QV stale. */
static void learn_assignments(hart_device_t *device, hart_bytes_t data, bool written) {
    if (data.length < DYNAMIC_VARIABLES) {
        return;
    }
    for (size_t i = 0; i < DYNAMIC_VARIABLES; i++) {
        bool changed = device->has_assignments ? device->assignments[i] != data.data[i] : written;
        if (changed) {
            device->classifications[HART_VARIABLE_PV + i] = 0;
        }
        device->assignments[i] = data.data[i];
    }
    device->has_assignments = true;
}

static void learn_data(hart_device_t *device, uint16_t command, hart_bytes_t data) {
    switch (command) {
    case 0:
    case 11:
    case 21:
    case 73:
        learn_identity(device, data);
        break;
    case 8:
        if (data.length >= DYNAMIC_VARIABLES) {
            memcpy(&device->classifications[HART_VARIABLE_PV], data.data, DYNAMIC_VARIABLES);
        }
        break;
    case 9:
        learn_slots(device, data);
        break;
    case 13:
    case 18:
        if (data.length >= 6) {
            hart_unpack_ascii(hart_bytes_slice(data, 0, 6), device->tag, sizeof device->tag);
        }
        break;
    case 20:
    case 22:
        if (data.length >= 32) {
            hart_unpack_latin1(hart_bytes_slice(data, 0, 32), device->long_tag,
                               sizeof device->long_tag);
        }
        break;
    case 41:
        device->self_test_answers = SELF_TEST_ANSWERS;
        break;
    case 50:
    case 51:
        learn_assignments(device, data, command == 51);
        break;
    case 54:
        if (data.length > 21) {
            device->classifications[hart_get_u8(data, 0)] = hart_get_u8(data, 21);
        }
        break;
    case 522:
        if (data.length > 1) {
            device->classifications[hart_get_u8(data, 0)] = hart_get_u8(data, 1);
        }
        break;
    default:
        break;
    }
}

static bool is_identity(uint16_t command) {
    return command == 0 || command == 11 || command == 21 || command == 73;
}

void hart_device_learn(hart_device_t *device, const hart_frame_t *answer) {
    if (answer->type == HART_FRAME_REQUEST || !answer->has_status || !answer->checksum_ok ||
        hart_frame_is_comm_error(answer)) {
        return;
    }
    if (answer->type == HART_FRAME_RESPONSE && answer->code != HART_CODE_BUSY &&
        !is_identity(answer->command)) {
        device->has_served = true;
        if (device->self_test_answers > 0) {
            device->self_test_answers--;
        }
    }
    if (hart_code_class(answer->code) != HART_CLASS_ERROR) {
        learn_data(device, answer->command, answer->data);
    }
}

uint8_t hart_device_classification(const hart_extension_t *extension, const hart_device_t *device,
                                   uint8_t variable) {
    unsigned dynamic = (unsigned)variable - HART_VARIABLE_PV;
    if (device && device->classifications[variable] == 0 && device->has_assignments &&
        dynamic < DYNAMIC_VARIABLES) {
        variable = device->assignments[dynamic];
    }
    if (device && device->classifications[variable] != 0) {
        return device->classifications[variable];
    }
    return extension ? extension->classifications[variable] : 0;
}
