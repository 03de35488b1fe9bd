/* The verdicts and sentences that a report's formats share. They are plain text, which each format
 * escapes. */
#ifndef REPORTS_DOCUMENTS_WORDING_H
#define REPORTS_DOCUMENTS_WORDING_H

#include "reports/document.h"

#define DOC_IRREVERSIBLE "Done, and not to be undone"
#define DOC_NOT_RESTORED "Not put back as it was"

typedef enum {
    DOC_GOOD,
    DOC_DOUBTFUL,
    DOC_BAD,
} doc_tone_t;

/* For a verdict or a severity. */
doc_tone_t doc_tone(const char *word);
/* One or two words for the whole report, such as "PASSED". */
const char *doc_verdict(const json_t *report, doc_tone_t *tone);

typedef void doc_sentence_t(text_t *out, const json_t *object);
doc_sentence_t doc_say_totals;   /* of a report */
doc_sentence_t doc_say_options;  /* of a test report */
doc_sentence_t doc_say_input;    /* of an analysis */
doc_sentence_t doc_say_device;   /* its address and tag */
doc_sentence_t doc_say_identity; /* a device's maker, type and revisions */
doc_sentence_t doc_say_traffic;  /* a device's counts and rates */
doc_sentence_t doc_say_response_time;
doc_sentence_t doc_say_commands; /* of a device or a host */
doc_sentence_t doc_say_range;    /* of a variable */
doc_sentence_t doc_say_host;
doc_sentence_t doc_say_subject; /* whom a finding of an analysis is about */
doc_sentence_t doc_say_packets; /* where it was seen */
doc_sentence_t doc_say_doubt;   /* why it is no error, if that needs saying */
doc_sentence_t doc_say_moment;  /* of a timeline entry */
doc_sentence_t doc_say_bytes;   /* of a frame */

void doc_say_time(text_t *out, double seconds);
void doc_say_duration(text_t *out, double seconds);

/* The exchange that a finding of a test cites, or NULL if the one shown before it did so too. */
const json_t *doc_new_evidence(const json_t *test, const json_t *finding, const json_t *previous);

/* An object of arrays, in the order in which the suites ran. */
json_t *doc_tests_by_suite(const json_t *report);
/* The skipped tests by reason, the most common reason first: [{"reason", "count"}]. */
json_t *doc_skips_by_reason(const json_t *report);

#endif
