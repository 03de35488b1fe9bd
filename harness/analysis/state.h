/* The state of an analysis, and what its files offer one another. */
#ifndef ANALYSIS_STATE_H
#define ANALYSIS_STATE_H

#include "analysis/analysis.h"
#include "book.h"
#include "device.h"
#include "hartcheck/embedded.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    POLLING_ADDRESSES = 64,
    HOST_NAME_LENGTH = 48,
    LOW_COMMANDS = 1024,
    HIGH_COMMANDS = 32
};

typedef struct {
    char name[HOST_NAME_LENGTH];
    uint64_t requests;
    uint64_t retries;
    uint8_t low_commands[LOW_COMMANDS / 8]; /* one bit each */
    uint16_t high_commands[HIGH_COMMANDS];
    size_t high_count;
    UT_hash_handle hh;
} host_t;

/* A request that waits for its answer. All its pointers lead into `bytes`. */
typedef struct request {
    struct request *next;
    hart_traffic_t traffic;
    hartip_message_t message; /* on HART-IP */
    hart_frame_t frame;
    bool has_frame;
    bool is_damaged;
    bool is_overtaken; /* a later request came before it, was answered first, or repeats it */
    unsigned character_flags; /* of all its characters together, on a wire */
    host_t *host;             /* or NULL */
    device_t *device;         /* or NULL if its address does not tell */
    uint8_t bytes[MAX_WAITING_BYTES];
} request_t;

/* How a master's last request ended, which decides what a repeat of it means. */
typedef enum {
    ENDED_WELL,
    ENDED_SILENT,
    ENDED_GARBLED,
    ENDED_BUSY
} ending_kind_t;

typedef struct {
    ending_kind_t how;
    uint32_t hash;
    uint16_t command;
    device_t *device;
} ending_t;

typedef struct {
    device_t *device;
    device_t *previous; /* another device that answered here before */
    int64_t answered_ns;
} polled_t;

/* What a wire last carried. */
typedef struct {
    int64_t end_ns; /* 0 if it is not known */
    hart_frame_type_t type;
    bool primary;
    bool burst_mode;
    uint64_t address;
    uint64_t long_address; /* of a short answer, from its identity */
    uint64_t burst_address;
    uint64_t earlier_burst_address;
    uint64_t burst_run;
} line_t;

/* A count in the sequence numbers of one kind of message. */
typedef struct {
    bool has_last;
    uint16_t last;
} sequence_t;

typedef struct {
    sequence_t requests;
    sequence_t responses;
    sequence_t publishes;
    uint16_t newest_request; /* its number */
    bool counts_up;          /* the last request had the next number */
    bool repeats_numbers;    /* or the same one again */
    bool is_second_response; /* the last response had the number of the one before */
    uint64_t publish_gaps;
    uint64_t losses; /* the count of the analysis at the last request */
    bool has_ended;
    int64_t inactivity_ns; /* 0 for none */
    int64_t request_ns;
} network_t;

/* A serial line or a HART-IP session. */
typedef struct {
    uint64_t id;
    bool is_session;
    bool may_be_wire; /* it has the addresses under which a wire is recorded as a pcap */
    hart_session_t session;
    uint32_t server_hash; /* of the address and port; 0 on a wire */
    host_t *client;
    uint64_t run;       /* changes whenever a packet may have been missed */
    request_t *waiting; /* oldest first */
    size_t waiting_count;
    ending_t endings[2]; /* by the master bit */
    device_t *recent;
    device_t *server; /* the device that a session ends at, once that is known */
    device_t *first;
    bool has_bridge;
    polled_t *polled; /* by polling address; or NULL */

    line_t line;
    network_t network;
    UT_hash_handle hh;
} channel_t;

/* An answer or burst message, as the rules that need history see it. */
typedef struct {
    device_t *device;
    const hart_frame_t *request; /* or NULL */
    const hart_frame_t *answer;
    const hart_command_t *command; /* or NULL */
    bool primary;
    bool has_address; /* it is a frame of its own, so `primary` is certain */
    bool has_data;    /* it is no error */
    bool may_change;  /* it answers something other than a read */
    bool has_changed; /* it changed a setting whose old value was known */
    bool
        has_likely_changed; /* or it wrote one, and not with a value that it is known to have had */
    moment_t old_value_seen;
} event_t;

typedef struct finding finding_t;

struct analysis {
    const hart_extension_t *extension;

    /* What is being looked at, which is what a finding is about. */
    const hart_traffic_t *traffic;
    const request_t *request;
    channel_t *channel;
    device_t *device;
    host_t *host;
    uint64_t item;
    double when; /* in seconds, or the packet number without a clock */

    channel_t *channels;
    device_t *devices;
    host_t *hosts;
    host_t *masters[2];
    finding_t *findings;
    request_t *spare_requests;
    size_t request_count;
    size_t detail_count;
    size_t series_count;
    size_t event_count;
    size_t evidence_count;
    uint64_t runs;
    uint64_t losses;
    bool shows_settings[LOW_COMMANDS];

    json_t *files;
    json_t *unread;
    uint64_t frames;
    uint64_t damaged;
    uint64_t encrypted_sessions;
    bool has_time;
    int64_t first_ns;
    int64_t last_ns;
    int64_t file_end_ns; /* the latest item so far */
    bool has_serial;
    bool has_wire_timing;
    unsigned limits_reached;
    bool out_of_memory;
};

enum {
    LIMIT_DEVICES = 0x01,
    LIMIT_DETAIL = 0x02,
    LIMIT_HOSTS = 0x04,
    LIMIT_SESSIONS = 0x08,
    LIMIT_WAITING = 0x10,
    LIMIT_FINDINGS = 0x20,
    LIMIT_SERIES = 0x40,
    LIMIT_PER_DEVICE = 0x80,
};

/* analysis.c. Zeroed memory, or NULL with the failure noted. */
void *analysis_allocate(analysis_t *analysis, size_t size);

/* findings.c. A finding is about the analysis's current traffic, request, device and host. */
#define NO_COMMAND (-1)
void findings_add(analysis_t *analysis, rule_id_t rule, int command, const char *format, ...)
    PRINTF_LIKE(4);
/* As a warning unless it is `proven`. */
void findings_add_if(analysis_t *analysis, bool proven, rule_id_t rule, int command,
                     const char *format, ...) PRINTF_LIKE(5);
hart_finding_observer_t findings_add_judged;
bool findings_write(analysis_t *analysis, json_t *report);
void findings_free(analysis_t *analysis);

/* Given this long, someone at the device can have done anything. */
#define OPERATOR_NS (30 * NS_PER_SECOND)

/* devices.c. NULL past the limit. */
device_t *devices_find(analysis_t *analysis, uint64_t key);
device_t *devices_get(analysis_t *analysis, uint64_t key);
/* Brings what is remembered about it up to date with the losses since it last spoke. */
void devices_meet(analysis_t *analysis, device_t *device);
void devices_forget(device_t *device);
/* Someone whom the capture does not show has changed its configuration. */
void devices_note_outside_change(const analysis_t *analysis, device_t *device);
/* Whether the capture shows all that has happened to it since then. */
bool devices_is_proven(const analysis_t *analysis, const device_t *device, moment_t since);

/* The last that it stated anywhere, or 0. */
unsigned devices_revision(const device_t *device);
const hart_extension_t *devices_extension(const analysis_t *analysis, const device_t *device);
/* Hex, or JSON null for a device with no address. */
json_t *devices_address(uint64_t key);
/* Frees each device straight after its visit, so that devices and their report never fill memory
 * together. `visit` may be NULL. */
typedef void device_visitor_t(const analysis_t *analysis, const device_t *device, void *context);
void devices_drain(analysis_t *analysis, device_visitor_t *visit, void *context);

/* device_report.c. It drains the devices. */
json_t *devices_to_json(analysis_t *analysis);

/* hosts.c. NULL past the limit. */
host_t *hosts_get_master(analysis_t *analysis, bool primary);
host_t *hosts_get_client(analysis_t *analysis, const hart_session_t *session);
void hosts_count(host_t *host, uint16_t command);
json_t *hosts_to_json(const analysis_t *analysis);
void hosts_free(analysis_t *analysis);

/* channels.c */
channel_t *channels_get(analysis_t *analysis, const hart_traffic_t *traffic);
/* A packet may have been missed here; or one is known to have been. */
void channels_break_run(analysis_t *analysis);
void channels_note_loss(analysis_t *analysis);
/* Copies the current traffic to the end of the waiting list. NULL if it cannot be kept. */
request_t *channels_keep_request(analysis_t *analysis);
void channels_drop_request(analysis_t *analysis, request_t *request);
/* `ended` says that the session is over, and not just the capture. */
void channels_close(analysis_t *analysis, channel_t *channel, bool ended);
void channels_close_all(analysis_t *analysis);

/* serial.c, network.c */
void serial_add_frame(analysis_t *analysis, hart_bytes_t bytes);
void network_add_message(analysis_t *analysis);

/* messages.c */
const char *messages_name(const hartip_message_t *message);
/* What is wrong with the message, or NULL. Fills in `frame` if it should have one. */
const char *messages_find_flaw(const hartip_message_t *message, hart_frame_t *frame);
void messages_report_flaw(analysis_t *analysis, const hartip_message_t *message, const char *flaw);
void messages_check_header(analysis_t *analysis, const hartip_message_t *request,
                           const hartip_message_t *response);

/* wire.c. `idle_ns` is the longest that the line can have been idle before the frame. */
#define IDLE_UNKNOWN (-1)
#define FEWEST_PREAMBLES 5

void wire_check_request(analysis_t *analysis, const hart_frame_t *request, int64_t idle_ns);
void wire_check_answer(analysis_t *analysis, const hart_frame_t *answer, int64_t idle_ns);
/* Whether the current noise is dribble, which it then reports. */
bool wire_check_dribble(analysis_t *analysis);

/* requests.c */
/* Never 0. */
uint32_t requests_hash(uint64_t seed, hart_bytes_t bytes);
void requests_begin(analysis_t *analysis, request_t *request);
void requests_begin_direct(analysis_t *analysis, request_t *request);
/* `answer` is NULL if it was damaged. */
void requests_end(analysis_t *analysis, const request_t *request, const hart_frame_t *answer);
/* The host no longer waits for it, and the device may have acted on it all the same. */
void requests_pass_over(analysis_t *analysis, request_t *request);
/* Makes the next request a retry if it is the same as this one. */
void requests_note_silence(analysis_t *analysis, const request_t *request);
/* Reports and drops a request that will get no answer. */
void requests_give_up(analysis_t *analysis, request_t *request);
/* Drops a request whose answer may have come after the end of the capture. */
void requests_leave_open(analysis_t *analysis, request_t *request);

typedef enum {
    PAIRED_FOR_CERTAIN, /* nothing can have been lost between them, so any difference is a fault */
    PAIRED_IF_ALIKE,    /* if address and command agree */
    PAIRED_IN_DOUBT,    /* even then, the data of the request is not to be relied on */
} pairing_t;

/* events.c: gives an answer, and all that it carries, to the rules that need history. */
void events_follow(analysis_t *analysis, event_t *event, unsigned depth);
void events_follow_carried(analysis_t *analysis, const event_t *outer, hart_walk_t requests,
                           hart_walk_t answers, unsigned depth);

/* answers.c. `analysis->request` is the request before it, or NULL. */
void answers_add_frame(analysis_t *analysis, const hart_frame_t *answer, pairing_t pairing);
void answers_add_direct(analysis_t *analysis, const hartip_message_t *answer, pairing_t pairing);

/* addresses.c: whose frame it is. NULL past the limit, and for a broadcast that names nobody. */
device_t *addresses_of_request(analysis_t *analysis, const hart_frame_t *request);
device_t *addresses_of_answer(analysis_t *analysis, const hart_frame_t *answer);
device_t *addresses_of_direct(analysis_t *analysis, const hartip_message_t *message);

/* The device has given its polling address, in answer to command 6 or 7. */
void addresses_note_stated(analysis_t *analysis, const event_t *event, uint8_t poll);

/* The rules that need history, each in its own file. */
void identity_follow(analysis_t *analysis, const event_t *event);
void identity_note_restart(device_t *device);
/* Of a command with several legal lengths; 0 if it was not seen. */
size_t identity_answer_length(const device_t *device, uint16_t command);
void variables_follow(analysis_t *analysis, const event_t *event);
void settings_prepare(analysis_t *analysis);
void settings_forget(detail_t *detail);
void settings_follow(analysis_t *analysis, event_t *event);
void counter_follow(analysis_t *analysis, const event_t *event);
/* For a read that has just shown a setting to be other than it was at that moment. */
void counter_expect_step(const event_t *event, moment_t old_value_seen);
/* Comes before the other rules, as it bears on what they can prove. */
void status_detect_outside_change(analysis_t *analysis, const event_t *event);
void status_follow(analysis_t *analysis, const event_t *event);
/* The bits that tell of the device itself, and not of what a master has seen. */
void status_follow_condition(analysis_t *analysis, device_t *device, uint8_t status);
/* After an exchange whose effect on the status bits cannot be told. */
void status_forget(device_t *device);
void delays_follow(analysis_t *analysis, const event_t *event);
bool delays_are_running(const device_t *device);
void management_follow(analysis_t *analysis, const event_t *event);
void bursts_follow_answer(analysis_t *analysis, const event_t *event);
void bursts_follow_line(analysis_t *analysis, const hart_frame_t *burst);
void bursts_follow(analysis_t *analysis, const event_t *event);

/* measures.c */
void measures_count_command(analysis_t *analysis, device_t *device, uint16_t command, bool failed);
void measures_add_values(analysis_t *analysis, const event_t *event);
void measures_add_response_time(analysis_t *analysis, device_t *device, int64_t duration_ns);

/* timeline.c */
bool timeline_has_room(analysis_t *analysis, device_t *device);
void timeline_add(analysis_t *analysis, device_t *device, const char *kind, const char *format, ...)
    PRINTF_LIKE(4);
/* A value for people, with its units; a secret is left out. */
void timeline_describe(text_t *text, const hart_value_t *value);

static inline moment_t moment_now(const analysis_t *analysis, const device_t *device) {
    return (moment_t){device->epoch, analysis->traffic->time_ns, analysis->item};
}

#endif
