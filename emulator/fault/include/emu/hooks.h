/* The places where a fault can interfere, and what it is shown there.
 *
 * `faults` may be NULL everywhere, and then nothing is changed. A result of false means that the
 * fault dropped the message. */
#ifndef EMU_HOOKS_H
#define EMU_HOOKS_H

#include "emu/faults.h"
#include "emu/instrument.h"

#define EMU_HARTIP_MAX_BODY 4096
#define EMU_MAX_EXPANSION 3
#define EMU_MAX_DRIBBLE 32
#define EMU_NOWHERE (-1)

/* How the data link and the HART-IP server behave. */
typedef struct {
    int32_t min_preambles;
    int32_t max_preambles;
    int64_t gap_ns;
    int32_t receive_buffer;
    bool any_frame_type;
    bool damaged_start;
    int64_t burst_pause_ns;
    int64_t burst_after_answer_ns;
    int64_t burst_after_request_ns;
    bool burst_alternates;

    int32_t max_sessions;
    double timer_scale;
    bool keep_alive_counts;
    bool close_ends_session;
    bool needs_session;
    bool needs_subscription;
    bool reassembles;
} emu_settings_t;

/* A token-passing frame, with its data field not yet taken apart. */
typedef struct {
    int32_t preambles;
    uint8_t type;
    uint8_t physical_layer;
    bool long_address;
    bool primary;
    bool burst_mode;
    uint64_t address;
    size_t expansion_length;
    uint8_t expansion[EMU_MAX_EXPANSION];
    uint8_t command;
    size_t length;
    uint8_t data[HART_MAX_DATA];
} emu_frame_t;

/* Reasons for silence. */
enum {
    EMU_IGNORE_NOT_REQUEST = 1 << 0,
    EMU_IGNORE_ADDRESS = 1 << 1,
    EMU_IGNORE_SHORT_ADDRESS = 1 << 2,
    EMU_IGNORE_BROADCAST = 1 << 3,
    EMU_IGNORE_BROADCAST_ERROR = 1 << 4,
    EMU_IGNORE_EXPANSION = 1 << 5,
    EMU_IGNORE_ADDRESS_ERROR = 1 << 6,
    EMU_IGNORE_COUNT_ERROR = 1 << 7,
    EMU_IGNORE_INCOMPLETE = 1 << 8,
};

typedef struct {
    emu_frame_t frame;
    uint8_t errors; /* HART_COMM_ causes */
    uint32_t ignored;
    uint64_t own_address;
    uint8_t own_polling_address;
} emu_heard_t;

/* Offsets count from the delimiter. They and `byte_count` are EMU_NOWHERE in an honest frame. */
typedef struct {
    emu_frame_t frame;
    int64_t delay_ns;
    int32_t byte_count;
    uint8_t check_xor;
    int32_t gap_at;
    int64_t gap_ns;
    int32_t parity_at;
    int32_t framing_at;
    size_t dribble_length;
    uint8_t dribble[EMU_MAX_DRIBBLE];
    uint8_t copies;
} emu_outgoing_t;

typedef struct {
    uint8_t version;
    uint8_t type; /* the whole byte */
    uint8_t id;
    uint8_t status;
    uint16_t sequence;
    int32_t stated_length; /* or EMU_NOWHERE */
    uint8_t copies;
    bool close;
    size_t length;
    uint8_t data[EMU_HARTIP_MAX_BODY];
} emu_hartip_t;

/* Wraps the active faults round the instrument, and applies their settings. */
bool emu_faults_attach(emu_faults_t *faults, emu_instrument_t *instrument, emu_settings_t *settings,
                       problem_t *problem);

/* These two take the place of the instrument's functions, and so need `faults`. */
bool emu_faults_exchange(emu_faults_t *faults, const emu_request_t *request, emu_answer_t *answer);
bool emu_faults_control(emu_faults_t *faults, const char *line, problem_t *problem);

/* Call it whenever time has moved: faults hear of a reset once the device is up again. */
void emu_faults_settle(emu_faults_t *faults);

bool emu_faults_burst(emu_faults_t *faults, emu_answer_t *message);
void emu_faults_receive(emu_faults_t *faults, emu_heard_t *heard);
/* `request` is NULL for a burst or a publish. */
bool emu_faults_transmit(emu_faults_t *faults, emu_outgoing_t *outgoing,
                         const emu_heard_t *request);
bool emu_faults_hartip_request(emu_faults_t *faults, emu_hartip_t *message);
bool emu_faults_hartip_answer(emu_faults_t *faults, emu_hartip_t *message,
                              const emu_hartip_t *request);

/* False, once, after a hook has broken. */
bool emu_faults_check(emu_faults_t *faults, problem_t *problem);

#endif
