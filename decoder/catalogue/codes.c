/* Response codes (HCF_SPEC-307). */
#include "hartcheck/catalogue.h"

static const char *const common_meanings[HART_CODE_NOT_IMPLEMENTED + 1] = {
    [0] = "Success",
    [2] = "Invalid Selection",
    [3] = "Passed Parameter Too Large",
    [4] = "Passed Parameter Too Small",
    [5] = "Too Few Data Bytes Received",
    [6] = "Device-Specific Command Error",
    [7] = "In Write Protect Mode",
    [16] = "Access Restricted",
    [17] = "Invalid Device Variable Index",
    [18] = "Invalid Units Code",
    [19] = "Device Variable Index Not Allowed",
    [20] = "Invalid Extended Command Number",
    [21] = "Invalid I/O Card Number",
    [22] = "Invalid Channel Number",
    [23] = "Sub-Device Response Too Long",
    [32] = "Busy",
    [33] = "Delayed Response Initiated",
    [34] = "Delayed Response Running",
    [35] = "Delayed Response Dead",
    [36] = "Delayed Response Conflict",
    [60] = "Payload Too Long",
    [61] = "No Buffers Available",
    [62] = "No Alarm/Event Buffers Available",
    [63] = "Priority Too Low",
    [64] = "Command Not Implemented",
};

hart_code_class_t hart_code_class(uint8_t code) {
    if (code == HART_CODE_SUCCESS) {
        return HART_CLASS_SUCCESS;
    }
    bool warns = code == 8 || code == 14 || (code >= 24 && code <= 27) || code == 30 ||
                 code == 31 || (code >= 96 && code <= 127);
    return warns ? HART_CLASS_WARNING : HART_CLASS_ERROR;
}

static const hart_code_t *find_code(const hart_command_t *command, uint8_t code) {
    for (size_t i = 0; command && i < command->code_count; i++) {
        if (command->codes[i].code == code) {
            return &command->codes[i];
        }
    }
    return NULL;
}

const char *hart_code_meaning(const hart_command_t *command, uint8_t code) {
    const hart_code_t *own = code == HART_CODE_SUCCESS ? NULL : find_code(command, code);
    if (own && own->meaning) {
        return own->meaning;
    }
    return code <= HART_CODE_NOT_IMPLEMENTED ? common_meanings[code] : NULL;
}

bool hart_code_is_listed(const hart_command_t *command, unsigned revision, uint8_t code) {
    if (code == HART_CODE_SUCCESS || code == HART_CODE_NOT_IMPLEMENTED) {
        return true;
    }
    const hart_code_t *own = find_code(command, code);
    return own && (revision == 0 || revision >= own->since);
}
