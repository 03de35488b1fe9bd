#include "codec/fields.h"

static uint8_t classification_of(const field_reader_t *reader, uint8_t variable) {
    return hart_device_classification(reader->extension, reader->device, variable);
}

static void read_variable(field_reader_t *reader, hart_value_t *value) {
    uint8_t code = (uint8_t)value->number;
    if (!value->name && reader->extension) {
        value->name = hart_table_name(&reader->extension->variables, code);
    }
    if (!reader->classification_is_stated) {
        reader->classification = classification_of(reader, code);
    }
}

static void read_units(field_reader_t *reader, hart_value_t *value) {
    uint8_t code = (uint8_t)value->number;
    uint8_t variable = value->field->variable;
    uint8_t classification =
        variable ? classification_of(reader, variable) : reader->classification;
    reader->units = hart_units_symbol(code, classification);
    value->name = reader->units ? reader->units : hart_units_name(code, classification);
}

static void apply_role(field_reader_t *reader, hart_value_t *value) {
    const hart_field_t *field = value->field;
    switch (field->role) {
    case HART_ROLE_NONE:
        break;
    case HART_ROLE_VARIABLE:
        read_variable(reader, value);
        break;
    case HART_ROLE_CLASSIFICATION:
        if (value->number != 0) {
            reader->classification = (uint8_t)value->number;
        }
        break;
    case HART_ROLE_UNITS:
        read_units(reader, value);
        break;
    case HART_ROLE_QUANTITY:
        value->units = reader->units;
        break;
    case HART_ROLE_LINKED_QUANTITY:
        value->units = hart_units_symbol(hart_get_u8(reader->data, field->units_offset),
                                         reader->classification);
        break;
    case HART_ROLE_LOOP_CURRENT:
        if (reader->device && reader->device->signaling == HART_SIGNALING_VOLTAGE) {
            value->units = "V";
        }
        break;
    }
}

static void read_number(hart_value_t *value) {
    const hart_field_t *field = value->field;
    hart_bytes_t bytes = value->bytes;
    switch (field->type) {
    case HART_TYPE_FLOAT:
        value->real = hart_get_float(bytes, 0);
        break;
    case HART_TYPE_DOUBLE:
        value->real = hart_get_double(bytes, 0);
        break;
    case HART_TYPE_SIGNED:
        value->integer = hart_get_int(bytes, 0, bytes.length);
        break;
    case HART_TYPE_PACKED:
    case HART_TYPE_LATIN1:
    case HART_TYPE_BYTES:
    case HART_TYPE_IP_ADDRESS:
        break;
    default:
        value->number = bytes.length == 1 ? bytes.data[0] : hart_get_uint(bytes, 0, bytes.length);
        if (field->mask) {
            value->number = (value->number & field->mask) >> field_shift(field);
        }
        if (field->table && field->type != HART_TYPE_BITS) {
            value->name = hart_table_name(field->table, (uint32_t)value->number);
        }
    }
}

/* The caller has made sure that the field is within the data. */
static inline void add_value(field_reader_t *reader, const hart_field_t *field, size_t offset,
                             size_t length, hart_value_t *value) {
    *value = (hart_value_t){
        .field = field,
        .bytes = {reader->data.data + offset, length},
        .offset = (uint16_t)offset,
        .units = field->units,
    };
    read_number(value);
    apply_role(reader, value);
}

/* The trailer, if the layout has one and the data reaches it. */
static const hart_field_t *find_trailer(const hart_layout_t *layout, size_t length,
                                        size_t *offset) {
    if (layout->step == 0 || length < layout->min_length) {
        return NULL;
    }
    const hart_field_t *last = &layout->fields[layout->field_count - 1];
    if (!(last->flags & HART_FIELD_TRAILER)) {
        return NULL;
    }
    size_t used = length < layout->max_length ? length : layout->max_length;
    *offset = used - (used - layout->min_length) % layout->step - last->length;
    return last;
}

void hart_read_fields(field_reader_t *reader, const hart_layout_t *layout,
                      hart_decoded_t *decoded) {
    size_t end =
        reader->data.length < layout->max_length ? reader->data.length : layout->max_length;
    const hart_field_t *trailer = find_trailer(layout, reader->data.length, &end);
    size_t used = 0;
    size_t count = 0;
    for (; count < layout->field_count; count++) {
        const hart_field_t *field = &layout->fields[count];
        size_t length = field->length;
        if (field->offset + length > end) {
            length =
                field->flags & HART_FIELD_FLEXIBLE && field->offset < end ? end - field->offset : 0;
        }
        if (length == 0) {
            break;
        }
        if (field->flags & HART_FIELD_CARRIED) {
            used = reader->data.length;
            break;
        }
        add_value(reader, field, field->offset, length, &decoded->values[count]);
        used = field->offset + length;
    }
    if (trailer) {
        add_value(reader, trailer, end, trailer->length, &decoded->values[count++]);
        used = end + trailer->length;
    }
    decoded->layout = layout;
    decoded->count = count;
    decoded->rest = hart_bytes_from(reader->data, used);
}
