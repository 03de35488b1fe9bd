/* The script that completes commands, options and their values in bash. */
#include "frontend.h"

static const char head[] =
    "_hartcheck() {\n"
    "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
    "    local context=\"${COMP_WORDS[1]} $previous\"\n"
    "    [[ $current != -* ]] || context=\"${COMP_WORDS[1]} -\"\n"
    "    ((COMP_CWORD > 1)) || context=first\n"
    "    case $context in\n";

static const char tail[] =
    "    *' --profile') words=$(\"$1\" list profiles | cut -d' ' -f1 | grep '^[a-z]') ;;\n"
    "    *' --fault') words=$(\"$1\" list faults | cut -d' ' -f1 | grep '^[a-z]') ;;\n"
    "    esac\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"${words//|/ }\" -- \"$current\")\n"
    "}\n"
    "complete -o default -F _hartcheck hartcheck\n";

static void add_choices(text_t *text, const char *command, const char *dashes, const char *previous,
                        const char *values) {
    if (values && cli_is_choice(values)) {
        text_add_format(text, "    '%s %s%s') words='%s' ;;\n", command, dashes, previous, values);
    }
}

static void add_command(text_t *text, const cli_command_t *command) {
    const cli_option_t *option = NULL;
    text_add_format(text, "    '%s -') words='--help", command->name);
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        text_add_format(text, " --%s", option->name);
    }
    text_add(text, "' ;;\n");
    add_choices(text, command->name, "", command->name, command->operands);
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        add_choices(text, command->name, "--", option->name, option->value);
    }
}

void cli_help_completion(text_t *text) {
    text_add(text, head);
    text_add(text, "    first) words='--help --version");
    for (size_t i = 0; cli_commands[i]; i++) {
        text_add_format(text, " %s", cli_commands[i]->name);
    }
    text_add(text, "' ;;\n");
    for (size_t i = 0; cli_commands[i]; i++) {
        add_command(text, cli_commands[i]);
    }
    text_add(text, tail);
}
