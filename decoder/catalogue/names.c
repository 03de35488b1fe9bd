/* Words for the catalogue's enumerations. */
#include "hartcheck/catalogue.h"

const char *hart_number_class_name(hart_number_class_t number_class) {
    static const char *const names[] = {
        [HART_NUMBER_UNIVERSAL] = "universal",
        [HART_NUMBER_EXPANSION] = "expansion",
        [HART_NUMBER_COMMON_PRACTICE] = "common practice",
        [HART_NUMBER_NON_PUBLIC] = "non-public",
        [HART_NUMBER_DEVICE_SPECIFIC] = "device-specific",
        [HART_NUMBER_WIRELESS] = "wireless",
        [HART_NUMBER_DEVICE_FAMILY] = "device family",
        [HART_NUMBER_DISCRETE] = "discrete",
        [HART_NUMBER_RESERVED] = "reserved",
    };
    return names[number_class];
}

const char *hart_effect_name(hart_effect_t effect) {
    static const char *const names[] = {"read", "write", "disrupt", "calibrate"};
    return names[effect];
}

const char *hart_code_class_name(hart_code_class_t code_class) {
    static const char *const names[] = {"success", "warning", "error"};
    return names[code_class];
}

const char *hart_type_name(hart_type_t type) {
    static const char *const names[] = {
        [HART_TYPE_UNSIGNED] = "unsigned",   [HART_TYPE_SIGNED] = "signed",
        [HART_TYPE_ENUM] = "enum",           [HART_TYPE_BITS] = "bits",
        [HART_TYPE_FLOAT] = "float",         [HART_TYPE_DOUBLE] = "double",
        [HART_TYPE_PACKED] = "packed",       [HART_TYPE_LATIN1] = "latin1",
        [HART_TYPE_DATE] = "date",           [HART_TYPE_DURATION] = "duration",
        [HART_TYPE_TIME_OF_DAY] = "time",    [HART_TYPE_BYTES] = "bytes",
        [HART_TYPE_UNIX_TIME] = "unix time", [HART_TYPE_IP_ADDRESS] = "ip address",
    };
    return names[type];
}

const char *hart_source_name(hart_source_t source) {
    static const char *const names[] = {
        [HART_SOURCE_SPECIFICATION] = "specification",
        [HART_SOURCE_IMPLEMENTATIONS] = "implementations",
        [HART_SOURCE_ONE_IMPLEMENTATION] = "one implementation",
        [HART_SOURCE_PROFILE] = "profile",
        [HART_SOURCE_NAME_ONLY] = "name only",
    };
    return names[source];
}
