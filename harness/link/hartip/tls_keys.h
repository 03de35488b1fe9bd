#ifndef LINK_HARTIP_TLS_KEYS_H
#define LINK_HARTIP_TLS_KEYS_H

#include "link/tls.h"

#define TLS_MAX_KEYS 16
#define TLS_MAX_IDENTITY 128
#define TLS_MAX_KEY 128

typedef struct {
    char identity[TLS_MAX_IDENTITY + 1];
    uint8_t secret[TLS_MAX_KEY];
    size_t secret_length;
} tls_key_t;

struct tls_keys {
    tls_key_t items[TLS_MAX_KEYS];
    size_t count; /* at least 1 */
};

#endif
