#include "cli.h"

#include "declared/declared.h"
#include "reports/report.h"

#include <stdlib.h>

#define LATEST_REVISION 7

static json_t *fields_to_json(const hart_layout_t *layout) {
    json_t *list = json_array();
    for (size_t i = 0; i < layout->field_count && layout->fields[i].offset < layout->max_length;
         i++) {
        const hart_field_t *field = &layout->fields[i];
        json_t *object =
            json_pack("{sososssisiss*}", "name", report_string(field->name), "label",
                      report_string(field->label), "type",
                      field->role == HART_ROLE_UNITS ? "units" : hart_type_name(field->type),
                      "offset", field->offset, "length", field->length, "units", field->units);
        if (field->mask) {
            json_object_set_new(object, "mask", json_integer(field->mask));
        }
        if (field->flags & HART_FIELD_SECRET) {
            json_object_set_new(object, "secret", json_true());
        }
        if (field->flags & HART_FIELD_TRAILER) {
            json_object_set_new(object, "trailer", json_true());
        }
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *forms_to_json(const hart_command_t *command, hart_layouts_t layouts) {
    json_t *list = json_array();
    for (size_t i = 0; i < layouts.count; i++) {
        const hart_layout_t *layout = &layouts.items[i];
        char lengths[HART_TEXT_CAPACITY];
        hart_layouts_describe((hart_layouts_t){layout, 1}, 0, lengths, sizeof lengths);
        int since = layout->since > command->since ? layout->since : command->since;
        int until = layout->until ? layout->until : LATEST_REVISION;
        if (since <= until) {
            json_array_append_new(list, json_pack("{sssisisbso}", "lengths", lengths, "since",
                                                  since, "until", until, "short", layout->is_short,
                                                  "fields", fields_to_json(layout)));
        }
    }
    return list;
}

static json_t *codes_to_json(const hart_command_t *command) {
    json_t *list = json_array();
    for (size_t i = 0; i < command->code_count; i++) {
        const hart_code_t *code = &command->codes[i];
        json_array_append_new(list, json_pack("{sisssosi}", "code", code->code, "class",
                                              hart_code_class_name(hart_code_class(code->code)),
                                              "meaning",
                                              report_string(hart_code_meaning(command, code->code)),
                                              "since", code->since ? code->since : command->since));
    }
    return list;
}

static void add_json(text_t *text, const hart_command_t *command) {
    static const char *const counter[] = {"stays", "moves", "unstated"};
    json_t *object =
        json_pack("{sisosssssssssisbssso*sososo}", "command", command->number, "name",
                  report_string(command->name), "class",
                  hart_number_class_name(hart_number_class(command->number, 0)), "effect",
                  hart_effect_name(command->effect), "spec", command->spec, "source",
                  hart_source_name(command->source), "since", command->since, "mandatory",
                  command->required & HART_REQUIRED_ALWAYS, "counter", counter[command->counter],
                  "read_by", command->has_read_by ? json_integer(command->read_by) : NULL,
                  "request", forms_to_json(command, command->request), "response",
                  forms_to_json(command, command->response), "codes", codes_to_json(command));
    char *line = json_dumps(object, JSON_COMPACT);
    text_add(text, line ? line : "");
    text_add_char(text, '\n');
    text->failed |= line == NULL;
    free(line);
    json_decref(object);
}

static void add_line(text_t *text, const hart_command_t *command) {
    text_add_format(text, "%5d  %-9s  HART %d+  ", command->number,
                    hart_effect_name(command->effect), command->since);
    text_add_for_terminal(text, command->name, strlen(command->name));
    bool is_specified = command->source == HART_SOURCE_SPECIFICATION;
    text_add_format(text, " (%s)\n",
                    is_specified ? command->spec : hart_source_name(command->source));
}

int cli_list_commands(const cli_args_t *args, bool jsonl) {
    problem_t problem;
    const char *profile = cli_value(args, "profile");
    declared_t *declared = profile ? declared_load(profile, &problem) : NULL;
    if (profile && !declared) {
        return cli_fail(&problem);
    }
    const hart_extension_t *extension = declared_extension(declared);
    text_t text = {0};
    for (const hart_command_t *command = hart_command_next(extension, NULL); command;
         command = hart_command_next(extension, command)) {
        (jsonl ? add_json : add_line)(&text, command);
    }
    cli_print(&text);
    text_free(&text);
    declared_free(declared);
    return CLI_EXIT_OK;
}
