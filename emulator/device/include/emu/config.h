/* The description of an emulated device: what it is, and which choices its maker took. */
#ifndef EMU_CONFIG_H
#define EMU_CONFIG_H

#include "hartcheck/types.h"
#include "support/problem.h"

#define EMU_MAX_VARIABLES 16
#define EMU_MAX_UNIT_CHOICES 12
#define EMU_DYNAMIC_VARIABLES 4
#define EMU_MAX_CHANNELS 4
#define EMU_MAX_BURST_MESSAGES 16
#define EMU_MAX_EVENTS 8
#define EMU_MAX_TRENDS 4
#define EMU_MAX_ACTIONS 4
#define EMU_MAX_DELAY_BUFFERS 8
#define EMU_MAX_CARDS 4
#define EMU_MAX_CARD_CHANNELS 8
#define EMU_MAX_SUB_DEVICES 16
#define EMU_MAX_CUSTOM_COMMANDS 128
/* The longest answer to command 48. */
#define EMU_STATUS_BYTES 25
/* Every built-in command has a lower number. */
#define EMU_BUILTIN_LIMIT 522
/* Room for 32 Latin-1 characters as UTF-8. */
#define EMU_TEXT_CAPACITY 65

typedef struct emu_config emu_config_t;
typedef struct emu_device emu_device_t;

typedef struct {
    uint8_t revision;       /* 5, 6 or 7 */
    uint16_t manufacturer;  /* one byte before HART 7 */
    uint16_t device_type;   /* the expanded type in HART 7, one byte before */
    uint16_t private_label; /* 0: the manufacturer */
    uint32_t device_id;
    uint8_t device_revision;
    uint8_t software_revision;
    uint8_t hardware_revision;
    uint8_t signaling;
    uint8_t flags; /* an I/O system adds the bridge bit itself */
    uint8_t device_profile;
    uint8_t request_preambles;
    uint8_t response_preambles;
    uint8_t polling_address; /* other than 0, the loop current starts disabled */
    uint16_t change_counter;
    uint32_t final_assembly_number;
    hart_date_t date;
    /* An empty text is uninitialised: question marks (HCF_SPEC-99 5.1). */
    char tag[EMU_TEXT_CAPACITY];
    char descriptor[EMU_TEXT_CAPACITY];
    char message[EMU_TEXT_CAPACITY];
    char long_tag[EMU_TEXT_CAPACITY];
    char process_unit_tag[EMU_TEXT_CAPACITY];
    char country[EMU_TEXT_CAPACITY];
} emu_identity_t;

/* Value in these units = value in the variable's own units * scale + offset. With a scale of 0
 * the emulator's table of units supplies both. */
typedef struct {
    uint8_t code;
    double scale;
    double offset;
} emu_unit_choice_t;

typedef enum {
    EMU_SOURCE_PROCESS,      /* `value`, swinging by `swing` */
    EMU_SOURCE_LOOP_CURRENT, /* an actuator's input, in mA */
    EMU_SOURCE_FOLLOW,       /* variable inputs[0], lagging by this one's damping */
    EMU_SOURCE_DIFFERENCE,   /* variable inputs[0] less variable inputs[1] */
} emu_source_t;

/* Common table 22. */
enum {
    EMU_TRIM_NONE,
    EMU_TRIM_LOWER,
    EMU_TRIM_UPPER,
    EMU_TRIM_BOTH
};

/* The code of a variable is its index. All its numbers are in `units`. */
typedef struct {
    uint8_t classification;
    uint8_t units;
    emu_unit_choice_t other_units[EMU_MAX_UNIT_CHOICES];
    size_t other_unit_count;
    emu_source_t source;
    uint8_t inputs[2]; /* variables with lower codes */
    double value;
    double swing; /* amplitude of a sine wave round `value` */
    double swing_period_s;
    double lower_limit;
    double upper_limit;
    double minimum_span;
    double damping_s;
    uint32_t serial_number;
    uint32_t update_period_ms;
    uint8_t trim_points;
    bool read_only; /* command 79 cannot force it */
    bool catchable; /* command 113 can feed it */
} emu_variable_t;

/* Channel n carries dynamic variable n. Channel 0 is the loop current. */
typedef struct {
    uint8_t units; /* of the level: 39 is mA */
    double lower_endpoint;
    double upper_endpoint;
    double lower_saturation;
    double upper_saturation;
    double low_alarm;  /* also the least level that can be fixed */
    double high_alarm; /* also the greatest */
    uint8_t alarm_selection;
    uint8_t transfer_function;
    /* In the units of the variable. If they are equal, the range is the transducer limits. */
    double lower_range;
    double upper_range;
} emu_channel_t;

typedef struct {
    bool implemented;
    uint32_t delay_ms; /* above 0: answers by delayed response, where its table allows that */
} emu_command_config_t;

/* A command that the profile answers itself. It replaces a built-in one of the same number. */
typedef struct {
    uint16_t number;
    uint8_t request_length; /* fewer bytes give code 5 */
    bool writes;            /* obeys write protect and the lock, and moves the change counter */
    uint32_t delay_ms;
} emu_custom_command_t;

/* Returns the response code. The data of an error is dropped. */
typedef uint8_t emu_custom_handler_t(void *context, emu_device_t *device, bool primary,
                                     uint16_t command, hart_bytes_t request, hart_writer_t *answer);

/* Where the standard leaves a choice. */
typedef struct {
    bool has_write_protect;
    bool write_protected;          /* the jumper at the start */
    bool protection_before_length; /* a short write to a protected device gives 7 or 16, not 5 */
    bool counts_only_real_changes; /* writing what is already there moves no counter */
    bool
        one_set_of_status_bits; /* HART 5: the masters share Cold Start and Configuration Changed */
    bool keeps_range_units;     /* command 15 reports the units that command 35 came in */
    bool exit_echoes_zero;      /* command 40 with 0 answers 0, not the current that results */
    bool delays_errors;         /* a delayed command finds its errors only when it runs */
    bool checks_dates;          /* command 18 refuses an impossible date */
    bool reverse_range;         /* the upper range value may be below the lower */
    bool refuses_small_span;    /* error 29 in place of warning 14 */
    bool later_additions;       /* the longer commands 54, 72 and 84 of later revisions */
    bool can_squawk;
    bool publishes_on_hart_ip; /* accepts burst and event control code 4 */
    bool clock_survives_power_loss;
    bool flush_spares_running;         /* command 106 cannot abort work, and warns */
    bool busy_when_no_buffer;          /* Busy in place of DR_CONFLICT */
    uint8_t delay_buffers;             /* 1 is shared; more are split between the masters */
    uint8_t command_9_slots;           /* HART 7: 4 to 8 */
    uint8_t status_length;             /* of command 48 */
    uint8_t fewest_response_preambles; /* command 59 rounds up to this, and warns */
    uint8_t more_status_mask[EMU_STATUS_BYTES]; /* the bits that set More Status Available */
    uint32_t busy_every;          /* every nth request that may be answered Busy is; 0 is never */
    uint32_t self_test_ms;        /* Busy for this long */
    uint32_t reset_ms;            /* silent for this long after command 42 */
    uint32_t clock_resolution_ms; /* of synchronous actions; 0 is exact */
    double max_damping_s;
    /* Written values are rounded to a multiple of these; 0 keeps them as they are. */
    double damping_step_s;
    double range_step; /* in the units of the request */
    double level_step; /* of fixed currents and levels */
} emu_choices_t;

/* Departures from the standard that real products have. */
typedef struct {
    bool range_in_milliamps;   /* an actuator's commands 14 and 15 describe its input */
    bool no_transfer_function; /* command 15 gives 250 for it */
    bool no_limit_status;      /* never sets the saturated and out-of-limits status bits */
} emu_quirks_t;

typedef struct {
    const emu_config_t *config; /* its polling address is its address on the channel */
    uint8_t card;
    uint8_t channel;
    bool disconnected;
} emu_sub_device_t;

typedef struct {
    uint8_t cards; /* 0: not an I/O system */
    uint8_t channels_per_card;
    uint8_t devices_per_channel;
    uint32_t attempt_ms; /* one exchange on a channel; an absent device costs one for each try */
    emu_sub_device_t sub_devices[EMU_MAX_SUB_DEVICES];
    size_t sub_device_count;
} emu_io_config_t;

struct emu_config {
    emu_identity_t identity;
    emu_command_config_t commands[EMU_BUILTIN_LIMIT];

    emu_variable_t variables[EMU_MAX_VARIABLES];
    size_t variable_count;
    uint8_t mapping[EMU_DYNAMIC_VARIABLES]; /* HART_NOT_USED after the last */
    emu_channel_t channels[EMU_MAX_CHANNELS];
    size_t channel_count;
    bool actuator;        /* the loop current is an input, and the PV follows it */
    double loop_input_ma; /* of an actuator */

    uint8_t burst_messages; /* HART 7; earlier revisions have one */
    uint8_t events;
    uint8_t trends;
    uint8_t actions;

    emu_choices_t choices;
    emu_quirks_t quirks;
    emu_io_config_t io;

    emu_custom_command_t custom_commands[EMU_MAX_CUSTOM_COMMANDS];
    size_t custom_command_count;
    emu_custom_handler_t *custom_handler;
    void *custom_context; /* must outlive the device */
};

/* A valid pressure transmitter with one variable, one channel and only the mandatory commands.
 * The unused entries of `variables` and `channels` hold defaults too. */
void emu_config_init(emu_config_t *config, uint8_t revision);

/* Whether the emulator has this command for a device of this revision. */
bool emu_command_exists(uint16_t command, uint8_t revision);

/* Implements every command that the revision had; those of an I/O system only if it has cards. */
void emu_config_implement_all(emu_config_t *config);

/* Refuses a description that no device could have, sub-devices included, naming the field. */
bool emu_config_check(const emu_config_t *config, problem_t *problem);

#endif
