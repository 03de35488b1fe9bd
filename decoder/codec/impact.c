/* What a request can do to a device. Each level of nesting takes bytes, which bounds the recursion.
 */
#include "hartcheck/embedded.h"

#define NO_COMMAND 0xFFFF
#define TIME_SET_READ 0

static void add_effect(hart_impact_t *impact, uint16_t command, hart_effect_t effect) {
    if (effect > impact->effect) {
        impact->effect = effect;
        impact->command = command;
    }
}

static void add_unknown(hart_impact_t *impact, uint16_t command) {
    if (!impact->has_unknown) {
        impact->has_unknown = true;
        impact->unknown_command = command;
    }
}

static hart_effect_t effect_with_data(const hart_command_t *command, const hart_frame_t *request) {
    bool is_whole = request->missing == 0;
    hart_bytes_t data = request->data;
    switch (command->number) {
    case 48:
        return is_whole && data.length == 0 ? HART_EFFECT_READ : HART_EFFECT_WRITE;
    case 89:
        return data.length > 0 && data.data[0] == TIME_SET_READ ? HART_EFFECT_READ
                                                                : HART_EFFECT_WRITE;
    case 119:
        return is_whole && data.length == 1 ? HART_EFFECT_READ : HART_EFFECT_WRITE;
    default:
        return command->effect;
    }
}

static void add_request(const hart_extension_t *extension, const hart_frame_t *request,
                        hart_impact_t *impact);

static void add_carried(const hart_extension_t *extension, hart_walk_t walk,
                        hart_impact_t *impact) {
    uint16_t carrier = walk.carrier;
    hart_embedded_t embedded;
    bool found = false;
    while (hart_walk_next(&walk, &embedded)) {
        found = true;
        if (embedded.frame.type != HART_FRAME_REQUEST) {
            add_unknown(impact, carrier);
        } else if (carrier != 99 || embedded.frame.command != NO_COMMAND) {
            add_request(extension, &embedded.frame, impact);
        }
    }
    if (carrier == 77 && !found && walk.rest.length > 0) {
        add_unknown(impact, carrier);
    }
}

/* Command 97 names the command to run later. Its data is not known here. */
static void add_scheduled(const hart_extension_t *extension, hart_bytes_t data,
                          hart_impact_t *impact) {
    hart_frame_t scheduled = {.type = HART_FRAME_REQUEST,
                              .command = hart_get_u16(data, 3),
                              .data = {data.data, 0},
                              .missing = 1};
    if (hart_bytes_has(data, 3, 2) && scheduled.command != NO_COMMAND) {
        add_request(extension, &scheduled, impact);
    }
}

static void add_request(const hart_extension_t *extension, const hart_frame_t *request,
                        hart_impact_t *impact) {
    if (request->command == HART_COMMAND_EXPANSION) {
        /* Too short to name a command, it runs none. A caller may have put the number in the data.
         */
        if (request->data.length >= 2) {
            hart_frame_t inner = *request;
            inner.command = hart_get_u16(request->data, 0);
            inner.data = hart_bytes_from(request->data, 2);
            add_request(extension, &inner, impact);
        } else if (request->missing > 0) {
            add_unknown(impact, request->command);
        }
        return;
    }
    const hart_command_t *command = hart_command_find(extension, request->command);
    if (!command) {
        add_unknown(impact, request->command);
        return;
    }
    add_effect(impact, request->command, effect_with_data(command, request));
    if (request->command == 97) {
        add_scheduled(extension, request->data, impact);
    }
    add_carried(extension, hart_walk_frame(request), impact);
}

hart_impact_t hart_request_impact(const hart_extension_t *extension, const hart_frame_t *request) {
    hart_impact_t impact = {.command = request->command};
    hart_frame_t as_request = *request;
    as_request.type = HART_FRAME_REQUEST;
    add_request(extension, &as_request, &impact);
    return impact;
}
