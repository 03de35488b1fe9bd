/* What each write command changes, how that is read, and how it is written back. */
#ifndef RUNNER_SETTINGS_H
#define RUNNER_SETTINGS_H

#include "hartcheck/catalogue.h"

#define SETTING_MAX_PARTS 2
#define SETTING_POLLING_ADDRESS 6
#define SETTING_RANGE 35
#define SETTING_LOOP_CURRENT 40
#define SETTING_ASSIGNMENTS 51
#define SETTING_CHANNEL_LEVEL 66
#define SETTING_DEVICE_LOCK 71
#define SETTING_FORCED_VALUE 79
#define SETTING_TIME 89
/* Commands that end what a device holds only for the time being. */
#define RESET_DEVICE 42
#define FLUSH_DELAYED_RESPONSES 106
/* The length of a part that runs to the end of the answer. */
#define SETTING_REST 255

/* A write to one member can change others, so all are saved before the first. */
typedef enum {
    FAMILY_NONE,
    FAMILY_PROCESS,
    FAMILY_BURST, /* of one burst message */
} setting_family_t;

typedef enum {
    SETTING_PLAIN,
    SETTING_MODE, /* no read shows it, so the device's answer has to confirm that it was left */
    SETTING_CLOCK,
    SETTING_LOCK, /* only ever lifted, as a device that is found locked is not written to */
    SETTING_SHORT_ADDRESS, /* HART 5: shown only by where command 0 is answered */
    SETTING_FIXED_CURRENT,
} setting_kind_t;

typedef enum {
    INDEX_NONE,
    INDEX_VARIABLE,
    INDEX_CHANNEL,
    INDEX_BURST_MESSAGE,
    INDEX_EVENT,
    INDEX_TREND,
    INDEX_ACTION,
} setting_index_t;

typedef struct {
    uint8_t offset;
    uint8_t length;
} setting_part_t;

/* A setting's value is the request that writes it. It is cut from the answer to the read, by
 * `shape` if there is one and else as `parts`. An indexed read takes the index as its request. */
typedef struct {
    const char *name;
    uint16_t write;
    uint16_t read;
    setting_part_t parts[SETTING_MAX_PARTS];
    void (*shape)(const hart_frame_t *answer, hart_writer_t *value);
    setting_kind_t kind;
    setting_index_t index;
    uint8_t index_at; /* this and the next three are places in the value */
    uint8_t floats_at;
    uint8_t float_count;
    uint8_t date_at; /* or 0 */
    uint8_t until;   /* the last revision that it is for, or 0 */
    setting_family_t family;
    bool unsettles_family;
    bool unsettles_range;
} setting_t;

/* Whether it belongs to whichever variable is the PV. While a test has made another variable the
 * PV, such a setting is saved afresh, with that variable's code plus 1 as its index. */
static inline bool setting_follows_pv(const setting_t *setting) {
    return setting->family == FAMILY_PROCESS && setting->index == INDEX_NONE &&
           setting->write != SETTING_ASSIGNMENTS;
}

/* In the order of restoring; NULL past the last. */
const setting_t *setting_at(size_t position);
size_t setting_position(const setting_t *setting);
/* NULL if nothing is known to undo that command. */
const setting_t *setting_written_by(uint16_t command, unsigned revision);

/* A device-specific setting. */
setting_t setting_declared(uint16_t write, uint16_t read, setting_part_t part);
/* Looks for a read that a profile declares with all the fields of this write, in their order. */
bool setting_from_profile(const hart_extension_t *extension, uint16_t write, setting_t *setting);

/* The commands that act, but leave no setting behind: acknowledgements and the self test. */
bool setting_is_untouched_by(uint16_t command);

/* False if the answer is too short to hold the value. */
bool setting_take_value(const setting_t *setting, const hart_frame_t *answer, hart_writer_t *value);
/* Whether they are equal but for the rounding of a conversion. */
bool setting_values_agree(const setting_t *setting, hart_bytes_t a, hart_bytes_t b);
/* Such as "the units of device variable 2". */
void setting_describe(const setting_t *setting, uint8_t index, char *text, size_t capacity);

#endif
