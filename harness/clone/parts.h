/* What the files of the cloner share. */
#ifndef CLONE_PARTS_H
#define CLONE_PARTS_H

#include "clone/clone.h"
#include "emu/config.h"

#include <uthash.h>

#define MAX_SUBJECTS 1024
#define MAX_SAMPLES 16384
#define NO_POLLING_ADDRESS (-1)

typedef struct {
    uint16_t command;
    uint8_t length;
    uint8_t data[HART_MAX_DATA];
} question_t;

/* The latest answer to one request. Of a write, only that the device knows it is kept. */
typedef struct {
    question_t question;
    uint8_t code;
    uint8_t length;
    uint8_t data[HART_MAX_DATA];
    UT_hash_handle hh;
} sample_t;

/* A device that has been heard. */
typedef struct {
    uint64_t address;
    int polling_address;
    uint8_t device_status;
    sample_t *samples; /* in the order of their last hearing */
    UT_hash_handle hh;
} subject_t;

struct clone {
    const char *path;
    uint64_t wanted;
    subject_t *subjects;
    size_t sample_count;
    bool overflowed;
    struct listening *listening;
};

/* Finds or adds it. NULL for a device that is not wanted, or beyond the limit. */
subject_t *clone_subject(clone_t *clone, uint64_t address);
/* Keeps a final answer. `subject` may be NULL. */
void clone_note(clone_t *clone, subject_t *subject, hart_bytes_t request,
                const hart_frame_t *answer);
/* Moves all that is known under one address to another. */
void clone_merge(clone_t *clone, uint64_t from, uint64_t to);
void clone_drop_subjects(clone_t *clone);

/* The data of the answer to this request; empty if there is none, or if it was an error. */
hart_bytes_t subject_answer(const subject_t *subject, uint16_t command, hart_bytes_t request);

static inline hart_bytes_t subject_read(const subject_t *subject, uint16_t command) {
    return subject_answer(subject, command, (hart_bytes_t){0});
}

static inline hart_bytes_t subject_read_item(const subject_t *subject, uint16_t command,
                                             size_t item) {
    uint8_t selector = (uint8_t)item;
    return subject_answer(subject, command, (hart_bytes_t){&selector, 1});
}

static inline hart_bytes_t sample_data(const sample_t *sample) {
    return (hart_bytes_t){sample->data, sample->length};
}

/* Where the answers to commands 9 and 33 have their variables. A slot starts with the code. */
typedef struct {
    size_t first;
    size_t size; /* 0 for any other command */
    size_t units_at;
} slots_t;

static inline slots_t slots_of(uint16_t command) {
    return command == 9 ? (slots_t){1, 8, 2} : (slots_t){0, command == 33 ? 6 : 0, 1};
}

/* Whether the answer to a command is worth giving again: that of a read, or of an unknown one. */
bool is_replayable(uint16_t command);

/* A description that is always valid, and a draft of it in which to try a change. */
typedef struct {
    const subject_t *subject;
    emu_config_t config;
    emu_config_t draft;
    bool assumed[EMU_BUILTIN_LIMIT]; /* implemented only because a related command is */
} model_t;

void model_build(model_t *model, const subject_t *subject);
/* `stated_count` is that of the variables by command 0, or 0. */
void model_add_process(model_t *model, size_t stated_count);
void model_add_commands(model_t *model);
/* Adopts the draft if the emulator can run it, and else drops its changes. */
bool model_try_draft(model_t *model);

/* Everything of the profile but its fixed answers and the closing brace. */
void write_model(text_t *text, const model_t *model);
/* Runs the profile so far, and appends what makes it answer like the device. */
bool write_corrections(text_t *text, const subject_t *subject, size_t *count, problem_t *problem);

#endif
