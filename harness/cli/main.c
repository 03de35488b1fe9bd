#include "frontend.h"
#include "registry.h"

#define DECLARE(name) extern const cli_command_t cli_##name##_command;
#define ADDRESS(name) &cli_##name##_command,
CLI_COMMANDS(DECLARE)
const cli_command_t *const cli_commands[] = {CLI_COMMANDS(ADDRESS) NULL};

static const cli_command_t *find_command(const char *name) {
    size_t i = 0;
    while (cli_commands[i] && strcmp(cli_commands[i]->name, name) != 0) {
        i++;
    }
    return cli_commands[i];
}

static bool asks_for_help(char **words) {
    for (; *words && strcmp(*words, "--") != 0; words++) {
        if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            return true;
        }
    }
    return false;
}

static int run_command(const cli_command_t *command, int count, char **words) {
    problem_t problem;
    cli_args_t *args = cli_args_parse(command, count, words, &problem);
    int exit_code = args ? command->run(args) : cli_fail(&problem);
    cli_args_free(args);
    return exit_code;
}

/* Help and the version go into `text`. */
static int dispatch(int count, char **words, text_t *text) {
    if (count < 1) {
        cli_warn("no command given (see 'hartcheck --help')");
        return CLI_EXIT_USAGE;
    }
    bool is_help = strcmp(words[0], "help") == 0;
    const char *name = is_help && count > 1 ? words[1] : words[0];
    const cli_command_t *command = find_command(name);
    if (command && !is_help && !asks_for_help(words)) {
        return run_command(command, count - 1, words + 1);
    }
    if (command) {
        cli_help_command(text, command);
    } else if (strcmp(name, "--version") == 0) {
        text_add(text, "hartcheck " HARTCHECK_VERSION "\n");
    } else if (is_help && strcmp(name, "--manual") == 0) {
        cli_help_manual(text);
    } else if (is_help && strcmp(name, "--bash-completion") == 0) {
        cli_help_completion(text);
    } else if (strcmp(name, "help") == 0 || (name[0] == '-' && asks_for_help(words))) {
        cli_help_overview(text);
    } else {
        cli_warn("there is no command '%s' (see 'hartcheck --help')", name);
        return CLI_EXIT_USAGE;
    }
    return CLI_EXIT_OK;
}

int main(int argc, char **argv) {
    /* A closed pipe or a file size limit must not kill a run that has a device to put back. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    text_t text = {0};
    int exit_code = dispatch(argc - 1, argv + 1, &text);
    cli_print(&text);
    text_free(&text);
    return cli_finish_output(exit_code);
}
