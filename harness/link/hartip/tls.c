#include "tls_keys.h"

#include <limits.h>
#include <openssl/err.h>
#include <openssl/rand.h>
#include <openssl/ssl.h>
#include <stdlib.h>

/* The pre-shared-key suites of HART-IP version 2. */
#define CIPHER_SUITES "PSK-AES128-GCM-SHA256:PSK-AES128-CBC-SHA256:PSK-AES128-CCM"
#define DATAGRAM_SIZE 1400
#define COOKIE_LENGTH 16

struct tls {
    tls_options_t options;
    SSL_CTX *context;
    SSL *ssl;
    BIO_METHOD *sending_method;
    bool has_failed;
    uint8_t cookie[COOKIE_LENGTH];
};

static unsigned copy_secret(const tls_key_t *key, unsigned char *secret, unsigned capacity) {
    if (key->secret_length > capacity) {
        return 0;
    }
    memcpy(secret, key->secret, key->secret_length);
    return (unsigned)key->secret_length;
}

static unsigned give_client_key(SSL *ssl, const char *hint, char *identity, unsigned max_identity,
                                unsigned char *secret, unsigned max_secret) {
    (void)hint;
    const tls_t *tls = SSL_get_app_data(ssl);
    const tls_key_t *key = &tls->options.keys->items[0];
    snprintf(identity, max_identity, "%s", key->identity);
    return copy_secret(key, secret, max_secret);
}

static unsigned give_server_key(SSL *ssl, const char *identity, unsigned char *secret,
                                unsigned max_secret) {
    const tls_t *tls = SSL_get_app_data(ssl);
    const tls_keys_t *keys = tls->options.keys;
    for (size_t i = 0; identity != NULL && i < keys->count; i++) {
        if (strcmp(keys->items[i].identity, identity) == 0) {
            return copy_secret(&keys->items[i], secret, max_secret);
        }
    }
    return 0;
}

static int give_cookie(SSL *ssl, unsigned char *cookie, unsigned *length) {
    const tls_t *tls = SSL_get_app_data(ssl);
    memcpy(cookie, tls->cookie, COOKIE_LENGTH);
    *length = COOKIE_LENGTH;
    return 1;
}

static int check_cookie(SSL *ssl, const unsigned char *cookie, unsigned length) {
    const tls_t *tls = SSL_get_app_data(ssl);
    return length == COOKIE_LENGTH && CRYPTO_memcmp(cookie, tls->cookie, COOKIE_LENGTH) == 0;
}

static int send_bytes(BIO *bio, const char *bytes, int length) {
    const tls_t *tls = BIO_get_data(bio);
    hart_bytes_t sent = {(const uint8_t *)bytes, (size_t)length};
    return tls->options.send(tls->options.context, sent) ? length : -1;
}

static long control_sending(BIO *bio, int command, long number, void *pointer) {
    (void)bio;
    (void)number;
    (void)pointer;
    return command == BIO_CTRL_FLUSH;
}

static bool make_context(tls_t *tls) {
    bool datagram = tls->options.datagram;
    int version = datagram ? DTLS1_2_VERSION : TLS1_2_VERSION;
    SSL_CTX *context = tls->context = SSL_CTX_new(datagram ? DTLS_method() : TLS_method());
    if (context == NULL) {
        return false;
    }
    SSL_CTX_set_options(context, SSL_OP_NO_QUERY_MTU | SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
    SSL_CTX_set_psk_client_callback(context, give_client_key);
    SSL_CTX_set_psk_server_callback(context, give_server_key);
    if (datagram && tls->options.server) {
        SSL_CTX_set_options(context, SSL_OP_COOKIE_EXCHANGE);
        SSL_CTX_set_cookie_generate_cb(context, give_cookie);
        SSL_CTX_set_cookie_verify_cb(context, check_cookie);
    }
    if (!tls->options.server) {
        /* TLS 1.3 lets a server show a certificate in place of the key. None is trusted. */
        SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    }
    return SSL_CTX_set_min_proto_version(context, version) == 1 &&
           SSL_CTX_set_cipher_list(context, CIPHER_SUITES) == 1 &&
           SSL_CTX_set_ciphersuites(context, "TLS_AES_128_GCM_SHA256") == 1 &&
           RAND_bytes(tls->cookie, COOKIE_LENGTH) == 1;
}

static bool make_connection(tls_t *tls) {
    tls->ssl = SSL_new(tls->context);
    tls->sending_method = BIO_meth_new(BIO_TYPE_SOURCE_SINK, "HART-IP");
    if (tls->ssl == NULL || tls->sending_method == NULL) {
        return false;
    }
    BIO_meth_set_write(tls->sending_method, send_bytes);
    BIO_meth_set_ctrl(tls->sending_method, control_sending);
    BIO *incoming = BIO_new(BIO_s_mem());
    BIO *outgoing = BIO_new(tls->sending_method);
    SSL_set_bio(tls->ssl, incoming, outgoing);
    if (incoming == NULL || outgoing == NULL) {
        return false;
    }
    BIO_set_data(outgoing, tls);
    BIO_set_init(outgoing, 1);
    SSL_set_app_data(tls->ssl, tls);
    if (tls->options.datagram) {
        SSL_set_mtu(tls->ssl, DATAGRAM_SIZE);
    }
    if (tls->options.server) {
        SSL_set_accept_state(tls->ssl);
    } else {
        SSL_set_connect_state(tls->ssl);
    }
    return true;
}

static bool fail(tls_t *tls, const char *doing, problem_t *problem) {
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    tls->has_failed = true;
    return problem_set_device(problem, "%s %s failed: %s", tls->options.datagram ? "DTLS" : "TLS",
                              doing, reason != NULL ? reason : "the connection broke");
}

tls_t *tls_new(const tls_options_t *options, problem_t *problem) {
    tls_t *tls = calloc(1, sizeof *tls);
    if (tls == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    tls->options = *options;
    if (!make_context(tls) || !make_connection(tls)) {
        fail(tls, "set-up", problem);
        tls_free(tls);
        return NULL;
    }
    return tls;
}

void tls_free(tls_t *tls) {
    if (tls == NULL) {
        return;
    }
    if (tls_is_established(tls)) {
        SSL_shutdown(tls->ssl);
    }
    SSL_free(tls->ssl);
    SSL_CTX_free(tls->context);
    BIO_meth_free(tls->sending_method);
    ERR_clear_error();
    free(tls);
}

bool tls_is_established(const tls_t *tls) {
    return !tls->has_failed && SSL_is_init_finished(tls->ssl);
}

void tls_feed(tls_t *tls, hart_bytes_t bytes) {
    if (bytes.length > 0 && bytes.length <= INT_MAX) {
        BIO_write(SSL_get_rbio(tls->ssl), bytes.data, (int)bytes.length);
    }
}

tls_result_t tls_read(tls_t *tls, hart_writer_t *clear, problem_t *problem) {
    bool was_established = tls_is_established(tls);
    size_t length = 0;
    ERR_clear_error();
    int result = SSL_read_ex(tls->ssl, clear->data + clear->length, clear->capacity - clear->length,
                             &length);
    switch (SSL_get_error(tls->ssl, result)) {
    case SSL_ERROR_NONE:
        clear->length += length;
        return TLS_DATA;
    case SSL_ERROR_WANT_READ:
        return TLS_WAITING;
    case SSL_ERROR_ZERO_RETURN:
        return TLS_CLOSED;
    default:
        fail(tls, was_established ? "reading" : "handshake", problem);
        return TLS_FAILED;
    }
}

bool tls_write(tls_t *tls, hart_bytes_t clear, problem_t *problem) {
    size_t written = 0;
    ERR_clear_error();
    return SSL_write_ex(tls->ssl, clear.data, clear.length, &written) == 1 ||
           fail(tls, "writing", problem);
}

void tls_retransmit(tls_t *tls) {
    if (tls->options.datagram && !tls->has_failed) {
        DTLSv1_handle_timeout(tls->ssl);
    }
}

bool tls_shake_hands(tls_t *tls, problem_t *problem) {
    ERR_clear_error();
    int error = SSL_get_error(tls->ssl, SSL_do_handshake(tls->ssl));
    return error == SSL_ERROR_NONE || error == SSL_ERROR_WANT_READ ||
           fail(tls, "handshake", problem);
}
