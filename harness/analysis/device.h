/* What an analysis knows about one device.
 *
 * A capture can miss packets, so what is remembered has a lifetime. A known loss wipes the device's
 * `memory`. A possible loss, or a sign of another writer, only moves its `epoch` on: a
 * contradiction between two answers is an error if they are of one epoch and close in time, and
 * else a warning. */
#ifndef ANALYSIS_DEVICE_H
#define ANALYSIS_DEVICE_H

#include "hartcheck/decode.h"
#include "statistics.h"

#include <uthash.h>

/* A device's key is its long address, or one of these with what else is known. */
#define KEY_POLLING_ADDRESS (UINT64_C(1) << 62)
#define KEY_UNADDRESSED (UINT64_C(1) << 61)

enum {
    REMEMBERED_DELAYS = 4,
    STEADY_COMMANDS = 7,
    IDENTITY_LENGTH = 22,
    SETTING_LENGTH = 48
};

/* When something was seen. All zeros is a moment that proves nothing. */
typedef struct {
    uint32_t epoch;
    int64_t time_ns;
    uint64_t item; /* its place among all the traffic */
} moment_t;

typedef enum {
    EXPECT_NOTHING,
    EXPECT_SET,
    EXPECT_CLEAR,
    EXPECT_STILL_SET,
    EXPECT_STILL_CLEAR
} expectation_t;

typedef enum {
    PROTECTION_UNKNOWN,
    PROTECTION_OFF,
    PROTECTION_ON
} protection_t;

/* The device as one of the two masters sees it. */
typedef struct {
    /* Hashes of its delayed requests, newest first; 0 if none. */
    uint32_t delays[REMEMBERED_DELAYS];
    uint16_t delayed_command; /* of delays[0], as are the next three */
    moment_t delay_start;
    uint32_t delay_polls;
    uint64_t delay_channel; /* its id plus 1; 0 if these are no longer sure */

    uint32_t busy_answers; /* in a row */
    int64_t busy_start_ns;
    uint8_t cold_answers; /* in a row */
    moment_t cold_seen;
    bool awaits_cold_start;  /* of a restart that the other master has seen */
    bool is_owed_cold_start; /* and that restart is known to be recent */
    bool has_seen_warm;
    uint8_t changed; /* expectation_t for Configuration Changed */
    uint16_t changed_by;
    moment_t changed_due;
} master_view_t;

typedef struct {
    master_view_t masters[2]; /* by the master bit */
    uint32_t answers;
    uint32_t change_count;   /* since the counter was read: changes that were seen to happen, */
    uint32_t likely_count;   /* writes that made one unless they wrote the old value, */
    uint32_t possible_count; /* and requests that may have made one */
    bool has_sure_change;    /* the old value of a change was also seen since then */
    uint16_t last_change;    /* the command that made or showed the last one */
    uint8_t answers_to_cold_start;
    bool expects_loop_fixed;
    moment_t loop_seen;
    bool was_loop_free; /* before command 40 fixed it */
    bool expects_loop_free;
    uint8_t preambles; /* that it says it sends, or 0 */
    uint8_t lock_code; /* as command 71 set it, or 0 */
    bool locked_by_primary;
    moment_t lock_seen;
    protection_t protection;
    bool is_loop_disabled;
    moment_t loop_mode_seen;
    bool has_clock;
    double clock_offset; /* its clock less the capture's, in seconds */
    int64_t clock_read_ns;
    bool has_every_write; /* nothing was lost since the counter was read */
} memory_t;

/* The last answer to a read that shows settings, with later writes laid over it. */
typedef struct {
    uint16_t command;
    uint16_t selector;
    uint8_t data[SETTING_LENGTH];
    uint64_t known;   /* one bit for each byte */
    uint64_t current; /* known, and nothing in the capture can have changed it since */
    uint64_t written; /* still to be read back */
    uint16_t written_by;
    int16_t written_units; /* of the quantities that it wrote, or -1 */
    uint32_t answers;      /* the device's count when it was written */
    moment_t seen;
} setting_t;

typedef struct {
    bool is_known; /* its command and whether it is on */
    bool is_on;
    bool is_on_wire;
    bool has_command;
    uint16_t command;
    uint32_t period; /* in 1/32 ms; 0 if not known */
    uint32_t max_period;
    int64_t last_ns; /* 0 before the first of this configuration */
    uint64_t last_stream;
    int64_t due_since_ns; /* when it was last sent or first missed; 0 if neither */
    unsigned early_count; /* in a row */
} burst_message_t;

typedef struct {
    uint16_t command;
    uint64_t count;
    uint64_t errors;
} command_use_t;

typedef struct {
    uint8_t code;
    uint8_t units;
    uint32_t generation; /* the device's, when it was last read */
    uint64_t count;
    float min;
    float max;
    series_t *series; /* or NULL */
} variable_t;

/* Only the first MAX_DETAILED_DEVICES have this. */
typedef struct {
    command_use_t commands[MAX_COMMANDS_PER_DEVICE];
    size_t command_count;
    uint8_t command_hint[256]; /* by the low byte of the number: where it probably is */
    variable_t variables[MAX_VARIABLES_PER_DEVICE];
    size_t variable_count;
    uint8_t variable_hint[256];
    histogram_t response_times;
    series_t *response_series;
    json_t *timeline;
    uint64_t timeline_dropped;

    setting_t settings[MAX_SETTINGS_PER_DEVICE];
    size_t setting_count;
    uint32_t generation;    /* moves whenever a setting may have changed */
    uint32_t armed_actions; /* one bit each */
    burst_message_t bursts[MAX_BURST_MESSAGES];
    uint8_t burst_count; /* as command 105 states it, or 0 */
    uint8_t strange_bursts;
} detail_t;

typedef struct {
    uint64_t key;
    hart_device_t known;
    detail_t *detail;         /* or NULL */
    int polling_address;      /* or -1 */
    uint8_t earlier_revision; /* from another file or server, and so only for the report */

    uint64_t requests;
    uint64_t responses;
    uint64_t bursts;
    uint64_t unanswered;
    uint64_t retries;
    uint64_t errors;
    uint64_t communication_errors;

    /* No loss makes these untrue, so they last while the file and the server are the same. */
    uint32_t file;
    uint32_t server;
    uint8_t identity[IDENTITY_LENGTH];
    uint8_t identity_length;
    moment_t identity_seen;
    uint8_t last_variable;            /* as its identity states it, or 0 */
    uint8_t lengths[STEADY_COMMANDS]; /* plus 1; 0 if not seen */
    uint8_t doubtful_lengths; /* one bit each: it has restarted, perhaps with new firmware */
    bool has_counter;
    uint16_t counter;
    moment_t counter_seen;
    uint64_t counter_channel;
    bool has_status;
    uint8_t status;

    uint64_t run;     /* of the channel that it last spoke on */
    uint64_t channel; /* the id of that channel, and of the one before it */
    uint64_t earlier_channel;
    uint64_t outside_change; /* the last item that showed a change which no request explains */
    uint32_t epoch;
    uint64_t losses; /* the analysis's count when `memory` was last valid */
    memory_t memory;
    UT_hash_handle hh;
} device_t;

#endif
