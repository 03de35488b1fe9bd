#include "parts.h"

#include "support/files.h"

#include <inttypes.h>
#include <stdlib.h>

clone_t *clone_open(const char *path, uint64_t address, problem_t *problem) {
    if (!file_check_writable(path, problem)) {
        return NULL;
    }
    clone_t *clone = malloc(sizeof *clone);
    if (clone == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    *clone = (clone_t){.path = path, .wanted = address};
    return clone;
}

void clone_free(clone_t *clone) {
    if (clone != NULL) {
        clone_drop_subjects(clone);
        free(clone->listening);
        free(clone);
    }
}

/* NULL if none has answered. */
static const subject_t *choose_subject(const clone_t *clone, size_t *candidates) {
    const subject_t *best = NULL;
    for (const subject_t *each = clone->subjects; each != NULL; each = each->hh.next) {
        if (each->samples != NULL &&
            (clone->wanted == CLONE_ANY_DEVICE || clone->wanted == each->address)) {
            *candidates += each->address <= HART_LONG_ADDRESS_MASK;
            best =
                best == NULL || HASH_COUNT(each->samples) > HASH_COUNT(best->samples) ? each : best;
        }
    }
    return best;
}

static bool write_profile(const char *path, const subject_t *subject, size_t *fixed,
                          problem_t *problem) {
    model_t model;
    text_t text = {0};
    model_build(&model, subject);
    write_model(&text, &model);
    bool written = !text.failed && write_corrections(&text, subject, fixed, problem);
    text_add(&text, "}\n");
    written = text.failed ? problem_set(problem, "out of memory")
                          : written && file_write_atomic(path, text.data, text.length, problem);
    text_free(&text);
    return written;
}

bool clone_save(clone_t *clone, text_t *summary, problem_t *problem) {
    size_t candidates = 0;
    size_t fixed = 0;
    const subject_t *subject = choose_subject(clone, &candidates);
    if (subject == NULL && clone->wanted != CLONE_ANY_DEVICE) {
        return problem_set(problem, "%s was not written: device %010" PRIx64 " gave no answer",
                           clone->path, clone->wanted);
    }
    if (subject == NULL) {
        return problem_set(problem, "%s was not written: no device gave an answer", clone->path);
    }
    if (!write_profile(clone->path, subject, &fixed, problem)) {
        return false;
    }
    text_add_format(summary, "wrote %s from %u answers of ", clone->path,
                    HASH_COUNT(subject->samples));
    if (subject->address <= HART_LONG_ADDRESS_MASK) {
        text_add_format(summary, "device %010" PRIx64, subject->address);
    } else {
        text_add(summary, "a device that never gave its address");
    }
    text_add_format(summary, ", with %zu of them kept as fixed answers", fixed);
    if (candidates > 1) {
        text_add_format(summary, "; %zu devices answered, and --address chooses another",
                        candidates);
    }
    if (clone->overflowed) {
        text_add_format(summary,
                        "; some answers were left out, at the limit of %d devices or %d answers",
                        MAX_SUBJECTS, MAX_SAMPLES);
    }
    return true;
}
