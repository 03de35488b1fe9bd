/* Everything that a device remembers. It holds no pointers, so an assignment saves it.
 * The numbers of a variable are kept in the units that its description uses. */
#ifndef EMU_STATE_H
#define EMU_STATE_H

#include "emu/device.h"

#define MASTERS 2
#define TAG_BYTES 6
#define TAG_DESCRIPTOR_DATE_BYTES 21
#define MESSAGE_BYTES 24
#define LONG_TAG_BYTES 32
#define BURST_SLOTS 8
/* The device status, then the bytes of command 48. */
#define EVENT_BYTES (1 + EMU_STATUS_BYTES)
#define EVENT_QUEUE_LENGTH 5
#define TREND_LENGTH 12
#define ACTION_DATA_BYTES 64
/* Command 113 without its variable code. */
#define CATCH_BYTES 12

typedef enum {
    PATH_TOKEN,
    PATH_HART_IP,
    PATHS
} path_t;

/* Common table 18. */
typedef enum {
    LOCK_NONE,
    LOCK_TEMPORARY,
    LOCK_PERMANENT,
    LOCK_ALL
} lock_t;

typedef struct {
    double gain;
    double offset;
    double lower_point;
    double upper_point;
} trim_t;

typedef struct {
    uint8_t units;
    float damping_s;
    uint32_t serial_number;
    trim_t trim;
    uint8_t catch_setup[CATCH_BYTES];
} variable_settings_t;

typedef struct {
    double lower;
    double upper;
    uint8_t units; /* to report it in */
} range_t;

typedef struct {
    range_t ranges[EMU_MAX_VARIABLES]; /* so that a change of mapping loses none */
    uint8_t transfer_function;
    float damping_s;
    double zero_trim;
    double gain_trim;
} channel_settings_t;

typedef struct {
    uint8_t mode;
    uint8_t classification;
    uint8_t units;
    float level;
} trigger_t;

/* Periods are in 1/32 ms. A `source` is 0 for the device itself, or 1 + a sub-device. */
typedef struct {
    uint8_t control;
    uint8_t source;
    uint16_t command;
    uint8_t slots[BURST_SLOTS];
    uint32_t period;
    uint32_t max_period;
    trigger_t trigger;
} burst_settings_t;

typedef struct {
    uint8_t control;
    uint8_t source;
    uint8_t mask[EVENT_BYTES];
    size_t mask_length;
    uint32_t retry_period;
    uint32_t max_period;
    uint32_t debounce;
} event_settings_t;

typedef struct {
    uint8_t control;
    uint8_t variable;
    uint32_t period;
} trend_settings_t;

typedef struct {
    uint8_t control;
    uint8_t variable;
    uint16_t command;
    hart_date_t date;
    uint32_t time;
    bool primary; /* the master in whose name it runs */
    uint16_t data_command;
    uint8_t data_length;
    uint8_t data[ACTION_DATA_BYTES];
} action_settings_t;

/* The configuration: what the change counter watches. */
typedef struct {
    uint8_t polling_address;
    bool loop_enabled;
    uint8_t response_preambles;
    uint8_t message[MESSAGE_BYTES];
    uint8_t tag_descriptor_date[TAG_DESCRIPTOR_DATE_BYTES];
    uint8_t unit_tag_descriptor_date[TAG_DESCRIPTOR_DATE_BYTES];
    uint8_t final_assembly_number[3];
    uint8_t long_tag[LONG_TAG_BYTES];
    uint8_t process_unit_tag[LONG_TAG_BYTES];
    uint8_t country[3];
    uint8_t mapping[EMU_DYNAMIC_VARIABLES];
    variable_settings_t variables[EMU_MAX_VARIABLES];
    channel_settings_t channels[EMU_MAX_CHANNELS];
    burst_settings_t bursts[EMU_MAX_BURST_MESSAGES];
    event_settings_t events[EMU_MAX_EVENTS];
    trend_settings_t trends[EMU_MAX_TRENDS];
    action_settings_t actions[EMU_MAX_ACTIONS];
    bool io_primary;
    uint8_t io_retries;
} settings_t;

/* What else outlives a loss of power. */
typedef struct {
    uint16_t change_counter;
    bool config_changed[MASTERS];
    lock_t lock;
    bool locked_by_primary;
    int64_t clock_origin; /* the clock read midnight on `clock_day` at this time */
    int64_t clock_day;    /* days since 1900 */
    bool clock_was_set;
    hart_date_t clock_set_date;
    uint32_t clock_set_time;
} retained_t;

/* What is outside the electronics. */
typedef struct {
    double process[EMU_MAX_VARIABLES];
    double loop_input_ma;
    bool write_protected;
    bool malfunction;
    uint8_t diagnostics[EMU_STATUS_BYTES];
    bool connected[EMU_MAX_SUB_DEVICES];
} world_t;

typedef struct {
    double damped; /* before trims */
    bool forced;
    double forced_value;
    uint8_t forced_status;
    bool caught;
    double caught_value;
    uint8_t caught_status;
    int64_t caught_at;
} variable_live_t;

typedef struct {
    double damped; /* before saturation */
    bool fixed;
    double fixed_level;
} channel_live_t;

typedef struct {
    bool used;
    bool done;
    bool primary;
    uint16_t command;
    int64_t due; /* when it is done, or, once done, forgotten */
    size_t request_length;
    uint8_t request[HART_MAX_DATA];
    uint8_t code;
    size_t answer_length;
    uint8_t answer[HART_MAX_DATA];
} delay_buffer_t;

typedef struct {
    int64_t due; /* when the trigger is next looked at */
    bool sent;
    int64_t sent_at;
    double sent_value;
    uint32_t sent_digest;
} burst_schedule_t;

typedef struct {
    uint32_t time;
    uint16_t change_counter;
    uint8_t bytes[EVENT_BYTES];
    uint8_t kinds; /* common table 36 */
} event_record_t;

typedef struct {
    bool armed;
    event_record_t reported; /* the state that changes are measured against */
    int64_t scanned_at;
    bool changing;
    int64_t changing_since;
    uint32_t changing_time;
    event_record_t queue[EVENT_QUEUE_LENGTH];
    size_t pending;
    bool overflowed;
    int64_t due[PATHS];
    bool second_master_owed;
} event_live_t;

typedef struct {
    double value;
    uint8_t status;
} sample_t;

typedef struct {
    sample_t samples[TREND_LENGTH]; /* the newest first */
    hart_date_t date;
    uint32_t time;
    int64_t due;
    double filtered;
    double integral;
} trend_live_t;

typedef struct {
    int64_t due;
    bool sampled;
    double sample;
} action_live_t;

typedef struct {
    uint32_t requests;
    uint32_t answers;
    uint32_t bursts;
} traffic_t;

typedef struct {
    traffic_t forwarded;
    traffic_t channels[EMU_MAX_CARDS][EMU_MAX_CARD_CHANNELS];
    traffic_t sub_devices[EMU_MAX_SUB_DEVICES];
    int64_t bursts_counted_at;
    bool list_changed;
} io_live_t;

/* What a reset or a loss of power clears. */
typedef struct {
    bool cold_start[MASTERS];
    uint8_t acknowledged[MASTERS][EMU_STATUS_BYTES];
    bool reset_wanted;
    int64_t silent_until;
    int64_t busy_until;
    uint32_t requests_since_busy;
    bool find_armed;
    traffic_t traffic;
    variable_live_t variables[EMU_MAX_VARIABLES];
    channel_live_t channels[EMU_MAX_CHANNELS];
    delay_buffer_t delays[EMU_MAX_DELAY_BUFFERS];
    burst_schedule_t bursts[EMU_MAX_BURST_MESSAGES][PATHS];
    event_live_t events[EMU_MAX_EVENTS];
    trend_live_t trends[EMU_MAX_TRENDS];
    action_live_t actions[EMU_MAX_ACTIONS];
    io_live_t io;
} live_t;

typedef struct {
    int64_t now;
    int64_t created_at;
    settings_t settings;
    retained_t retained;
    world_t world;
    live_t live;
} state_t;

struct emu_device {
    emu_config_t config;
    state_t state;
    emu_device_t *sub_devices[EMU_MAX_SUB_DEVICES];
};

static inline uint8_t revision_of(const emu_device_t *device) {
    return device->config.identity.revision;
}

static inline bool is_resetting(const emu_device_t *device) {
    return device->state.now < device->state.live.silent_until;
}

/* Gives every setting its value from the description. */
void emu_settings_init(emu_device_t *device);

/* When a delayed command, a sample, an action or an event is next due. */
int64_t emu_device_next_due(const emu_device_t *device);

/* Takes in the consequences of a request or a control: a reset, a status change, an event. */
void emu_device_settle(emu_device_t *device);

#endif
