/* Frames on standard output, with the options that `decode`, `sniff` and `send` share. */
#ifndef CLI_FRAME_OUTPUT_H
#define CLI_FRAME_OUTPUT_H

#include "cli.h"
#include "reports/frames.h"

/* --format, --verbose and --show-secrets */
extern const cli_option_t cli_format_options[];
/* --command and --address */
extern const cli_option_t cli_filter_options[];

typedef struct {
    report_frames_t *frames;
    text_t pending;
    bool failed; /* standard output cannot be written: stop */
} cli_frame_output_t;

/* `filtered` says that the command has cli_filter_options. */
bool cli_frame_output_open(cli_frame_output_t *output, const cli_args_t *args,
                           const hart_extension_t *extension, bool filtered, problem_t *problem);
/* A hart_traffic_observer_t. Output is held until there is a block of it, or until a flush. */
void cli_frame_output_add(void *context, const hart_traffic_t *traffic);
void cli_frame_output_flush(void *context);
/* Flushes, and tells of damage and limits on standard error. */
void cli_frame_output_close(cli_frame_output_t *output);

#endif
