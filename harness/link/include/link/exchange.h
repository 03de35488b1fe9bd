/* Sending on a link. Only the master uses this, so that nothing gets round the access gate. */
#ifndef LINK_EXCHANGE_H
#define LINK_EXCHANGE_H

#include "hartcheck/hartip.h"
#include "link/link.h"

#define LINK_MAX_ANSWER 512
#define LINK_MAIN_SESSION 0
#define LINK_MAX_SESSIONS 32

/* Any result but LINK_OK and LINK_SILENT comes with a problem. */
typedef enum {
    LINK_OK,
    LINK_SILENT,
    LINK_GARBLED,
    LINK_INTERRUPTED,
    LINK_LOST,
} link_result_t;

typedef struct {
    hart_bytes_t frame;
    /* On a wire: noise, preambles, the frame at `frame_at`, and more noise. */
    const port_char_t *characters;
    size_t character_count;
    size_t frame_at;
    unsigned preambles;
    bool primary;
    bool expect_silence;
    int64_t timeout_ns; /* or 0 */
} link_request_t;

typedef struct {
    uint8_t bytes[LINK_MAX_ANSWER];
    size_t length;
    uint8_t character_errors;
    unsigned preambles;
    unsigned dribble;
    uint8_t hartip_status;
    bool nobody_there; /* the server said so */
    bool wrong_sequence;
    unsigned retransmissions;
    int64_t sent_ns;
    int64_t response_ns;
    int64_t began_ns;
    int64_t ended_ns;
} link_answer_t;

/* Whether the answer repeats the address, the master bit and the command of the request. */
bool link_frame_answers(const hart_frame_t *request, const hart_frame_t *answer);

bool link_is_primary(const link_t *link);
/* Gives the flag that it replaces. */
const volatile sig_atomic_t *link_set_interrupt(link_t *link,
                                                const volatile sig_atomic_t *interrupted);
bool link_is_interrupted(const link_t *link);

/* Waits for its turn, sends, and takes the answer, which the caller still has to check. */
link_result_t link_exchange(link_t *link, const link_request_t *request, link_answer_t *answer,
                            problem_t *problem);
link_result_t link_next_burst(link_t *link, int64_t deadline_ns, link_answer_t *burst,
                              problem_t *problem);
void link_forget_bursts(link_t *link);
bool link_reconnect(link_t *link, problem_t *problem);
/* Lets time pass without using the link, as while it is lost. */
void link_pause(link_t *link, int64_t duration_ns);

/* The rest is for HART-IP links only, and for sessions that link_has_session knows. */

bool link_has_session(const link_t *link, unsigned session);
/* Which main session this is, counting from 1; 0 while there is none. */
uint64_t link_main_session(const link_t *link);
bool link_session_open(link_t *link, unsigned *session, problem_t *problem);
void link_session_close(link_t *link, unsigned session, bool politely);
/* What was sent of a message that the next bytes on a TCP connection will continue. */
hart_bytes_t link_session_unfinished(const link_t *link, unsigned session);
bool link_session_send(link_t *link, unsigned session, hart_bytes_t bytes, problem_t *problem);
link_result_t link_session_receive(link_t *link, unsigned session, int64_t timeout_ns,
                                   hartip_message_t *message, problem_t *problem);

#endif
