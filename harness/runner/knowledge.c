#include "knowledge.h"

#include "reports/report.h"

#include <inttypes.h>

void knowledge_learn(knowledge_t *knowledge, const hart_frame_t *request,
                     const hart_frame_t *answer) {
    hart_device_learn(&knowledge->device, answer);
    /* Busy may be the answer to anything, and a low number inside command 31 may be refused. */
    bool tells = answer->has_status && !hart_frame_is_comm_error(answer) &&
                 answer->code != HART_CODE_BUSY &&
                 !(request->extended && request->command <= UINT8_MAX);
    if (!tells) {
        return;
    }
    known_command_t *known = &knowledge->commands[request->command];
    if (answer->code != HART_CODE_NOT_IMPLEMENTED) {
        known->state = SCRIPT_COMMAND_IMPLEMENTED;
    } else if (known->state == SCRIPT_COMMAND_UNKNOWN) {
        known->state = SCRIPT_COMMAND_ABSENT;
    }
    if (hart_code_class(answer->code) != HART_CLASS_ERROR &&
        answer->data.length >= known->longest_response) {
        known->has_length = true;
        known->longest_response = (uint8_t)answer->data.length;
    }
}

void knowledge_keep_tags(knowledge_t *knowledge) {
    memcpy(knowledge->tag, knowledge->device.tag, sizeof knowledge->tag);
    memcpy(knowledge->long_tag, knowledge->device.long_tag, sizeof knowledge->long_tag);
}

static json_t *commands_json(const knowledge_t *knowledge) {
    json_t *commands = json_array();
    for (int number = 0; number <= UINT16_MAX; number++) {
        const known_command_t *known = &knowledge->commands[number];
        if (known->state != SCRIPT_COMMAND_UNKNOWN) {
            json_t *length = known->has_length ? json_integer(known->longest_response) : NULL;
            json_array_append_new(commands,
                                  json_pack("{si sb so*}", "command", number, "implemented",
                                            known->state == SCRIPT_COMMAND_IMPLEMENTED,
                                            "response_length", length));
        }
    }
    return commands;
}

static json_t *variables_json(const knowledge_t *knowledge) {
    json_t *variables = json_array();
    for (int code = 0; code <= UINT8_MAX; code++) {
        const known_variable_t *known = &knowledge->variables[code];
        if (known->exists) {
            json_t *family = known->family >= 0 ? json_integer(known->family) : NULL;
            json_array_append_new(variables,
                                  json_pack("{si si so*}", "code", code, "classification",
                                            known->classification, "family", family));
        }
    }
    return variables;
}

static json_t *text_if_any(const char *text) {
    return text[0] != '\0' ? report_string(text) : NULL;
}

json_t *knowledge_json(const knowledge_t *knowledge, const master_device_t *found) {
    hart_device_t device = {0};
    hart_frame_t identity = {.type = HART_FRAME_RESPONSE, .has_status = true, .checksum_ok = true};
    identity.data = (hart_bytes_t){found->identity, found->identity_length};
    hart_device_learn(&device, &identity);
    return json_pack("{so so* si si ss* si sI si si si so* so* so so}", "address",
                     json_sprintf("%010" PRIx64, found->address), "polling_address",
                     found->polling_address >= 0 ? json_integer(found->polling_address) : NULL,
                     "revision", found->revision, "manufacturer_id", device.manufacturer_id,
                     "manufacturer",
                     hart_table_name(&hart_table_manufacturer, device.manufacturer_id),
                     "device_type", device.device_type, "device_id", (json_int_t)device.device_id,
                     "device_revision", device.device_revision, "software_revision",
                     device.software_revision, "hardware_revision", device.hardware_revision, "tag",
                     text_if_any(knowledge->tag), "long_tag", text_if_any(knowledge->long_tag),
                     "commands", commands_json(knowledge), "variables", variables_json(knowledge));
}
