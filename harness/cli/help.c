#include "frontend.h"

#define COLUMNS 80
#define OPTION_COLUMNS 26

static size_t current_column(const text_t *text) {
    size_t start = text->length;
    while (start > 0 && text->data[start - 1] != '\n') {
        start--;
    }
    return text->length - start;
}

/* Fills lines from column `indent`, and keeps the line breaks that `prose` has. */
static void add_wrapped(text_t *text, const char *prose, size_t indent) {
    if (indent > 0 && current_column(text) + 2 > indent) {
        text_add_char(text, '\n');
    }
    while (*prose) {
        size_t length = strcspn(prose, " \n");
        size_t column = current_column(text);
        if (column > indent && column + 1 + length >= COLUMNS) {
            text_add_char(text, '\n');
            column = 0;
        }
        int gap = column > indent ? 1 : (int)(indent - column);
        text_add_format(text, "%*s%.*s", gap, "", (int)length, prose);
        prose += length;
        if (*prose && *prose++ == '\n' && *prose) {
            text_add_char(text, '\n');
        }
    }
    text_add_char(text, '\n');
}

void cli_help_option(text_t *text, const cli_option_t *option) {
    if (option->letter) {
        text_add_format(text, "-%c, ", option->letter);
    }
    text_add_format(text, "--%s", option->name);
    if (option->value) {
        text_add_format(text, " %s", option->value);
    }
}

void cli_help_overview(text_t *text) {
    text_add(text, "hartcheck: " CLI_ABOUT "\n\n"
                   "Usage: hartcheck COMMAND [ARGUMENTS] [OPTIONS]\n\nCommands:\n");
    for (size_t i = 0; cli_commands[i]; i++) {
        text_add_format(text, "  %s", cli_commands[i]->name);
        add_wrapped(text, cli_commands[i]->summary, 12);
    }
    text_add(text,
             "\nExamples:\n"
             "  hartcheck test emu:hart7\n"
             "  hartcheck test serial:/dev/ttyUSB0 --allow write --html report.html\n"
             "  hartcheck analyze loop.pcap\n\n"
             "'hartcheck COMMAND --help' describes a command; --version prints the version.\n");
}

void cli_help_command(text_t *text, const cli_command_t *command) {
    const char *operands = command->operands ? command->operands : "";
    text_add_format(text, "Usage: hartcheck %s %s%s[OPTIONS]\n\n", command->name, operands,
                    *operands ? " " : "");
    add_wrapped(text, command->description, 0);
    text_add(text, "\nOptions:\n");
    const cli_option_t *option = NULL;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        text_add(text, "  ");
        cli_help_option(text, option);
        add_wrapped(text, option->help, OPTION_COLUMNS);
    }
    text_add(text, "  -h, --help");
    add_wrapped(text, "show this help", OPTION_COLUMNS);
    text_add(text, "\nExamples:\n");
    for (const char *line = command->examples; *line;) {
        int length = (int)strcspn(line, "\n");
        text_add_format(text, "  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}
