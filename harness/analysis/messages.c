/* The form of one HART-IP message, and of a response beside its request. */
#include "state.h"

#define AUDIT_HEAD_LENGTH 22

const char *messages_name(const hartip_message_t *message) {
    const char *name = hartip_id_name(message->id);
    return name ? name : "Unknown";
}

const char *messages_find_flaw(const hartip_message_t *message, hart_frame_t *frame) {
    static const hart_frame_type_t frame_types[] = {HART_FRAME_REQUEST, HART_FRAME_RESPONSE,
                                                    HART_FRAME_BURST};
    bool is_refusal = message->type > HARTIP_PUBLISH || (message->type == HARTIP_RESPONSE &&
                                                         message->status != HARTIP_STATUS_SUCCESS &&
                                                         message->status != HARTIP_STATUS_ADJUSTED);
    frame->has_header = false;
    if (message->id == HARTIP_TOKEN_PASSING && message->type <= HARTIP_PUBLISH) {
        hartip_parse_frame(message, frame);
        if (!frame->has_header) {
            return is_refusal ? NULL : "no frame in its body";
        }
        if (frame->type != frame_types[message->type]) {
            return "a frame of the wrong type";
        }
        if (frame->bytes.data + frame->bytes.length != message->body.data + message->body.length) {
            return "more bytes after its frame";
        }
    }
    if (!hartip_is_plausible(message) || message->reserved != 0) {
        return is_refusal ? NULL : "an unknown version, type or id";
    }
    if (message->id == HARTIP_SESSION_INITIATE && message->body.length < 5 && !is_refusal) {
        return "too short a body";
    }
    if (message->id == HARTIP_AUDIT_LOG && message->type == HARTIP_RESPONSE && !is_refusal &&
        message->body.length != AUDIT_HEAD_LENGTH + (size_t)hart_get_u8(message->body, 1) *
                                                        hart_get_u16(message->body, 20)) {
        return "a length that does not suit its count of records";
    }
    bool is_bare = message->id == HARTIP_SESSION_CLOSE || message->id == HARTIP_KEEP_ALIVE;
    return is_bare && message->body.length > 0 && !is_refusal ? "a body" : NULL;
}

void messages_report_flaw(analysis_t *analysis, const hartip_message_t *message, const char *flaw) {
    if (flaw) {
        bool is_of_client = message->type == HARTIP_REQUEST && !analysis->traffic->from_server;
        findings_add(analysis, is_of_client ? RULE_HOST_MALFORMED : RULE_IP_MALFORMED, NO_COMMAND,
                     "A %s message has %s", messages_name(message), flaw);
    }
}

void messages_check_header(analysis_t *analysis, const hartip_message_t *request,
                           const hartip_message_t *response) {
    if (response->id != request->id) {
        findings_add(analysis, RULE_IP_HEADER, NO_COMMAND,
                     "A message with id %d was answered with id %d", request->id, response->id);
    } else if (response->version != request->version && response->status == HARTIP_STATUS_SUCCESS &&
               hartip_is_plausible(request)) {
        findings_add(analysis, RULE_IP_HEADER, NO_COMMAND,
                     "A message of version %d was answered in version %d", request->version,
                     response->version);
    } else if (!hartip_id_name(request->id) && response->status == HARTIP_STATUS_SUCCESS) {
        findings_add(analysis, RULE_IP_HEADER, NO_COMMAND,
                     "A message with the unknown id %d was answered with success", request->id);
    } else if (request->id == HARTIP_SESSION_INITIATE && response->body.length > 0 &&
               response->status == HARTIP_STATUS_SUCCESS &&
               hart_get_u8(request->body, 0) != hart_get_u8(response->body, 0)) {
        findings_add(analysis, RULE_IP_HEADER, NO_COMMAND,
                     "A session for host type %d was opened for host type %d",
                     hart_get_u8(request->body, 0), hart_get_u8(response->body, 0));
    }
}
