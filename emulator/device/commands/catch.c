/* Catch device variable: commands 113 and 114. */
#include "catch.h"

#include "process.h"
#include "support/clock.h"

#include <math.h>

#define DEVICE_ID_MASK UINT64_C(0xFFFFFF)
#define QUALITY_AND_LIMIT_BITS 0xF0

enum {
    CODE_INVALID_MODE = 10,
    CODE_INVALID_SLOT = 11,
    CODE_COMMAND_NOT_SUPPORTED = 12
};

/* Common table 23. */
enum {
    CATCH_OFF,
    CATCH_FROM_DEVICE,
    CATCH_FROM_BURST
};

typedef struct {
    uint8_t mode;
    uint64_t address;
    uint8_t command;
    uint8_t slot; /* from 1 */
    float shed_time_s;
} setup_t;

/* Where the answer to a command has its values (HCF_SPEC-151 table 7). */
typedef struct {
    uint8_t command;
    uint8_t slots;
    size_t first_value;
    size_t stride;
} layout_t;

static const layout_t LAYOUTS[] = {
    {1, 1, 1, 0}, {2, 2, 0, 4}, {3, 4, 5, 5}, {9, 8, 4, 8}, {33, 4, 2, 6},
};

static const layout_t *layout_of(uint8_t command) {
    for (size_t i = 0; i < COUNT_OF(LAYOUTS); i++) {
        if (LAYOUTS[i].command == command) {
            return &LAYOUTS[i];
        }
    }
    return NULL;
}

static setup_t parse_setup(hart_bytes_t bytes) {
    return (setup_t){hart_get_u8(bytes, 0), hart_get_uint(bytes, 1, 5) & HART_LONG_ADDRESS_MASK,
                     hart_get_u8(bytes, 6), hart_get_u8(bytes, 7), hart_get_float(bytes, 8)};
}

static hart_bytes_t stored_setup(const emu_device_t *device, size_t index) {
    return (hart_bytes_t){device->state.settings.variables[index].catch_setup, CATCH_BYTES};
}

bool emu_catch_is_starved(const emu_device_t *device, size_t index) {
    setup_t setup = parse_setup(stored_setup(device, index));
    const variable_live_t *live = &device->state.live.variables[index];
    if (setup.mode == CATCH_OFF) {
        return false;
    }
    return !live->caught ||
           (double)(device->state.now - live->caught_at) / NS_PER_SECOND > setup.shed_time_s;
}

static bool is_source(const setup_t *setup, const hart_frame_t *frame) {
    if (setup->mode == CATCH_OFF || frame->command != setup->command) {
        return false;
    }
    if (setup->mode == CATCH_FROM_BURST) {
        return frame->type == HART_FRAME_BURST;
    }
    uint64_t ignored = setup->address & DEVICE_ID_MASK ? 0 : DEVICE_ID_MASK;
    return frame->long_address && (frame->address & ~ignored) == setup->address;
}

static void catch_value(emu_device_t *device, size_t index, const setup_t *setup,
                        hart_bytes_t data) {
    const layout_t *layout = layout_of(setup->command);
    size_t offset = layout->first_value + layout->stride * (setup->slot - 1U);
    float value = hart_get_float(data, offset);
    if (!hart_bytes_has(data, offset, 4) || !isfinite(value)) {
        return;
    }
    uint8_t units = setup->command != 2 ? hart_get_u8(data, offset - 1)
                    : setup->slot == 1  ? UNITS_MILLIAMPS
                                        : UNITS_PERCENT;
    /* A value in units of another kind is taken as it stands. */
    conversion_t conversion;
    emu_units_between(units, device->config.variables[index].units, &conversion);
    variable_live_t *live = &device->state.live.variables[index];
    live->caught = true;
    live->caught_at = device->state.now;
    live->caught_value = emu_units_apply(conversion, value);
    live->caught_status =
        setup->command == 9 ? hart_get_u8(data, offset + 4) & QUALITY_AND_LIMIT_BITS : QUALITY_GOOD;
}

void emu_device_overhear(emu_device_t *device, int64_t now, const hart_frame_t *frame) {
    emu_device_advance(device, now);
    if (frame->type == HART_FRAME_REQUEST || is_error(frame->code) || is_resetting(device)) {
        return;
    }
    for (size_t i = 0; i < device->config.variable_count; i++) {
        setup_t setup = parse_setup(stored_setup(device, i));
        if (is_source(&setup, frame)) {
            catch_value(device, i, &setup, frame->data);
            emu_device_settle(device);
        }
    }
}

static uint8_t select_catchable(const call_t *call, size_t *index) {
    uint8_t refusal = emu_variable_select(call, index);
    if (!refusal && !call->config->variables[*index].catchable) {
        return CODE_VARIABLE_NOT_ALLOWED;
    }
    return refusal;
}

static uint8_t check_setup(const setup_t *setup) {
    const layout_t *layout = layout_of(setup->command);
    if (setup->mode == CATCH_OFF) {
        return HART_CODE_SUCCESS;
    }
    if (setup->mode > CATCH_FROM_BURST) {
        return CODE_INVALID_MODE;
    }
    if (!layout) {
        return CODE_COMMAND_NOT_SUPPORTED;
    }
    return setup->slot >= 1 && setup->slot <= layout->slots ? HART_CODE_SUCCESS : CODE_INVALID_SLOT;
}

static uint8_t catch_variable(call_t *call) {
    size_t index;
    hart_bytes_t bytes = hart_bytes_slice(call->request, 1, CATCH_BYTES);
    setup_t setup = parse_setup(bytes);
    uint8_t refusal = select_catchable(call, &index);
    refusal = refusal ? refusal : check_setup(&setup);
    if (refusal) {
        return refusal;
    }
    memcpy(call->settings->variables[index].catch_setup, bytes.data, CATCH_BYTES);
    call->live->variables[index].caught = false;
    return echo(call, 1 + CATCH_BYTES);
}

static uint8_t read_caught_variable(call_t *call) {
    size_t index;
    uint8_t refusal = select_catchable(call, &index);
    if (!refusal) {
        echo(call, 1);
        hart_put_bytes(call->answer, stored_setup(call->device, index));
    }
    return refusal;
}

const command_t emu_catch_commands[] = {
    {113, 6, 1 + CATCH_BYTES, WRITES | NO_CODE_7 | BUSY | DELAYABLE, catch_variable},
    {114, 6, 1, READS | BUSY | DELAYABLE, read_caught_variable},
    {0},
};
