#include "frontend.h"

#include "support/clock.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#define MAX_SECONDS 1e9

typedef struct {
    const cli_option_t *option; /* NULL for an operand */
    const char *value;
} argument_t;

struct cli_args {
    size_t count;
    argument_t arguments[];
};

const cli_option_t *cli_option_at(const cli_command_t *command, size_t index) {
    for (size_t list = 0; list < COUNT_OF(command->options); list++) {
        for (const cli_option_t *option = command->options[list]; option && option->name;
             option++) {
            if (index-- == 0) {
                return option;
            }
        }
    }
    return NULL;
}

static const cli_option_t *find_option(const cli_command_t *command, const char *word) {
    size_t length = strcspn(word + 2, "=");
    const cli_option_t *option = NULL;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        bool is_long = word[1] == '-' && strlen(option->name) == length &&
                       strncmp(word + 2, option->name, length) == 0;
        if (is_long || (word[1] == option->letter && word[2] == '\0')) {
            break;
        }
    }
    return option;
}

bool cli_is_choice(const char *values) {
    return strchr(values, '|') && !strpbrk(values, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

static bool accepts(const cli_option_t *option, const char *value) {
    const char *choice = option->value;
    if (!cli_is_choice(choice)) {
        return true;
    }
    for (size_t length = 0; *choice; choice += length + (choice[length] == '|')) {
        length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0) {
            return true;
        }
    }
    return false;
}

/* Takes the option at `*next`, and its value. */
static bool parse_option(const cli_command_t *command, char ***next, argument_t *argument,
                         problem_t *problem) {
    const char *word = *(*next)++;
    const cli_option_t *option = find_option(command, word);
    if (!option) {
        return problem_set(problem, "%s has no option %s", command->name, word);
    }
    const char *attached = strchr(word, '=');
    *argument = (argument_t){option, ""};
    if (!option->value) {
        return !attached || problem_set(problem, "--%s takes no value", option->name);
    }
    if (!attached && (!**next || strncmp(**next, "--", 2) == 0)) {
        return problem_set(problem, "--%s needs a value: %s", option->name, option->value);
    }
    argument->value = attached ? attached + 1 : *(*next)++;
    return accepts(option, argument->value) ||
           problem_set(problem, "--%s takes %s, not '%s'", option->name, option->value,
                       argument->value);
}

static bool check_operands(const cli_command_t *command, const cli_args_t *args,
                           problem_t *problem) {
    if (command->min_operands > 0 && !cli_operand(args, command->min_operands - 1)) {
        return problem_set(problem, "%s needs %s", command->name, command->operands);
    }
    const char *surplus = cli_operand(args, command->max_operands);
    return !surplus || problem_set(problem, "%s did not expect '%s'", command->name, surplus);
}

cli_args_t *cli_args_parse(const cli_command_t *command, int count, char **words,
                           problem_t *problem) {
    cli_args_t *args = calloc(1, sizeof *args + (size_t)count * sizeof args->arguments[0]);
    if (!args) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    bool ok = true;
    bool options_ended = false;
    while (ok && *words) {
        if (options_ended || (*words)[0] != '-' || (*words)[1] == '\0') {
            args->arguments[args->count++].value = *words++;
        } else if (strcmp(*words, "--") == 0) {
            options_ended = true;
            words++;
        } else {
            ok = parse_option(command, &words, &args->arguments[args->count++], problem);
        }
    }
    if (ok && check_operands(command, args, problem)) {
        return args;
    }
    problem_set(problem, "%s (see 'hartcheck %s --help')", problem->message, command->name);
    free(args);
    return NULL;
}

void cli_args_free(cli_args_t *args) {
    free(args);
}

const char *cli_value_at(const cli_args_t *args, const char *option, size_t index) {
    for (size_t i = 0; i < args->count; i++) {
        const cli_option_t *given = args->arguments[i].option;
        bool matches = option && given ? strcmp(given->name, option) == 0 : !option && !given;
        if (matches && index-- == 0) {
            return args->arguments[i].value;
        }
    }
    return NULL;
}

const char *cli_operand(const cli_args_t *args, size_t index) {
    return cli_value_at(args, NULL, index);
}

const char *cli_value(const cli_args_t *args, const char *option) {
    for (size_t i = args->count; i-- > 0;) {
        const cli_option_t *given = args->arguments[i].option;
        if (given && strcmp(given->name, option) == 0) {
            return args->arguments[i].value;
        }
    }
    return NULL;
}

bool cli_flag(const cli_args_t *args, const char *option) {
    return cli_value(args, option) != NULL;
}

bool cli_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value) {
    bool is_hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    char *end = NULL;
    errno = 0;
    long long number = strtoll(text, &end, is_hex ? 16 : 10);
    if (errno != 0 || end == text || *end != '\0' || number < min || number > max) {
        return false;
    }
    *value = number;
    return true;
}

bool cli_integer(const cli_args_t *args, const char *option, int64_t min, int64_t max,
                 int64_t *value, problem_t *problem) {
    const char *text = cli_value(args, option);
    return !text || cli_parse_integer(text, min, max, value) ||
           problem_set(problem,
                       "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                       option, min, max, text);
}

bool cli_seconds(const cli_args_t *args, const char *option, int64_t *value_ns,
                 problem_t *problem) {
    const char *text = cli_value(args, option);
    if (!text) {
        return true;
    }
    char *end = NULL;
    double seconds = strtod(text, &end);
    if (end == text || *end != '\0' || !(seconds >= 0 && seconds <= MAX_SECONDS)) {
        return problem_set(problem, "--%s takes seconds, such as 2 or 0.5, not '%s'", option, text);
    }
    *value_ns = (int64_t)(seconds * (double)NS_PER_SECOND);
    return true;
}
