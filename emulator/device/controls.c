/* What a test can do to a device with its hands. */
#include "process.h"

#include <math.h>

bool emu_device_set_write_protect(emu_device_t *device, int64_t now, bool on) {
    if (!device->config.choices.has_write_protect) {
        return false;
    }
    emu_device_advance(device, now);
    device->state.world.write_protected = on;
    return true;
}

bool emu_device_press_find_button(emu_device_t *device, int64_t now) {
    if (!device->config.commands[73].implemented) {
        return false;
    }
    emu_device_advance(device, now);
    device->state.live.find_armed = true;
    return true;
}

bool emu_device_set_process(emu_device_t *device, int64_t now, uint8_t variable, double value) {
    emu_device_advance(device, now);
    const uint8_t *mapping = device->state.settings.mapping;
    bool dynamic = variable >= VARIABLE_PV && variable < VARIABLE_PV + EMU_DYNAMIC_VARIABLES;
    size_t index = dynamic ? mapping[variable - VARIABLE_PV] : variable;
    if (index >= device->config.variable_count || !isfinite((float)value)) {
        return false;
    }
    world_t *world = &device->state.world;
    emu_source_t source = device->config.variables[index].source;
    double applied = emu_units_undo(emu_variable_conversion(device, index), value);
    if (device->config.actuator && index == mapping[0]) {
        world->loop_input_ma = emu_channel_input_for(device, applied);
    } else if (source == EMU_SOURCE_LOOP_CURRENT) {
        world->loop_input_ma = applied;
    } else if (source == EMU_SOURCE_PROCESS) {
        world->process[index] = applied;
    } else {
        return false;
    }
    emu_device_settle(device);
    return true;
}

bool emu_device_set_diagnostic(emu_device_t *device, int64_t now, unsigned byte, unsigned bit,
                               bool on) {
    if (!device->config.commands[48].implemented || byte >= device->config.choices.status_length ||
        bit > 7) {
        return false;
    }
    emu_device_advance(device, now);
    uint8_t *diagnostics = &device->state.world.diagnostics[byte];
    *diagnostics = (uint8_t)(on ? *diagnostics | 1U << bit : *diagnostics & ~(1U << bit));
    emu_device_settle(device);
    return true;
}

void emu_device_set_malfunction(emu_device_t *device, int64_t now, bool on) {
    emu_device_advance(device, now);
    device->state.world.malfunction = on;
    emu_device_settle(device);
}

bool emu_device_connect_sub_device(emu_device_t *device, int64_t now, size_t index,
                                   bool connected) {
    if (index >= device->config.io.sub_device_count) {
        return false;
    }
    emu_device_advance(device, now);
    if (device->state.world.connected[index] != connected) {
        device->state.world.connected[index] = connected;
        device->state.live.io.list_changed = true;
        emu_device_settle(device);
    }
    return true;
}
