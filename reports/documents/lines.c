#include "lines.h"

#include "colours.h"

#include <ctype.h>

void lines_add(text_t *out, const char *plain) {
    text_add_for_terminal(out, plain, strlen(plain));
}

void lines_add_labelled(text_t *out, const char *label, const char *plain) {
    if (*plain) {
        text_add_format(out, "  %-12s ", label);
        lines_add(out, plain);
        text_add_char(out, '\n');
    }
}

void lines_add_sentence(text_t *out, const char *label, doc_sentence_t *say, const json_t *object) {
    text_t sentence = {0};
    say(&sentence, object);
    lines_add_labelled(out, label, text_string(&sentence));
    text_free(&sentence);
}

void lines_add_badge(text_t *out, const char *word, doc_tone_t tone, bool colour) {
    static const char *const colours[] = {
        [DOC_GOOD] = COLOUR_GREEN, [DOC_DOUBTFUL] = COLOUR_YELLOW, [DOC_BAD] = COLOUR_RED};
    bool is_neutral = strcmp(word, "skip") == 0 || strcmp(word, "note") == 0;
    colour_add(out, colour, is_neutral ? COLOUR_FAINT : colours[tone]);
    for (; *word; word++) {
        text_add_char(out, (char)toupper((unsigned char)*word));
    }
    colour_add(out, colour, COLOUR_RESET);
}

void lines_add_frame(text_t *out, const char *label, const json_t *frame) {
    lines_add_labelled(out, label, doc_text(frame, "text"));
    lines_add_sentence(out, "", doc_say_bytes, frame);
}

void lines_add_list(text_t *out, const char *heading, const json_t *report, const char *key) {
    if (doc_count(report, key) > 0) {
        text_add_format(out, "\n%s:\n", heading);
    }
    const json_t *entry = NULL;
    DOC_FOREACH(entry, report, key) {
        text_add(out, "  ");
        lines_add(out, doc_string(entry));
        text_add_char(out, '\n');
    }
}

void lines_add_conclusion(text_t *out, const json_t *report, bool colour) {
    if (doc_has(report, "incomplete_reason")) {
        text_add(out, "This report is incomplete: ");
        lines_add(out, doc_text(report, "incomplete_reason"));
        text_add_char(out, '\n');
    }
    doc_tone_t tone = DOC_GOOD;
    const char *verdict = doc_verdict(report, &tone);
    lines_add_badge(out, verdict, tone, colour);
    text_add(out, ": ");
    doc_say_totals(out, report);
    text_add(out, "\n" HARTCHECK_NOTICE "\n");
}
