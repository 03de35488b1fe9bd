/* A HART master on a link. All that it sends passes the access gate (master/access.h). */
#ifndef MASTER_MASTER_H
#define MASTER_MASTER_H

#include "hartcheck/frame.h"
#include "link/link.h"
#include "master/access.h"

#define MASTER_MAX_CHARACTER_FAULTS 4
#define MASTER_MAX_PREAMBLES 255
/* Room for a request that is too long on purpose. */
#define MASTER_MAX_REQUEST 512

typedef struct master master_t;

typedef struct {
    unsigned retries;      /* after silence, a damaged answer or a communication error */
    unsigned busy_retries; /* after Busy or a delayed-response conflict */
    int64_t delayed_ns;    /* how long a delayed response is followed */
} master_limits_t;

/* The link has to outlive the master. It starts at level read, with no device chosen. */
master_t *master_new(link_t *link, problem_t *problem);
void master_free(master_t *master);
link_t *master_link(const master_t *master);
/* These two may be changed between calls. */
master_limits_t *master_limits(master_t *master);
access_t *master_access(master_t *master);
/* Those of the link, less what a gateway on the way to the device takes away. */
link_abilities_t master_abilities(const master_t *master);
bool master_is_primary(const master_t *master);

/* Replaces the flag of link_options_t. NULL lets a restore run to its end after Ctrl-C. */
void master_set_interrupt(master_t *master, const volatile sig_atomic_t *interrupted);

/* ---- Choosing the device ---- */

typedef struct {
    bool through_gateway; /* requests travel inside command 77 */
    uint64_t gateway;     /* its long address */
    uint8_t card;
    uint8_t channel;
} master_route_t;

typedef struct {
    uint64_t address;
    int polling_address; /* -1 if it was found another way */
    uint8_t revision;    /* of the universal commands */
    uint8_t preambles;   /* that its requests get */
    uint8_t device_status;
    uint8_t identity[HART_MAX_DATA]; /* the data of its identity answer */
    size_t identity_length;
    master_route_t route;
    unsigned sub_device_index; /* in its gateway's list, or 0 */
} master_device_t;

typedef enum {
    MASTER_FIND_DEFAULT, /* polling address 0; off a serial line, else the only device there is */
    MASTER_FIND_POLLING,
    MASTER_FIND_ADDRESS,
    MASTER_FIND_TAG,
    MASTER_FIND_LONG_TAG,
} master_find_t;

typedef struct {
    master_find_t by;
    uint64_t address; /* polling or long */
    const char *tag;
    master_route_t route; /* where to ask */
} master_selector_t;

/* Finds the device and makes it the one that requests go to. An address or a tag that gets no
 * answer is also looked for behind a gateway at polling address 0. */
bool master_identify(master_t *master, const master_selector_t *selector, problem_t *problem);
/* NULL until one is chosen. */
const master_device_t *master_device(const master_t *master);
/* Chooses a device that was found before, and sends nothing. */
void master_choose(master_t *master, const master_device_t *device);

/* ---- Requests ---- */

typedef enum {
    MASTER_TO_DEVICE, /* the chosen device's long address */
    MASTER_TO_POLLING,
    MASTER_TO_LONG, /* HART_BROADCAST_ADDRESS is one */
} master_to_t;

typedef struct {
    int position;   /* 0 is the delimiter; -1 is the last preamble */
    uint8_t errors; /* HART_CHAR_PARITY, HART_CHAR_FRAMING, or HART_CHAR_GAP before it */
    int64_t gap_ns; /* 0 for a gap that is clearly too long */
} master_character_fault_t;

/* All zeros is a sound request. The check byte covers the changed bytes. */
typedef struct {
    bool set_preambles;
    unsigned preambles;
    bool set_delimiter; /* only that byte changes */
    uint8_t delimiter;
    bool set_byte_count;
    uint8_t byte_count;
    bool burst_bit;
    hart_bytes_t expansion; /* up to 3 bytes; the delimiter counts them */
    uint8_t check_byte_xor;
    size_t cut;            /* bytes left off the end */
    hart_bytes_t leading;  /* noise before the preambles */
    hart_bytes_t trailing; /* bytes after the check byte */
    master_character_fault_t characters[MASTER_MAX_CHARACTER_FAULTS];
    size_t character_count;
} master_damage_t;

typedef struct {
    uint16_t command;
    hart_bytes_t data;
    bool extended; /* through command 31 even below 256 */
    bool other_master;
    master_to_t to;
    uint64_t address;
    hart_bytes_t raw; /* if not empty: the frame from its delimiter on, in place of all the above */
    master_damage_t damage;
    bool expect_silence; /* no retry after silence, and only a short wait on HART-IP */
    int64_t timeout_ns;  /* 0 for the link's */
} master_request_t;

typedef enum {
    MASTER_ANSWERED,    /* with any response code, or with a communication error */
    MASTER_SILENT,      /* nothing came */
    MASTER_GARBLED,     /* what came was damaged, or no answer to this request */
    MASTER_BUSY,        /* still Busy after all the retries; `frame` is the last answer */
    MASTER_UNFINISHED,  /* a delayed response did not end in time; likewise */
    MASTER_REFUSED,     /* by the gate; nothing was sent */
    MASTER_UNSUPPORTED, /* the link cannot send this, or it is no request; nothing was sent */
    MASTER_STOPPED,     /* by an interrupt or the `before` hook */
    MASTER_LOST,        /* the link broke; see master_reconnect */
} master_outcome_t;

/* Its frames point into it, so it cannot be copied. */
typedef struct {
    master_outcome_t outcome;
    hart_bytes_t sent;       /* from the delimiter on, as it left */
    unsigned sent_preambles; /* 0 on HART-IP */
    hart_frame_t request;    /* `sent` parsed, as far as that went */
    bool damaged;            /* the request was not a sound one */
    hart_bytes_t received;   /* from the delimiter on; empty after silence */
    bool has_frame;          /* `received` parsed whole, though it may be garbled */
    hart_frame_t frame;
    uint8_t character_errors; /* the HART_CHAR_ bits of all its characters */
    unsigned preambles;
    unsigned dribble;      /* stray characters straight after the check byte */
    bool mismatched;       /* the answer has another address, master bit or command */
    bool wrong_sequence;   /* HART-IP: its message did not repeat the request's number */
    bool nobody_there;     /* HART-IP: the server said that it has no such device */
    uint8_t hartip_status; /* of the message that carried it */
    int64_t sent_ns;       /* on the link's clock: the start of the request */
    int64_t response_ns;   /* from the end of the request to the start of the answer */
    int64_t began_ns;      /* the start of the answer */
    int64_t ended_ns;

    /* Of a whole transaction. */
    unsigned exchanges;
    unsigned retries; /* UDP retransmissions count, also in a single exchange */
    unsigned busy_answers;
    bool delayed;
    bool reconnected; /* the server dropped the session, and a new one got the request again */

    uint8_t sent_bytes[MASTER_MAX_REQUEST];
    uint8_t received_bytes[MASTER_MAX_REQUEST];
} master_reply_t;

/* For any outcome but MASTER_ANSWERED, these three say why in `problem`. */

/* One request and its answer. A sound response counts as the answer even if it repeats the address
 * or the command wrongly, so that the rules can say so. */
master_outcome_t master_exchange(master_t *master, const master_request_t *request,
                                 master_reply_t *reply, problem_t *problem);
/* Exchanges until there is a final answer: retries, waits out Busy, follows a delayed response. */
master_outcome_t master_transact(master_t *master, const master_request_t *request,
                                 master_reply_t *reply, problem_t *problem);
/* The next burst frame or HART-IP publish from any device, or MASTER_SILENT after the timeout.
 * Those that arrived during other calls are kept (the latest 64), and come first. */
master_outcome_t master_listen(master_t *master, int64_t timeout_ns, master_reply_t *reply,
                               problem_t *problem);
void master_forget_bursts(master_t *master);
/* Asks a HART-IP server to publish everything to this session (command 533), or to stop. It holds
 * across reconnections. True at once on other links. */
bool master_subscribe(master_t *master, bool subscribed, problem_t *problem);

/* Lets time pass on the link's clock. False if the link was lost or the wait interrupted. */
bool master_wait(master_t *master, int64_t duration_ns, problem_t *problem);
/* Opens the port or the session again, trying for as long as `patience_ns`. */
bool master_reconnect(master_t *master, int64_t patience_ns, problem_t *problem);

const char *master_outcome_name(master_outcome_t outcome);

/* ---- Hooks ---- */

typedef struct {
    /* Called once the gate has passed a request or a raw message, before it first leaves. It may
     * use the master, which calls the hooks for that too. False stops the request. */
    bool (*before)(void *context, const access_need_t *need, problem_t *problem);
    /* Called for each exchange, retries included. */
    void (*after)(void *context, const master_reply_t *reply);
    void *context;
} master_hooks_t;

/* NULL for none. */
void master_set_hooks(master_t *master, const master_hooks_t *hooks);

#endif
