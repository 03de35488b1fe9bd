/* Describes a device's variables, their mapping and its analog channels by its answers. */
#include "parts.h"

#include <math.h>
#include <stdlib.h>

#define MILLIAMPS 39
#define WRITE_PROTECT_NONE 251
#define CHANNEL_IS_INPUT 0x01
#define PERCENT_PER_MILLIAMP 6.25
#define TICKS_PER_MS 32

/* The float as the profile will have it: the shortest decimal that stands for it. */
static double number_at(hart_bytes_t data, size_t offset) {
    text_t text = {0};
    text_add_float(&text, hart_get_float(data, offset));
    double value = strtod(text_string(&text), NULL);
    text_free(&text);
    return value;
}

/* `reading` is a units code and a float. Limits that are not known yet are set well clear of it. */
static void add_reading(model_t *model, size_t code, hart_bytes_t reading) {
    if (code >= EMU_MAX_VARIABLES || reading.length < 5 || reading.data[0] == HART_NOT_USED) {
        return;
    }
    emu_config_t *draft = &model->draft;
    emu_variable_t *variable = &draft->variables[code];
    double value = number_at(reading, 1);
    draft->variable_count = code < draft->variable_count ? draft->variable_count : code + 1;
    variable->units = reading.data[0];
    variable->value = isfinite(value) ? value : 0;
    variable->upper_limit = pow(10, ceil(log10(fabs(variable->value) + 100)) + 1);
    variable->lower_limit = -variable->upper_limit;
    model_try_draft(model);
}

static void add_slots(model_t *model, const sample_t *sample) {
    slots_t slots = slots_of(sample->question.command);
    hart_bytes_t data = sample_data(sample);
    for (size_t at = slots.first; slots.size > 0 && hart_bytes_has(data, at, slots.size);
         at += slots.size) {
        uint8_t code = data.data[at];
        if (sample->question.command == 9 && code < EMU_MAX_VARIABLES) {
            model->draft.variables[code].classification = data.data[at + 1];
        }
        add_reading(model, code, hart_bytes_from(data, at + slots.units_at));
    }
    if (sample->question.command == 9 && sample->question.length > data.length / slots.size) {
        model->draft.choices.command_9_slots = (uint8_t)(data.length / slots.size);
        model_try_draft(model);
    }
}

/* Without command 50, a dynamic variable is taken to be the free variable that looks most like it.
 */
static uint8_t guess_variable(const emu_config_t *config, size_t place, hart_bytes_t reading) {
    uint8_t best = 0;
    int best_score = -1;
    for (uint8_t code = 0; code < EMU_MAX_VARIABLES; code++) {
        const emu_variable_t *variable = &config->variables[code];
        bool same_units = code < config->variable_count && variable->units == reading.data[0];
        int score = same_units ? 2 + (variable->value == number_at(reading, 1))
                               : variable->units == HART_NOT_USED;
        if (memchr(config->mapping, code, place) == NULL && score > best_score) {
            best = code;
            best_score = score;
        }
    }
    return best;
}

static void add_dynamic_variables(model_t *model) {
    hart_bytes_t mapping = subject_read(model->subject, 50);
    hart_bytes_t classifications = subject_read(model->subject, 8);
    hart_bytes_t readings = hart_bytes_from(subject_read(model->subject, 3), 4);
    if (readings.length == 0) {
        readings = subject_read(model->subject, 1);
    }
    for (size_t place = 0; place < EMU_DYNAMIC_VARIABLES; place++) {
        hart_bytes_t reading = hart_bytes_slice(readings, 5 * place, 5);
        if (reading.length < 5 || reading.data[0] == HART_NOT_USED) {
            return;
        }
        uint8_t code = place < mapping.length && mapping.data[place] < EMU_MAX_VARIABLES
                           ? mapping.data[place]
                           : guess_variable(&model->config, place, reading);
        model->draft.mapping[place] = code;
        if (place < classifications.length) {
            model->draft.variables[code].classification = classifications.data[place];
        }
        add_reading(model, code, reading);
    }
}

/* `data` is a serial number, units, and the upper and lower limit. */
static void add_limits(model_t *model, size_t code, hart_bytes_t data, hart_bytes_t minimum_span) {
    emu_variable_t *variable = &model->draft.variables[code];
    variable->serial_number = (uint32_t)hart_get_uint(data, 0, 3);
    model_try_draft(model);
    bool in_its_units = hart_get_u8(data, 3) == variable->units;
    if (minimum_span.length >= 4 && (in_its_units || model->config.quirks.range_in_milliamps)) {
        variable->minimum_span =
            number_at(minimum_span, 0) * (in_its_units ? 1 : PERCENT_PER_MILLIAMP);
        variable->upper_limit = in_its_units ? number_at(data, 4) : 100;
        variable->lower_limit = in_its_units ? number_at(data, 8) : 0;
        model_try_draft(model);
    }
}

static void add_details(model_t *model, size_t code) {
    emu_variable_t *variable = &model->draft.variables[code];
    hart_bytes_t data = subject_read_item(model->subject, 54, code);
    if (data.length >= 21) {
        add_limits(model, code, hart_bytes_from(data, 1), hart_bytes_from(data, 17));
        variable->damping_s = number_at(data, 13);
        model_try_draft(model);
        variable->classification = data.length > 21 ? data.data[21] : variable->classification;
        variable->update_period_ms = hart_get_u32(data, 23) / TICKS_PER_MS;
        model->draft.choices.later_additions = data.length > 27;
        model_try_draft(model);
    }
    variable->catchable = subject_read_item(model->subject, 114, code).length > 0;
    variable->trim_points = hart_get_u8(subject_read_item(model->subject, 81, code), 1);
    model_try_draft(model);
}

/* Commands 15 and 63 share these: alarm, transfer function, units, range and damping. */
static void add_channel(model_t *model, size_t number, hart_bytes_t data) {
    emu_config_t *draft = &model->draft;
    if (data.length < 15 || number > draft->channel_count) {
        return;
    }
    draft->channel_count += number == draft->channel_count;
    if (!model_try_draft(model)) {
        return;
    }
    emu_channel_t *channel = &draft->channels[number];
    emu_variable_t *variable = &draft->variables[draft->mapping[number]];
    channel->alarm_selection = data.data[0];
    model_try_draft(model);
    channel->transfer_function = data.data[1];
    model_try_draft(model);
    if (data.data[2] == variable->units || draft->quirks.range_in_milliamps) {
        channel->upper_range = number_at(data, 3);
        channel->lower_range = number_at(data, 7);
        model_try_draft(model);
    }
    if (number == 0) {
        variable->damping_s = number_at(data, 11);
        model_try_draft(model);
    }
}

static void add_kind_of_output(model_t *model, hart_bytes_t output) {
    emu_config_t *draft = &model->draft;
    hart_bytes_t current = subject_read(model->subject, 2);
    current = current.length > 0 ? current : subject_read(model->subject, 3);
    draft->choices.has_write_protect = hart_get_u8(output, 15) != WRITE_PROTECT_NONE;
    draft->choices.write_protected = hart_get_u8(output, 15) == 1;
    draft->quirks.no_transfer_function = hart_get_u8(output, 1) == HART_NOT_USED;
    model_try_draft(model);
    if (hart_get_u8(output, 17) & CHANNEL_IS_INPUT) {
        draft->actuator = true;
        draft->loop_input_ma = current.length >= 4 ? number_at(current, 0) : draft->loop_input_ma;
        draft->quirks.range_in_milliamps =
            output.data[2] == MILLIAMPS && draft->variables[draft->mapping[0]].units != MILLIAMPS;
        model_try_draft(model);
    }
}

void model_add_process(model_t *model, size_t stated_count) {
    const subject_t *subject = model->subject;
    for (size_t code = 0; code < EMU_MAX_VARIABLES; code++) {
        model->draft.variables[code].units = HART_NOT_USED;
        model->draft.variables[code].classification = 0;
    }
    if (stated_count > 0 && stated_count <= EMU_MAX_VARIABLES) {
        model->draft.variable_count = stated_count;
    }
    model_try_draft(model);
    for (const sample_t *each = subject->samples; each != NULL; each = each->hh.next) {
        add_slots(model, each);
    }
    add_dynamic_variables(model);

    hart_bytes_t output = subject_read(subject, 15);
    hart_bytes_t transducer = subject_read(subject, 14);
    add_kind_of_output(model, output);
    add_limits(model, model->config.mapping[0], transducer, hart_bytes_from(transducer, 12));
    for (size_t code = 0; code < model->config.variable_count; code++) {
        add_details(model, code);
    }
    add_channel(model, 0, output);
    for (size_t number = 1; number < EMU_MAX_CHANNELS; number++) {
        add_channel(model, number, hart_bytes_from(subject_read_item(subject, 63, number), 1));
    }
}
