#ifndef PROFILE_INSTRUMENT_PARTS_H
#define PROFILE_INSTRUMENT_PARTS_H

#include "emu/instrument.h"

struct emu_instrument {
    emu_profile_t *profile;
    emu_device_t *device;
    int64_t now_ns;
    int64_t ahead_ns;
    emu_extension_t *extension;
    void *extension_context;
};

static inline int64_t device_time(const emu_instrument_t *instrument) {
    return instrument->now_ns + instrument->ahead_ns;
}

#endif
