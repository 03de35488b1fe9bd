/* What different commands say about one variable (HCF_SPEC-99 section 8). */
#include "state.h"

#define DYNAMIC_VARIABLES 4
#define FIRST_STANDARD_VARIABLE 242
#define SLOT_LENGTH 8
#define LOOP_CURRENT_LENGTH 4
#define READING_LENGTH 5
#define DYNAMIC_VARIABLES_RETURNED 14
#define CLASSIFICATION_IN_INFORMATION 21

static bool is_stated(uint8_t classification) {
    return classification != 0 && classification != HART_NOT_USED;
}

static void check_classification(analysis_t *analysis, const event_t *event, uint8_t variable,
                                 uint8_t classification) {
    const hart_device_t *known = &event->device->known;
    if (classification == known->classifications[variable]) {
        return;
    }
    uint8_t before = hart_device_classification(NULL, known, variable);
    /* What was learnt before a loss may be of another assignment of the PV. */
    if (before != classification && is_stated(before) && is_stated(classification) &&
        event->device->memory.answers > 0) {
        findings_add(analysis, RULE_VARIABLE, event->answer->command,
                     "Command %d gave variable %d the classification %d, which was %d before",
                     event->answer->command, variable, classification, before);
    }
}

static void check_slots(analysis_t *analysis, const event_t *event) {
    hart_bytes_t data = event->answer->data;
    uint8_t last = event->device->last_variable;
    for (size_t at = 1; hart_bytes_has(data, at, SLOT_LENGTH); at += SLOT_LENGTH) {
        uint8_t variable = data.data[at];
        check_classification(analysis, event, variable, data.data[at + 1]);
        /* A device that exposes no variables answers codes 0 to 3 with PV to QV. */
        if (last != 0 && variable > last && variable >= DYNAMIC_VARIABLES &&
            variable < FIRST_STANDARD_VARIABLE && data.data[at + 2] != HART_NOT_USED) {
            findings_add(analysis, RULE_VARIABLE, 9,
                         "Command 9 gave variable %d, though the identity names %d as the last",
                         variable, last);
        }
    }
}

static void check_absent(analysis_t *analysis, const event_t *event, size_t index,
                         uint8_t classification) {
    size_t length = identity_answer_length(event->device, 3);
    if (length > LOOP_CURRENT_LENGTH && index >= (length - LOOP_CURRENT_LENGTH) / READING_LENGTH &&
        is_stated(classification)) {
        findings_add(analysis, RULE_VARIABLE, event->answer->command,
                     "Command 3 has no %cV, though it has the classification %d", "PSTQ"[index],
                     classification);
    }
}

void variables_follow(analysis_t *analysis, const event_t *event) {
    const hart_frame_t *answer = event->answer;
    if (answer->command == 8) {
        for (size_t i = 0; i < DYNAMIC_VARIABLES; i++) {
            check_classification(analysis, event, (uint8_t)(HART_VARIABLE_PV + i),
                                 hart_get_u8(answer->data, i));
            check_absent(analysis, event, i, hart_get_u8(answer->data, i));
        }
    } else if (answer->command == 3) {
        const uint8_t *classifications = &event->device->known.classifications[HART_VARIABLE_PV];
        for (size_t i = answer->data.length / READING_LENGTH; i < DYNAMIC_VARIABLES; i++) {
            check_absent(analysis, event, i, classifications[i]);
        }
    } else if (answer->command == 9 && answer->code != DYNAMIC_VARIABLES_RETURNED) {
        check_slots(analysis, event);
    } else if (answer->command == 54) {
        check_classification(analysis, event, hart_get_u8(answer->data, 0),
                             hart_get_u8(answer->data, CLASSIFICATION_IN_INFORMATION));
    }
}
