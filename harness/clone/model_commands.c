/* Decides which optional commands a clone has. */
#include "parts.h"

#include "hartcheck/catalogue.h"

#define LAST_UNIVERSAL_READ 21
#define BURST_MESSAGE_COUNT_OFFSET 11

typedef enum {
    UNHEARD,
    IMPLEMENTED,
    LACKING,
} evidence_t;

/* The emulator runs these only as a set. */
static const uint16_t burst_commands[] = {103, 104, 105, 107, 108, 109};

static void implement(model_t *model, const evidence_t *evidence, uint16_t command) {
    if (emu_command_exists(command, model->config.identity.revision)) {
        model->draft.commands[command].implemented = true;
        model->assumed[command] = evidence[command] != IMPLEMENTED;
    }
}

static void add_burst_mode(model_t *model, const evidence_t *evidence) {
    if (evidence[105] != IMPLEMENTED && evidence[108] != IMPLEMENTED &&
        evidence[109] != IMPLEMENTED) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(burst_commands); i++) {
        implement(model, evidence, burst_commands[i]);
    }
    model_try_draft(model);
    model->draft.burst_messages =
        hart_get_u8(subject_read_item(model->subject, 105, 0), BURST_MESSAGE_COUNT_OFFSET);
    model_try_draft(model);
}

/* How many events, trends or actions a read has shown. */
static void add_count(model_t *model, uint16_t command, uint8_t *count) {
    uint8_t shown = 0;
    while (shown < UINT8_MAX && subject_read_item(model->subject, command, shown).length > 0) {
        shown++;
    }
    *count = shown;
    model_try_draft(model);
}

/* Reading cannot show which writes there are, but an optional read suggests its write. */
static bool is_suggested(const evidence_t *evidence, uint16_t number) {
    const hart_command_t *command = hart_command_find(NULL, number);
    return evidence[number] == UNHEARD && command != NULL && command->has_read_by &&
           command->read_by > LAST_UNIVERSAL_READ && command->read_by < EMU_BUILTIN_LIMIT &&
           evidence[command->read_by] == IMPLEMENTED;
}

void model_add_commands(model_t *model) {
    evidence_t evidence[EMU_BUILTIN_LIMIT] = {UNHEARD};
    for (const sample_t *each = model->subject->samples; each != NULL; each = each->hh.next) {
        if (each->question.command < EMU_BUILTIN_LIMIT) {
            evidence[each->question.command] =
                each->code == HART_CODE_NOT_IMPLEMENTED ? LACKING : IMPLEMENTED;
        }
    }
    add_burst_mode(model, evidence);
    for (uint16_t number = 0; number < EMU_BUILTIN_LIMIT; number++) {
        if (evidence[number] == IMPLEMENTED || is_suggested(evidence, number)) {
            implement(model, evidence, number);
            model_try_draft(model);
        }
    }
    add_count(model, 115, &model->draft.events);
    add_count(model, 91, &model->draft.trends);
    add_count(model, 96, &model->draft.actions);
    model->draft.choices.status_length = (uint8_t)subject_read(model->subject, 48).length;
    model_try_draft(model);
}
