/* The findings and exchanges of one test, in bounded memory. */
#ifndef RUNNER_JOURNAL_H
#define RUNNER_JOURNAL_H

#include "hartcheck/rules.h"
#include "reports/frames.h"
#include "script/script.h"

/* Past the first, an exchange is kept only if a finding cites it while it is among the recent. */
#define JOURNAL_FIRST_EXCHANGES 500
#define JOURNAL_RECENT_EXCHANGES 64
/* Of each severity. */
#define JOURNAL_MAX_FINDINGS 50
#define JOURNAL_MAX_MESSAGE_BYTES 1100

typedef struct journal journal_t;

journal_t *journal_new(const hart_extension_t *extension, problem_t *problem);
void journal_free(journal_t *journal);
void journal_begin(journal_t *journal, const script_test_t *test);

/* Lets the frames of later tests be shown with what this answer tells about its device. */
void journal_follow(journal_t *journal, const master_reply_t *reply);

/* A burst frame is an exchange without a request. */
void journal_add_reply(journal_t *journal, const master_reply_t *reply);
void journal_add_request_message(journal_t *journal, hart_bytes_t message, int64_t time_ns);
/* Gives the latest request message if this is its answer, else no bytes. */
hart_bytes_t journal_add_answer_message(journal_t *journal, const hartip_message_t *message,
                                        int64_t time_ns);
uint64_t journal_exchanges(const journal_t *journal);

void journal_add_finding(journal_t *journal, const script_finding_t *finding);
/* A hart_finding_observer_t, for the latest exchange. It passes over notes and the host's faults.
 */
void journal_add_rule_finding(void *journal, const hart_finding_t *finding);
uint64_t journal_failures(const journal_t *journal);

/* The test as the report holds it. The exchanges of a test that passed or was skipped are left out
 * unless `all_exchanges`. */
json_t *journal_conclude(journal_t *journal, script_ending_t ending, const char *reason,
                         bool all_exchanges);

#endif
