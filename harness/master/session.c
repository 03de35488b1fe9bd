#include "master/session.h"

#include "state.h"
#include "support/text.h"

_Static_assert(MASTER_MAX_SESSIONS == LINK_MAX_SESSIONS && MASTER_MAIN_SESSION == LINK_MAIN_SESSION,
               "sessions are the link's");

static bool check_session(const master_t *master, unsigned session, problem_t *problem) {
    if (!link_abilities(master->link)->hartip) {
        return problem_set(problem, "this link is not HART-IP");
    }
    return link_has_session(master->link, session) ||
           problem_set(problem, "session %u is not open", session);
}

bool master_session_open(master_t *master, unsigned *session, problem_t *problem) {
    return check_session(master, MASTER_MAIN_SESSION, problem) &&
           link_session_open(master->link, session, problem);
}

void master_session_close(master_t *master, unsigned session, bool politely) {
    if (link_has_session(master->link, session)) {
        link_session_close(master->link, session, politely);
    }
}

void master_session_close_all(master_t *master) {
    for (unsigned session = 1; session < MASTER_MAX_SESSIONS; session++) {
        master_session_close(master, session, true);
    }
}

uint8_t master_session_version(const master_t *master) {
    return link_abilities(master->link)->secure ? 2 : 1;
}

/* A server may join the bytes to what came before them, or take them for a message of their own. */
static bool judge(const access_t *access, hart_bytes_t unfinished, hart_bytes_t bytes,
                  access_need_t *need) {
    text_t joined = {0};
    if (unfinished.length > 0) {
        text_add_span(&joined, (const char *)unfinished.data, unfinished.length);
        text_add_span(&joined, (const char *)bytes.data, bytes.length);
        access_judge_hartip(access, (hart_bytes_t){(const uint8_t *)joined.data, joined.length},
                            need);
    }
    uint8_t id = hart_get_u8(bytes, 2);
    if (unfinished.length == 0 || id == HARTIP_TOKEN_PASSING || id == HARTIP_DIRECT) {
        access_judge_hartip(access, bytes, need);
    }
    bool is_judged = !joined.failed;
    text_free(&joined);
    return is_judged;
}

master_outcome_t master_session_send(master_t *master, unsigned session, hart_bytes_t bytes,
                                     problem_t *problem) {
    if (!check_session(master, session, problem)) {
        return MASTER_UNSUPPORTED;
    }
    if (bytes.length == 0 || bytes.length > UINT16_MAX) {
        problem_set(problem, "a HART-IP message has 1 to %d bytes", UINT16_MAX);
        return MASTER_UNSUPPORTED;
    }
    access_need_t need = {0};
    if (!judge(&master->access, link_session_unfinished(master->link, session), bytes, &need)) {
        problem_set(problem, "out of memory");
        return MASTER_REFUSED;
    }
    master_outcome_t outcome = master_admit(master, &need, problem);
    if (outcome == MASTER_ANSWERED && !link_session_send(master->link, session, bytes, problem)) {
        return MASTER_LOST;
    }
    return outcome;
}

master_outcome_t master_session_receive(master_t *master, unsigned session, int64_t timeout_ns,
                                        hartip_message_t *message, problem_t *problem) {
    *message = (hartip_message_t){0};
    if (!check_session(master, session, problem)) {
        return MASTER_UNSUPPORTED;
    }
    link_result_t result =
        link_session_receive(master->link, session, timeout_ns, message, problem);
    if (result == LINK_SILENT) {
        problem_set_device(problem, "no HART-IP message came");
    }
    return master_outcome_of(result);
}
