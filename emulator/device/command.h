/* How a command is described, found and run. */
#ifndef EMU_COMMAND_H
#define EMU_COMMAND_H

#include "state.h"
#include "support/text.h"

/* The data of an answer: a frame also holds the two status bytes. */
#define ANSWER_BYTES (HART_MAX_DATA - 2)

enum {
    CODE_UPDATE_FAILURE = 8,
    CODE_SET_TO_NEAREST = 8,
    CODE_PROCESS_TOO_HIGH = 9,
    CODE_PROCESS_TOO_LOW = 10,
    CODE_SPAN_TOO_SMALL = 14,
    CODE_VARIABLE_NOT_ALLOWED = 19,
    CODE_RESPONSE_TOO_LONG = 23,
    CODE_TRUNCATED = 30,
    /* Not a response code: the device does not answer. */
    CODE_SILENCE = 0xFF,
};

/* One run of a command. */
typedef struct {
    emu_device_t *device;
    const emu_config_t *config;
    settings_t *settings;
    live_t *live;
    bool primary;
    uint16_t command;
    hart_bytes_t request;
    hart_writer_t *answer;
    bool read_forced_value;
    /* A trial before a delayed response, whose effect on this device's state is undone. */
    bool rehearsal;
    int64_t delay_ns;
} call_t;

/* Returns the response code. A handler that gives an error has changed nothing. */
typedef uint8_t handler_t(call_t *call);

enum {
    READS = 0,
    ACTS = 1 << 0,
    COUNTED = 1 << 1,    /* moves the change counter */
    PROTECTED = 1 << 2,  /* obeys write protect */
    LOCKABLE = 1 << 3,   /* obeys the lock */
    BUSY = 1 << 4,       /* its table lists Busy */
    DELAYABLE = 1 << 5,  /* its table lists the delayed response codes */
    NO_CODE_7 = 1 << 6,  /* its table lacks In Write Protect Mode */
    NO_CODE_16 = 1 << 7, /* its table lacks Access Restricted */
    BROADCAST = 1 << 8,  /* answers only if it picks out this device */
    IO_SYSTEM = 1 << 9,
    FORWARDS = 1 << 10, /* waits for a sub-device */
    TRIMS = 1 << 11,    /* only one such command runs at a time */
    MANDATORY = 1 << 12,
    ALWAYS_COUNTED = 1 << 13, /* even if it leaves the settings as they were */
    CUSTOM = 1 << 14,
    NESTS = 1 << 15, /* carries other commands */
    CONTROLS = ACTS | PROTECTED | LOCKABLE,
    WRITES = CONTROLS | COUNTED,
};

typedef struct {
    uint16_t number;
    uint8_t since;          /* the revision that brought it */
    uint8_t request_length; /* of its shortest form */
    unsigned traits;
    handler_t *handler;
} command_t;

/* The commands of one group end with an entry that has no handler. */
extern const command_t emu_action_commands[];
extern const command_t emu_aggregate_commands[];
extern const command_t emu_analog_commands[];
extern const command_t emu_burst_commands[];
extern const command_t emu_catch_commands[];
extern const command_t emu_clock_commands[];
extern const command_t emu_event_commands[];
extern const command_t emu_identity_commands[];
extern const command_t emu_io_commands[];
extern const command_t emu_label_commands[];
extern const command_t emu_management_commands[];
extern const command_t emu_process_data_commands[];
extern const command_t emu_range_commands[];
extern const command_t emu_trend_commands[];
extern const command_t emu_trim_commands[];
extern const command_t emu_variable_commands[];

/* NULL if the emulator has no such command. */
const command_t *emu_command_builtin(uint16_t number);
/* False if this device does not implement it. */
bool emu_command_find(const emu_device_t *device, uint16_t number, command_t *command);

call_t emu_call_make(emu_device_t *device, bool primary, uint16_t command, hart_bytes_t request,
                     hart_writer_t *answer);
/* Why the command may not run: too few bytes, write protect or the lock. 0 if it may. */
uint8_t emu_call_refusal(const call_t *call, const command_t *command);
/* Runs the handler, moves the change counter, and drops the data of an error. */
uint8_t emu_call_perform(call_t *call, const command_t *command);
/* Finds, checks and performs a command at once, for the device's own purposes. */
uint8_t emu_call_run(call_t *call);

/* HCF_SPEC-307 table 2. */
static inline bool is_error(uint8_t code) {
    bool warning = code == 8 || code == 14 || (code >= 24 && code <= 27) || code == 30 ||
                   code == 31 || (code >= 96 && code <= 127);
    return code != HART_CODE_SUCCESS && !warning;
}

static inline uint8_t request_u8(const call_t *call, size_t offset) {
    return hart_get_u8(call->request, offset);
}

/* Answers with the start of the request. */
static inline uint8_t echo(call_t *call, size_t length) {
    hart_put_bytes(call->answer, hart_bytes_slice(call->request, 0, length));
    return HART_CODE_SUCCESS;
}

/* Splits off the code at the start of a request, and answers with it. */
static inline void echo_index(call_t *call) {
    echo(call, 1);
    call->request = hart_bytes_from(call->request, 1);
}

static inline void put_real(call_t *call, double value) {
    hart_put_float(call->answer, (float)value);
}

static inline void put_traffic(call_t *call, const traffic_t *traffic) {
    hart_put_uint(call->answer, (uint16_t)traffic->requests, 2);
    hart_put_uint(call->answer, (uint16_t)traffic->answers, 2);
    hart_put_uint(call->answer, (uint16_t)traffic->bursts, 2);
}

#endif
