/* The manual page, in roff. */
#include "frontend.h"

static const char before_commands[] =
    ".TH HARTCHECK 1 \"\" \"hartcheck " HARTCHECK_VERSION "\"\n"
    ".nh\n.ad l\n"
    ".SH NAME\nhartcheck \\- " CLI_ABOUT "\n"
    ".SH SYNOPSIS\n.B hartcheck\n.I COMMAND\n[\\fIARGUMENTS\\fR] [\\fIOPTIONS\\fR]\n"
    ".SH DESCRIPTION\n"
    "hartcheck tests a HART device against the specifications, decodes and judges captured\n"
    "traffic, and emulates devices.\n"
    "It prepares a device for registration; it is not FieldComm Group's official test.\n"
    ".PP\nA \\fITARGET\\fR is\n"
    "\\fBemu:\\fIPROFILE\\fR[\\fB,fault=\\fINAME\\fR]..., \\fBserial:\\fIPORT\\fR,\n"
    "\\fBudp://\\fIHOST\\fR[\\fB:\\fIPORT\\fR] or \\fBtcp://\\fIHOST\\fR[\\fB:\\fIPORT\\fR].\n"
    "Nothing that could change a real device is sent unless \\fB\\-\\-allow\\fR says so.\n"
    ".SH COMMANDS\n";

static const char after_commands[] =
    ".SH EXIT STATUS\n"
    ".IP 0\nDone, and nothing failed.\n"
    ".IP 1\nA test failed, analyze found an error, or compare found a break.\n"
    ".IP 2\nBad usage, a file that cannot be read or written, or a broken script.\n"
    ".IP 3\nThe device could not be reached, was lost, or could not be restored.\n"
    ".SH ENVIRONMENT\n"
    ".IP NO_COLOR\nSwitches colour off.\n"
    ".IP HARTCHECK_DATA\nThe folder of suites and profiles, if it is not the installed one.\n"
    ".SH SEE ALSO\nThe guides and the reference, in share/doc/hartcheck.\n";

/* Adds the text as lines of its own, none of which can be taken for a request. */
static void add_lines(text_t *text, const char *prose, const char *between_lines) {
    text_add(text, "\\&");
    for (; *prose; prose++) {
        if (*prose == '\n') {
            text_add_format(text, "\n%s\\&", between_lines);
        } else if (*prose == '\'') {
            text_add(text, "\\(aq");
        } else if (*prose == '\\') {
            text_add(text, "\\e");
        } else {
            text_add_format(text, *prose == '-' ? "\\%c" : "%c", *prose);
        }
    }
    text_add_char(text, '\n');
}

static void add_command(text_t *text, const cli_command_t *command) {
    text_t heading = {0};
    text_add_format(&heading, "hartcheck %s %s", command->name,
                    command->operands ? command->operands : "");
    text_add(text, ".SS\n");
    add_lines(text, text_string(&heading), "");
    add_lines(text, command->description, ".br\n");
    const cli_option_t *option = NULL;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        heading.length = 0;
        cli_help_option(&heading, option);
        text_add(text, ".TP\n.B\n");
        add_lines(text, text_string(&heading), "");
        add_lines(text, option->help, ".br\n");
    }
    text_add(text, ".PP\nExamples:\n.RS\n");
    add_lines(text, command->examples, ".br\n");
    text_add(text, ".RE\n");
    text_free(&heading);
}

void cli_help_manual(text_t *text) {
    text_add(text, before_commands);
    for (size_t i = 0; cli_commands[i]; i++) {
        add_command(text, cli_commands[i]);
    }
    text_add(text, after_commands);
}
