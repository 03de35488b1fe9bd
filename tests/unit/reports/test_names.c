/* The writers do not escape the catalogue's own names, so none may need it. */
#include "hartcheck/catalogue.h"
#include "unit.h"

static void check_plain(const char *name) {
    text_t quoted = {0};
    if (name) {
        text_add_json_string(&quoted, name, strlen(name));
        quoted.length--;
        CHECK_TEXT(text_string(&quoted) + 1, name);
    }
    text_free(&quoted);
}

static void check_layouts(hart_layouts_t layouts) {
    for (size_t i = 0; i < layouts.count; i++) {
        for (size_t j = 0; j < layouts.items[i].field_count; j++) {
            const hart_field_t *field = &layouts.items[i].fields[j];
            check_plain(field->name);
            check_plain(field->label);
            check_plain(field->units);
            for (size_t k = 0; field->table && k < field->table->count; k++) {
                check_plain(field->table->names[k].name);
            }
        }
    }
}

TEST(built_in_names_need_no_escaping) {
    for (const hart_command_t *command = NULL; (command = hart_command_next(NULL, command));) {
        check_plain(command->name);
        check_layouts(command->request);
        check_layouts(command->response);
    }
    for (unsigned pair = 0; pair <= UINT16_MAX; pair++) {
        check_plain(hart_units_symbol((uint8_t)pair, (uint8_t)(pair >> 8)));
        check_plain(hart_units_name((uint8_t)pair, (uint8_t)(pair >> 8)));
    }
}
