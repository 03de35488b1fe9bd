/* Who a device is. */
#ifndef EMU_IDENTITY_H
#define EMU_IDENTITY_H

#include "emu/config.h"

/* Before HART 7 this is the manufacturer followed by the device type. */
static inline uint16_t emu_identity_expanded_type(const emu_identity_t *identity) {
    if (identity->revision >= 7) {
        return identity->device_type;
    }
    return (uint16_t)(identity->manufacturer << 8 | identity->device_type);
}

static inline uint64_t emu_identity_address(const emu_identity_t *identity) {
    return (uint64_t)(emu_identity_expanded_type(identity) & 0x3FFF) << 24 | identity->device_id;
}

static inline uint16_t emu_identity_private_label(const emu_identity_t *identity) {
    return identity->private_label ? identity->private_label : identity->manufacturer;
}

#endif
