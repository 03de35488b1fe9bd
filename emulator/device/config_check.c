/* Refuses a description that no device could have. */
#include "identity.h"
#include "process.h"

#include <math.h>

#define MAX_24_BITS 0xFFFFFF
/* Keeps every wait, in 1/32 ms, within 32 bits. */
#define MAX_MILLISECONDS 86400000

typedef struct {
    const char *name;
    double value;
    double least;
    double most;
} bound_t;

static bool check_bounds(const bound_t *bounds, size_t count, problem_t *problem) {
    for (const bound_t *bound = bounds; bound < bounds + count; bound++) {
        if (!(bound->value >= bound->least && bound->value <= bound->most)) {
            return problem_set(problem, "%s is %.10g, but must be from %.10g to %.10g", bound->name,
                               bound->value, bound->least, bound->most);
        }
    }
    return true;
}

static bool check_texts(const emu_identity_t *identity, problem_t *problem) {
    const struct {
        const char *name;
        const char *text;
        size_t characters;
        bool packed;
    } texts[] = {
        {"tag", identity->tag, 8, true},
        {"descriptor", identity->descriptor, 16, true},
        {"message", identity->message, 32, true},
        {"long_tag", identity->long_tag, 32, false},
        {"process_unit_tag", identity->process_unit_tag, 32, false},
        {"country", identity->country, 2, false},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        uint8_t bytes[LONG_TAG_BYTES];
        hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
        size_t count = texts[i].characters;
        if (texts[i].packed ? !hart_put_packed(&writer, texts[i].text, count * 3 / 4)
                            : !hart_put_latin1(&writer, texts[i].text, count)) {
            return problem_set(problem, "%s must be at most %zu characters of %s", texts[i].name,
                               count, texts[i].packed ? "packed ASCII" : "Latin-1");
        }
    }
    return true;
}

static bool check_identity(const emu_identity_t *identity, problem_t *problem) {
    double widest_code = identity->revision >= 7 ? UINT16_MAX : UINT8_MAX;
    const bound_t bounds[] = {
        {"revision", identity->revision, 5, 7},
        {"manufacturer", identity->manufacturer, 0, widest_code},
        {"device_type", identity->device_type, 0, widest_code},
        {"private_label", identity->private_label, 0, widest_code},
        {"device_id", identity->device_id, 0, MAX_24_BITS},
        {"software_revision", identity->software_revision, 0, 253},
        {"hardware_revision", identity->hardware_revision, 0, 30},
        {"signaling", identity->signaling, 0, 7},
        {"request_preambles", identity->request_preambles, 2, 20},
        {"response_preambles", identity->response_preambles, 5, 20},
        {"polling_address", identity->polling_address, 0, identity->revision == 5 ? 15 : 63},
        {"final_assembly_number", identity->final_assembly_number, 0, MAX_24_BITS},
    };
    if (emu_identity_address(identity) == HART_BROADCAST_ADDRESS) {
        return problem_set(problem, "device_type and device_id make the broadcast address");
    }
    if (!hart_date_is_valid(identity->date)) {
        return problem_set(problem, "date must be a real day from 1900 to 2155");
    }
    return check_bounds(bounds, COUNT_OF(bounds), problem) && check_texts(identity, problem);
}

static bool check_sizes_and_choices(const emu_config_t *config, problem_t *problem) {
    const emu_choices_t *choices = &config->choices;
    uint8_t revision = config->identity.revision;
    double least_status = revision == 5 ? 1 : revision + 2;
    if (revision == 7 && (config->channel_count > 1 || config->io.cards)) {
        least_status = 14;
    }
    const bound_t bounds[] = {
        {"the number of variables", (double)config->variable_count, 1, EMU_MAX_VARIABLES},
        {"the number of channels", (double)config->channel_count, 1, EMU_MAX_CHANNELS},
        {"the number of custom commands", (double)config->custom_command_count, 0,
         config->custom_handler ? EMU_MAX_CUSTOM_COMMANDS : 0},
        {"loop_input_ma", config->loop_input_ma, 0, 100},
        {"burst_messages", config->burst_messages, revision == 7 ? 3 : 1, EMU_MAX_BURST_MESSAGES},
        {"events", config->events, 1, EMU_MAX_EVENTS},
        {"trends", config->trends, 1, EMU_MAX_TRENDS},
        {"actions", config->actions, 1, EMU_MAX_ACTIONS},
        {"delay_buffers", choices->delay_buffers, config->io.cards ? 2 : 1, EMU_MAX_DELAY_BUFFERS},
        {"command_9_slots", choices->command_9_slots, 4, BURST_SLOTS},
        {"status_length", choices->status_length, least_status, EMU_STATUS_BYTES},
        {"fewest_response_preambles", choices->fewest_response_preambles, 5,
         config->identity.response_preambles},
        {"max_damping_s", choices->max_damping_s, 0, 1e6},
        {"damping_step_s", choices->damping_step_s, 0, choices->max_damping_s},
        {"range_step", choices->range_step, 0, 1e6},
        {"level_step", choices->level_step, 0, 1},
        {"clock_resolution_ms", choices->clock_resolution_ms, 0, MAX_MILLISECONDS},
    };
    if (choices->busy_every == 1) {
        return problem_set(problem, "busy_every is 1, so no retry would ever succeed");
    }
    if (choices->write_protected && !choices->has_write_protect) {
        return problem_set(problem, "write_protected needs has_write_protect");
    }
    if (choices->one_set_of_status_bits && revision > 5) {
        return problem_set(problem, "one_set_of_status_bits is for HART 5 only");
    }
    if (config->quirks.range_in_milliamps && !config->actuator) {
        return problem_set(problem, "range_in_milliamps needs an actuator");
    }
    return check_bounds(bounds, COUNT_OF(bounds), problem);
}

static bool check_source(const emu_config_t *config, size_t index, problem_t *problem) {
    const emu_variable_t *variable = &config->variables[index];
    if (variable->source == EMU_SOURCE_LOOP_CURRENT && !config->actuator) {
        return problem_set(problem, "only an actuator measures the loop current");
    }
    bool one_input = variable->source == EMU_SOURCE_FOLLOW;
    bool two_inputs = variable->source == EMU_SOURCE_DIFFERENCE;
    if (((one_input || two_inputs) && variable->inputs[0] >= index) ||
        (two_inputs && variable->inputs[1] >= index)) {
        return problem_set(problem, "inputs must be variables with lower codes");
    }
    return true;
}

static bool check_variable(const emu_config_t *config, size_t index, problem_t *problem) {
    const emu_variable_t *variable = &config->variables[index];
    const double largest = 1e30;
    const bound_t bounds[] = {
        {"value", variable->value, -largest, largest},
        {"swing", variable->swing, 0, largest},
        {"swing_period_s", variable->swing_period_s, variable->swing > 0 ? 1e-3 : 0, largest},
        {"lower_limit", variable->lower_limit, -largest, largest},
        {"upper_limit", variable->upper_limit, -largest, largest},
        {"damping_s", variable->damping_s, 0, config->choices.max_damping_s},
        {"serial_number", variable->serial_number, 0, MAX_24_BITS},
        {"update_period_ms", variable->update_period_ms, 0, MAX_MILLISECONDS},
        {"trim_points", variable->trim_points, EMU_TRIM_NONE, EMU_TRIM_BOTH},
        {"the number of other units", (double)variable->other_unit_count, 0, EMU_MAX_UNIT_CHOICES},
    };
    if (!check_bounds(bounds, COUNT_OF(bounds), problem)) {
        return false;
    }
    double span = variable->upper_limit - variable->lower_limit;
    if (span <= 0 || !(variable->minimum_span >= 0 && variable->minimum_span <= span)) {
        return problem_set(problem,
                           "upper_limit must be above lower_limit by minimum_span or more");
    }
    for (size_t i = 0; i < variable->other_unit_count; i++) {
        conversion_t conversion;
        uint8_t code = variable->other_units[i].code;
        if (!emu_units_offered(variable, code, &conversion) || !(conversion.scale > 0) ||
            !isfinite(conversion.scale + conversion.offset)) {
            return problem_set(problem,
                               "units %u cannot be converted to units %u: give a scale above 0",
                               variable->units, code);
        }
    }
    return check_source(config, index, problem);
}

static bool check_channel(const emu_config_t *config, size_t number, problem_t *problem) {
    const emu_channel_t *channel = &config->channels[number];
    if (config->mapping[number] == HART_NOT_USED) {
        return problem_set(problem, "mapping gives it no dynamic variable");
    }
    if (!(channel->low_alarm <= channel->lower_saturation &&
          channel->lower_saturation <= channel->lower_endpoint &&
          channel->lower_endpoint < channel->upper_endpoint &&
          channel->upper_endpoint <= channel->upper_saturation &&
          channel->upper_saturation <= channel->high_alarm &&
          isfinite(channel->high_alarm - channel->low_alarm))) {
        return problem_set(problem, "low_alarm, lower_saturation, lower_endpoint, upper_endpoint, "
                                    "upper_saturation and high_alarm must rise in that order");
    }
    const emu_variable_t *variable = &config->variables[config->mapping[number]];
    bool of_input = number == 0 && config->quirks.range_in_milliamps;
    double least = of_input ? channel->lower_saturation : variable->lower_limit;
    double most = of_input ? channel->upper_saturation : variable->upper_limit;
    const bound_t bounds[] = {
        {"transfer_function", channel->transfer_function, TRANSFER_LINEAR, TRANSFER_ROOT_FIFTH},
        {"lower_range", channel->lower_range, least, most},
        {"upper_range", channel->upper_range,
         config->choices.reverse_range ? least : channel->lower_range, most},
    };
    bool has_range = channel->lower_range != channel->upper_range;
    return check_bounds(bounds, has_range ? COUNT_OF(bounds) : 1, problem);
}

static bool check_process(const emu_config_t *config, problem_t *problem) {
    for (size_t i = 0; i < config->variable_count; i++) {
        if (!check_variable(config, i, problem)) {
            return problem_prefix(problem, "variable %zu", i);
        }
    }
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES; i++) {
        uint8_t code = config->mapping[i];
        bool after_gap = i > 0 && config->mapping[i - 1] == HART_NOT_USED;
        if (code == HART_NOT_USED ? i == 0 : code >= config->variable_count || after_gap) {
            return problem_set(problem,
                               "mapping must name variables of the device, from the PV on");
        }
    }
    for (size_t i = 0; i < config->channel_count; i++) {
        if (!check_channel(config, i, problem)) {
            return problem_prefix(problem, "channel %zu", i);
        }
    }
    return true;
}

/* Commands that come as a set: a device with one from `first` to `last` needs `needs`. */
static const struct {
    uint16_t first;
    uint16_t last;
    uint16_t needs[8];
} COMPANIONS[] = {
    {51, 51, {50}},         {103, 105, {103, 104, 105, 107, 108, 109}},
    {108, 109, {108, 109}}, {115, 119, {109}},
    {96, 99, {89, 90}},     {101, 102, {109}},
};

static bool check_companions(const emu_config_t *config, uint16_t number, problem_t *problem) {
    for (size_t i = 0; i < COUNT_OF(COMPANIONS); i++) {
        if (number < COMPANIONS[i].first || number > COMPANIONS[i].last) {
            continue;
        }
        for (const uint16_t *needed = COMPANIONS[i].needs; *needed; needed++) {
            if (emu_command_exists(*needed, config->identity.revision) &&
                !config->commands[*needed].implemented) {
                return problem_set(problem, "command %u needs command %u", number, *needed);
            }
        }
    }
    return true;
}

static bool check_delay(const emu_config_t *config, uint16_t number, bool allowed,
                        problem_t *problem) {
    if (!allowed || config->identity.revision == 5) {
        return problem_set(problem, "command %u may not use a delayed response", number);
    }
    if (!config->commands[106].implemented) {
        return problem_set(problem, "command %u is delayed, which needs command 106", number);
    }
    return true;
}

/* A bridge may delay any command (HCF_SPEC-99 10.6), but some could then not do their job. */
static bool may_delay(const emu_config_t *config, const command_t *command) {
    bool urgent = command->number == 0 || command->number == 42 || command->number == 106 ||
                  (command->traits & BROADCAST);
    return (command->traits & DELAYABLE) || (config->io.cards && !urgent);
}

static bool check_command(const emu_config_t *config, uint16_t number, problem_t *problem) {
    uint8_t revision = config->identity.revision;
    const command_t *command = emu_command_builtin(number);
    bool exists = command && command->since <= revision;
    if (!config->commands[number].implemented) {
        bool mandatory = exists && ((command->traits & MANDATORY) ||
                                    (revision == 7 && (number == 38 || number == 48)));
        return !mandatory || problem_set(problem, "command %u is mandatory", number);
    }
    if (!exists) {
        return problem_set(problem, "the emulator has no command %u for HART %u", number, revision);
    }
    if ((command->traits & IO_SYSTEM) && !config->io.cards) {
        return problem_set(problem, "command %u needs an I/O system with cards", number);
    }
    bool ranges = (number >= 35 && number <= 37) || number == 51 || number == 65;
    if (ranges && config->quirks.range_in_milliamps) {
        return problem_set(problem, "command %u cannot go with range_in_milliamps", number);
    }
    return check_companions(config, number, problem) &&
           (!config->commands[number].delay_ms ||
            check_delay(config, number, may_delay(config, command), problem));
}

static bool check_commands(const emu_config_t *config, problem_t *problem) {
    for (uint16_t number = 0; number < EMU_BUILTIN_LIMIT; number++) {
        if (!check_command(config, number, problem)) {
            return false;
        }
    }
    for (size_t i = 0; i < config->custom_command_count; i++) {
        const emu_custom_command_t *custom = &config->custom_commands[i];
        if (custom->delay_ms && !check_delay(config, custom->number, true, problem)) {
            return false;
        }
    }
    return true;
}

static bool check_sub_device(const emu_io_config_t *io, size_t index, problem_t *problem) {
    const emu_sub_device_t *sub = &io->sub_devices[index];
    if (!sub->config || sub->config->io.cards) {
        return problem_set(problem, "it must be a field device");
    }
    const emu_identity_t *identity = &sub->config->identity;
    double on_channel = 1;
    for (const emu_sub_device_t *other = io->sub_devices; other < sub; other++) {
        bool shares_channel = other->card == sub->card && other->channel == sub->channel;
        on_channel += shares_channel;
        if (shares_channel &&
            other->config->identity.polling_address == identity->polling_address) {
            return problem_set(problem, "another on its channel has the same polling_address");
        }
        if (emu_identity_address(&other->config->identity) == emu_identity_address(identity)) {
            return problem_set(problem, "another has the same long address: change device_id");
        }
    }
    const bound_t bounds[] = {
        {"card", sub->card, 0, io->cards - 1},
        {"channel", sub->channel, 0, io->channels_per_card - 1},
        {"the number of devices on its channel", on_channel, 1, io->devices_per_channel},
    };
    return check_bounds(bounds, COUNT_OF(bounds), problem) &&
           emu_config_check(sub->config, problem);
}

static bool check_io_system(const emu_config_t *config, problem_t *problem) {
    const emu_io_config_t *io = &config->io;
    const bound_t bounds[] = {
        {"cards", io->cards, 0, config->identity.revision == 7 ? EMU_MAX_CARDS : 0},
        {"the number of sub-devices", (double)io->sub_device_count, 0,
         io->cards ? EMU_MAX_SUB_DEVICES : 0},
        {"channels_per_card", io->channels_per_card, io->cards > 0, EMU_MAX_CARD_CHANNELS},
        {"devices_per_channel", io->devices_per_channel, io->cards > 0, 64},
    };
    if (!check_bounds(bounds, COUNT_OF(bounds), problem)) {
        return false;
    }
    for (size_t i = 0; i < io->sub_device_count; i++) {
        if (!check_sub_device(io, i, problem)) {
            return problem_prefix(problem, "sub-device %zu", i + 1);
        }
        if (emu_identity_address(&io->sub_devices[i].config->identity) ==
            emu_identity_address(&config->identity)) {
            return problem_set(
                problem, "sub-device %zu has the long address of the I/O system: change device_id",
                i + 1);
        }
    }
    return true;
}

bool emu_config_check(const emu_config_t *config, problem_t *problem) {
    return check_identity(&config->identity, problem) && check_sizes_and_choices(config, problem) &&
           check_process(config, problem) && check_commands(config, problem) &&
           check_io_system(config, problem);
}
