#include "cli.h"

#include "link/port.h"

typedef struct {
    text_t text;
    size_t count;
} listing_t;

static void add_json_member(text_t *text, const char *key, const char *value) {
    if (value[0] != '\0') {
        text_add_format(text, ",\"%s\":", key);
        text_add_json_string(text, value, strlen(value));
    }
}

static void add_json(void *context, const port_info_t *port) {
    listing_t *listing = context;
    text_t *text = &listing->text;
    text_add(text, "{\"port\":");
    text_add_json_string(text, port->path, strlen(port->path));
    add_json_member(text, "transport", port->transport);
    add_json_member(text, "description", port->description);
    add_json_member(text, "manufacturer", port->manufacturer);
    add_json_member(text, "product", port->product);
    add_json_member(text, "serial_number", port->serial_number);
    if (port->usb_vendor >= 0) {
        text_add_format(text, ",\"usb_id\":\"%04x:%04x\"", port->usb_vendor, port->usb_product);
    }
    text_add(text, "}\n");
    listing->count++;
}

static void add_row(void *context, const port_info_t *port) {
    listing_t *listing = context;
    text_t *text = &listing->text;
    if (listing->count++ == 0) {
        text_add_format(text, "%-16s %-10s %-10s %s\n", "PORT", "TRANSPORT", "USB ID",
                        "DESCRIPTION");
    }
    text_add_format(text, "%-16s %-10s ", port->path, port->transport);
    if (port->usb_vendor >= 0) {
        text_add_format(text, "%04x:%04x  ", port->usb_vendor, port->usb_product);
    } else {
        text_add_format(text, "%-10s ", "-");
    }
    text_add_for_terminal(text, port->description, strlen(port->description));
    text_add_char(text, '\n');
}

cli_list_t cli_list_ports;

int cli_list_ports(const cli_args_t *args, bool jsonl) {
    (void)args;
    listing_t listing = {0};
    problem_t problem;
    if (!port_list(jsonl ? add_json : add_row, &listing, &problem)) {
        return cli_fail(&problem);
    }
    cli_print(&listing.text);
    text_free(&listing.text);
    if (listing.count == 0) {
        cli_warn("no serial ports are attached");
    }
    return CLI_EXIT_OK;
}
