/* A device as a Lua file describes it (docs/profiles.md). */
#ifndef EMU_PROFILE_H
#define EMU_PROFILE_H

#include "emu/device.h"

#define EMU_PROFILE_FORMAT 1
#define EMU_PROFILE_MAX_TEXT (1 << 20)
#define EMU_PROFILE_MAX_STORED 4096
#define EMU_PROFILE_MAX_ANSWERS 4096

typedef struct emu_profile emu_profile_t;

/* The values behind the fields of device-specific commands. They are part of a device's state. */
typedef struct {
    uint8_t bytes[EMU_PROFILE_MAX_STORED];
} emu_stored_t;

/* `name` is the file's, for messages. */
emu_profile_t *emu_profile_load(const char *name, const char *text, size_t length,
                                problem_t *problem);
void emu_profile_free(emu_profile_t *profile);

const char *emu_profile_description(const emu_profile_t *profile);
/* The profile must outlive the one device that is made from this. */
emu_config_t *emu_profile_config(emu_profile_t *profile);
emu_stored_t *emu_profile_stored(emu_profile_t *profile);

/* Puts in the code and data of the fixed answer to this request, if there is one, and the
 * status bits that are fixed. */
void emu_profile_fix_answer(const emu_profile_t *profile, hart_bytes_t request,
                            emu_answer_t *answer);

/* False, once, after a handler has broken. */
bool emu_profile_check(emu_profile_t *profile, problem_t *problem);

#endif
