/* Finding commands, and what a command's number says about it. */
#include "catalogue/entry.h"

#include <stdlib.h>

static const command_group_t *const groups[] = {
    &hart_group_0_to_22,   &hart_group_33_to_59,   &hart_group_60_to_83,
    &hart_group_84_to_102, &hart_group_103_to_119, &hart_group_512_to_553,
};

static const hart_command_t *find_standard(size_t number) {
    for (size_t i = 0; i < LENGTH_OF(groups); i++) {
        size_t index = number - groups[i]->first;
        if (index < groups[i]->count) {
            return groups[i]->commands[index].name ? &groups[i]->commands[index] : NULL;
        }
    }
    return NULL;
}

static int compare_number(const void *number, const void *command) {
    return *(const uint16_t *)number - ((const hart_command_t *)command)->number;
}

const hart_command_t *hart_command_find(const hart_extension_t *extension, uint16_t number) {
    const hart_command_t *command = find_standard(number);
    if (command || !extension || extension->command_count == 0) {
        return command;
    }
    return bsearch(&number, extension->commands, extension->command_count, sizeof *command,
                   compare_number);
}

const hart_command_t *hart_command_next(const hart_extension_t *extension,
                                        const hart_command_t *previous) {
    for (unsigned number = previous ? previous->number + 1U : 0; number <= UINT16_MAX; number++) {
        const hart_command_t *command = hart_command_find(extension, (uint16_t)number);
        if (command) {
            return command;
        }
    }
    return NULL;
}

/* HCF_SPEC-99 7.1, and the partitions that HART 7 made from its reserved numbers. */
static const struct {
    uint16_t last;
    hart_number_class_t number_class;
    bool since_7;
} partitions[] = {
    {30, HART_NUMBER_UNIVERSAL, false},        {31, HART_NUMBER_EXPANSION, false},
    {121, HART_NUMBER_COMMON_PRACTICE, false}, {126, HART_NUMBER_NON_PUBLIC, false},
    {127, HART_NUMBER_RESERVED, false},        {253, HART_NUMBER_DEVICE_SPECIFIC, false},
    {511, HART_NUMBER_RESERVED, false},        {767, HART_NUMBER_COMMON_PRACTICE, true},
    {1023, HART_NUMBER_WIRELESS, true},        {33791, HART_NUMBER_DEVICE_FAMILY, false},
    {64383, HART_NUMBER_RESERVED, false},      {64397, HART_NUMBER_DISCRETE, true},
    {64447, HART_NUMBER_RESERVED, false},      {64459, HART_NUMBER_DISCRETE, true},
    {64511, HART_NUMBER_RESERVED, false},      {64765, HART_NUMBER_DEVICE_SPECIFIC, true},
    {64767, HART_NUMBER_RESERVED, false},      {65021, HART_NUMBER_DEVICE_SPECIFIC, true},
    {65535, HART_NUMBER_RESERVED, false},
};

hart_number_class_t hart_number_class(uint16_t number, unsigned revision) {
    bool before_7 = revision != 0 && revision < 7;
    if (number == 4 || number == 5) {
        return HART_NUMBER_RESERVED;
    }
    if ((number == 38 || number == 48) && !before_7) {
        return HART_NUMBER_UNIVERSAL;
    }
    size_t i = 0;
    while (number > partitions[i].last) {
        i++;
    }
    return partitions[i].since_7 && before_7 ? HART_NUMBER_RESERVED : partitions[i].number_class;
}
