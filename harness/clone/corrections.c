/* Puts each recorded request to the model, and fixes the answers that come out differently. */
#include "parts.h"

#include "emu/instrument.h"
#include "hartcheck/catalogue.h"
#include "support/clock.h"

#include <math.h>

#define TIME_STAMP_LENGTH 4
#define PROCESS_DRIFT 0.01F
/* These come and go with what masters do, so they are no part of the device's condition. */
#define PASSING_STATUS (HART_STATUS_CONFIG_CHANGED | HART_STATUS_COLD_START)
/* These leave room in a profile for the longest answer, and for those to commands 11 and 21. */
#define MOST_CORRECTIONS (EMU_PROFILE_MAX_ANSWERS - 2)
#define LONGEST_TEXT (EMU_PROFILE_MAX_TEXT - 8192)
/* Not a round time, so that every byte of a clock differs. */
#define A_WHILE_NS (INT64_C(90061017) * NS_PER_MS)

static emu_instrument_t *start_model(const text_t *text, problem_t *problem) {
    text_t whole = {0};
    text_add_span(&whole, text->data, text->length);
    text_add(&whole, "}");
    emu_profile_t *profile = emu_profile_load("the clone", whole.data, whole.length, problem);
    text_free(&whole);
    return profile != NULL ? emu_instrument_create(profile, problem) : NULL;
}

static bool ask_model(emu_instrument_t *model, const question_t *question, emu_answer_t *answer) {
    emu_request_t request = {.command = question->command,
                             .primary = true,
                             .form = EMU_FORM_DIRECT,
                             .length = question->length};
    memcpy(request.data, question->data, question->length);
    return emu_instrument_run(model, &request, answer);
}

static void add_hex(text_t *text, const char *key, hart_bytes_t bytes) {
    text_add_format(text, "%s = \"", key);
    text_add_hex(text, bytes.data, bytes.length, ' ');
    text_add_char(text, '"');
}

static void write_fixed_answer(text_t *text, const sample_t *sample, hart_bytes_t instead_of) {
    const question_t *question = &sample->question;
    const hart_command_t *command = hart_command_find(NULL, question->command);
    const hart_layout_t *layout = command != NULL ? hart_layout_full(command->request, 0) : NULL;
    text_add_format(text, "    { command = %u,", question->command);
    if (question->length > 0 || layout == NULL || layout->max_length > 0) {
        add_hex(text, " request", (hart_bytes_t){question->data, question->length});
        text_add_char(text, ',');
    }
    text_add_format(text, " code = %u,", sample->code);
    if (command != NULL) {
        text_add_format(text, " -- %s", command->name);
    }
    add_hex(text, "\n      data", sample_data(sample));
    if (instead_of.length > 0) {
        add_hex(text, ",\n      instead_of", instead_of);
    }
    text_add(text, " },\n");
}

/* A process moves between one read and the next. These commands repeat the values of command 3, and
 * to fix each at another moment would make the clone contradict itself. */
static bool repeats_process_values(uint16_t command) {
    return command == 9 || command == 33 || command == 61 || command == 110;
}

static bool agrees(const sample_t *sample, hart_bytes_t modelled) {
    sample_t steadied = *sample;
    const hart_layout_t *layout =
        repeats_process_values(sample->question.command)
            ? hart_layout_exact(hart_command_find(NULL, sample->question.command)->response, 0,
                                sample->length)
            : NULL;
    for (size_t i = 0; layout != NULL && i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        float value = hart_get_float(modelled, field->offset);
        float drift = hart_get_float(sample_data(sample), field->offset) - value;
        if (field->type == HART_TYPE_FLOAT && fabsf(drift) < PROCESS_DRIFT * fabsf(value)) {
            memcpy(steadied.data + field->offset, modelled.data + field->offset, field->length);
        }
    }
    return memcmp(modelled.data, steadied.data, modelled.length) == 0;
}

/* Returns whether the model needed correcting. */
static bool correct(text_t *text, emu_instrument_t *model, const sample_t *sample) {
    emu_answer_t answer;
    emu_answer_t later;
    bool answers =
        is_replayable(sample->question.command) && ask_model(model, &sample->question, &answer);
    emu_instrument_hurry(model, A_WHILE_NS);
    if (!answers || !ask_model(model, &sample->question, &later)) {
        return false;
    }
    bool stamped = answer.command == 9 && answer.length % 8 > TIME_STAMP_LENGTH;
    hart_bytes_t modelled = {answer.data, answer.length - (stamped ? TIME_STAMP_LENGTH : 0)};
    bool same_form = answer.code == sample->code && answer.length == sample->length;
    /* A clock or a count of messages should go on running. */
    bool runs =
        later.length != answer.length || memcmp(modelled.data, later.data, modelled.length) != 0;
    if (same_form && (runs || agrees(sample, modelled))) {
        return false;
    }
    /* Where only values differ, a write or a control should still show. A wrong length or code
     * may be the very problem that is being cloned, and an identity must not change. */
    bool gives_way = same_form && answer.command != 0 && !emu_is_broadcast_command(answer.command);
    write_fixed_answer(text, sample, gives_way ? modelled : (hart_bytes_t){0});
    return true;
}

/* Found by its tag, the clone must be the same device as at its address. */
static void write_identity_by_tag(text_t *text, const subject_t *subject, emu_instrument_t *model) {
    hart_bytes_t identity = subject_read(subject, 0);
    emu_answer_t modelled;
    if (identity.length == 0 || !ask_model(model, &(question_t){0}, &modelled) ||
        hart_bytes_equal(identity, (hart_bytes_t){modelled.data, modelled.length})) {
        return;
    }
    static const uint16_t commands[] = {11, 21};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (emu_device_config(emu_instrument_device(model))->commands[commands[i]].implemented) {
            text_add_format(text, "    { command = %u,", commands[i]);
            add_hex(text, " data", identity);
            text_add(text, " },\n");
        }
    }
}

bool write_corrections(text_t *text, const subject_t *subject, size_t *count, problem_t *problem) {
    emu_instrument_t *model = start_model(text, problem);
    if (model == NULL) {
        return false;
    }
    unsigned missing = subject->device_status & ~(unsigned)PASSING_STATUS &
                       ~(unsigned)emu_device_status(emu_instrument_device(model), true);
    if (missing != 0) {
        text_add_format(text, "  fixed_status = 0x%02X,\n", missing);
    }
    text_add(text, "\n  -- Where the description above does not give the device's own answer.\n"
                   "  answers = {\n");
    *count = 0;
    const sample_t *each = subject->samples;
    for (; each != NULL && *count < MOST_CORRECTIONS && text->length < LONGEST_TEXT;
         each = each->hh.next) {
        *count += correct(text, model, each);
    }
    write_identity_by_tag(text, subject, model);
    text_add(text, each != NULL ? "    -- There was no room for the rest.\n  },\n" : "  },\n");
    emu_instrument_free(model);
    return true;
}
