/* What each device has been heard to answer. */
#include "parts.h"

#include "hartcheck/catalogue.h"

#include <stdlib.h>

#define COMMAND_SEND_TO_SUB_DEVICE 77
#define COMMAND_AGGREGATE 78

static subject_t *find_subject(const clone_t *clone, uint64_t address) {
    subject_t *subject = NULL;
    HASH_FIND(hh, clone->subjects, &address, sizeof address, subject);
    return subject;
}

subject_t *clone_subject(clone_t *clone, uint64_t address) {
    subject_t *subject = find_subject(clone, address);
    bool wanted = clone->wanted == CLONE_ANY_DEVICE || clone->wanted == address ||
                  address > HART_LONG_ADDRESS_MASK;
    if (subject != NULL || !wanted) {
        return subject;
    }
    subject = HASH_COUNT(clone->subjects) < MAX_SUBJECTS ? malloc(sizeof *subject) : NULL;
    if (subject == NULL) {
        clone->overflowed = true;
        return NULL;
    }
    *subject = (subject_t){.address = address, .polling_address = NO_POLLING_ADDRESS};
    HASH_ADD(hh, clone->subjects, address, sizeof address, subject);
    return subject;
}

static question_t make_question(uint16_t command, hart_bytes_t request) {
    question_t question = {.command = command};
    hart_writer_t writer = hart_writer_on(question.data, sizeof question.data);
    hart_put_bytes(&writer, request);
    question.length = (uint8_t)writer.length;
    return question;
}

static unsigned key_length(const question_t *question) {
    return (unsigned)offsetof(question_t, data) + question->length;
}

static sample_t *find_sample(const subject_t *subject, const question_t *question) {
    sample_t *sample = NULL;
    HASH_FIND(hh, subject->samples, question, key_length(question), sample);
    return sample;
}

static void keep(clone_t *clone, subject_t *subject, const sample_t *latest) {
    sample_t *sample = find_sample(subject, &latest->question);
    if (sample != NULL) {
        HASH_DEL(subject->samples, sample);
    } else if (clone->sample_count < MAX_SAMPLES && (sample = malloc(sizeof *sample)) != NULL) {
        clone->sample_count++;
    } else {
        clone->overflowed = true;
        return;
    }
    *sample = *latest;
    HASH_ADD(hh, subject->samples, question, key_length(&sample->question), sample);
}

bool is_replayable(uint16_t command) {
    const hart_command_t *known = hart_command_find(NULL, command);
    return command != HART_COMMAND_EXPANSION && command != COMMAND_SEND_TO_SUB_DEVICE &&
           command != COMMAND_AGGREGATE && (known == NULL || known->effect == HART_EFFECT_READ);
}

void clone_note(clone_t *clone, subject_t *subject, hart_bytes_t request,
                const hart_frame_t *answer) {
    bool passing = answer->code >= HART_CODE_BUSY && answer->code <= HART_CODE_DR_CONFLICT;
    if (subject == NULL || passing || !answer->has_status || hart_frame_is_comm_error(answer)) {
        return;
    }
    bool whole = is_replayable(answer->command);
    sample_t sample = {.question =
                           make_question(answer->command, whole ? request : (hart_bytes_t){0}),
                       .code = answer->code};
    hart_writer_t data = hart_writer_on(sample.data, sizeof sample.data);
    if (whole) {
        hart_put_bytes(&data, answer->data);
    }
    sample.length = (uint8_t)data.length;
    subject->device_status = answer->device_status;
    keep(clone, subject, &sample);
}

static void drop_subject(clone_t *clone, subject_t *subject) {
    sample_t *sample = subject->samples;
    clone->sample_count -= HASH_COUNT(subject->samples);
    HASH_CLEAR(hh, subject->samples);
    while (sample != NULL) {
        sample_t *next = sample->hh.next;
        free(sample);
        sample = next;
    }
    free(subject);
}

void clone_merge(clone_t *clone, uint64_t from, uint64_t to) {
    subject_t *source = find_subject(clone, from);
    if (source == NULL) {
        return;
    }
    HASH_DEL(clone->subjects, source);
    subject_t *target = clone_subject(clone, to);
    for (const sample_t *each = source->samples; target != NULL && each != NULL;
         each = each->hh.next) {
        keep(clone, target, each);
    }
    drop_subject(clone, source);
}

void clone_drop_subjects(clone_t *clone) {
    subject_t *subject = clone->subjects;
    HASH_CLEAR(hh, clone->subjects);
    while (subject != NULL) {
        subject_t *next = subject->hh.next;
        drop_subject(clone, subject);
        subject = next;
    }
}

hart_bytes_t subject_answer(const subject_t *subject, uint16_t command, hart_bytes_t request) {
    question_t question = make_question(command, request);
    const sample_t *sample = find_sample(subject, &question);
    return sample != NULL && hart_code_class(sample->code) != HART_CLASS_ERROR ? sample_data(sample)
                                                                               : (hart_bytes_t){0};
}
