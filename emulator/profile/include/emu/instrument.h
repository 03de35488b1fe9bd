/* A running device made from a profile. It is honest: faults are wrapped round it. */
#ifndef EMU_INSTRUMENT_H
#define EMU_INSTRUMENT_H

#include "emu/profile.h"

typedef struct emu_instrument emu_instrument_t;

typedef enum {
    EMU_FORM_SHORT,
    EMU_FORM_LONG,
    EMU_FORM_BROADCAST,
    EMU_FORM_DIRECT, /* an entry of a HART-IP direct PDU */
} emu_form_t;

/* A request that the data link has decided to pass on, whatever its address was. */
typedef struct {
    uint16_t command;
    bool extended;
    bool primary;
    emu_form_t form;
    uint64_t address; /* with EMU_FORM_LONG it may choose a sub-device */
    size_t length;
    uint8_t data[HART_MAX_DATA];
} emu_request_t;

static inline bool emu_is_broadcast_command(uint16_t command) {
    return command == 11 || command == 21 || command == 73;
}

/* It takes over the profile, also on failure. Its time starts at 0. */
emu_instrument_t *emu_instrument_create(emu_profile_t *profile, problem_t *problem);
void emu_instrument_free(emu_instrument_t *instrument);
emu_device_t *emu_instrument_device(const emu_instrument_t *instrument);
emu_profile_t *emu_instrument_profile(const emu_instrument_t *instrument);

/* Moves its time on. A time that has passed changes nothing. */
void emu_instrument_advance(emu_instrument_t *instrument, int64_t now_ns);
int64_t emu_instrument_now(const emu_instrument_t *instrument);
/* Puts the device's own clock ahead, as if it had had that much more time to work. */
void emu_instrument_hurry(emu_instrument_t *instrument, int64_t duration_ns);

/* The device or sub-device at this address. NULL if there is none, and during a reset. */
emu_device_t *emu_instrument_find(emu_instrument_t *instrument, bool long_address,
                                  uint64_t address);
/* False is silence. */
bool emu_instrument_run(emu_instrument_t *instrument, const emu_request_t *request,
                        emu_answer_t *answer);
void emu_instrument_overhear(emu_instrument_t *instrument, const hart_frame_t *frame);

/* Lets a link answer commands of its own. It is shown each answer "not implemented". */
typedef void emu_extension_t(void *context, hart_bytes_t request, emu_answer_t *answer);
void emu_instrument_extend(emu_instrument_t *instrument, emu_extension_t *extension, void *context);

/* As emu_device_burst, emu_device_publish and emu_device_next_publish. */
bool emu_instrument_burst(emu_instrument_t *instrument, bool primary, emu_answer_t *message);
bool emu_instrument_publish(emu_instrument_t *instrument, bool primary, emu_answer_t *message);
int64_t emu_instrument_next_publish(const emu_instrument_t *instrument);

/* `line` is as for emu_loop_control. */
bool emu_instrument_control(emu_instrument_t *instrument, const char *line, problem_t *problem);

typedef struct {
    emu_saved_t *device; /* NULL if memory ran out; release it with free() */
    emu_stored_t stored;
    int64_t ahead_ns;
} emu_instrument_state_t;

void emu_instrument_save(const emu_instrument_t *instrument, emu_instrument_state_t *state);
void emu_instrument_restore(emu_instrument_t *instrument, const emu_instrument_state_t *state);

#endif
