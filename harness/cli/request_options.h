/* The request that the command line of `send` describes. */
#ifndef CLI_REQUEST_OPTIONS_H
#define CLI_REQUEST_OPTIONS_H

#include "cli.h"
#include "hartcheck/catalogue.h"
#include "master/master.h"

/* `request` points into it. */
typedef struct {
    master_request_t request;
    uint8_t bytes[4 * MASTER_MAX_REQUEST];
    size_t used;
} cli_request_t;

/* Reads all but the named fields, whose layout depends on the device. */
bool cli_request_read(cli_request_t *request, const cli_args_t *args, problem_t *problem);
/* `revision` is 0 if it is not known. */
bool cli_request_encode(cli_request_t *request, const cli_args_t *args,
                        const hart_extension_t *extension, unsigned revision, problem_t *problem);

#endif
