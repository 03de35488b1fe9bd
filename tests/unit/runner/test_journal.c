#include "journal.h"
#include "unit.h"

static journal_t *begin(void) {
    static const script_test_t test = {.id = "id", .title = "title", .spec = "spec", .suite = "s"};
    journal_t *journal = journal_new(NULL, NULL);
    REQUIRE(journal != NULL);
    journal_begin(journal, &test);
    return journal;
}

static void add_exchanges(journal_t *journal, const char *request_hex, size_t count) {
    master_reply_t reply = {.sent = unit_hex(request_hex)};
    for (size_t i = 0; i < count; i++) {
        journal_add_reply(journal, &reply);
    }
}

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

TEST(a_long_test_keeps_its_first_exchanges_and_those_that_are_cited) {
    journal_t *journal = begin();
    add_exchanges(journal, "02 80 00 00 82", 10000);
    add_exchanges(journal, "02 81 00 00 83", 1);
    add_exchanges(journal, "02 80 00 00 82", 10);
    journal_add_finding(journal, &(script_finding_t){true, "recent", .exchange = 10001});
    journal_add_finding(journal, &(script_finding_t){true, "long gone", .exchange = 5000});
    json_t *test = journal_conclude(journal, SCRIPT_DONE, "", false);

    const json_t *exchanges = json_object_get(test, "exchanges");
    const json_t *findings = json_object_get(test, "findings");
    CHECK_INT(json_array_size(exchanges), JOURNAL_FIRST_EXCHANGES + 1);
    json_int_t cited = json_integer_value(json_object_get(json_array_get(findings, 0), "exchange"));
    const json_t *exchange = json_array_get(exchanges, (size_t)cited);
    CHECK_TEXT(text_of(json_object_get(exchange, "request"), "bytes"), "0281000083");
    CU_ASSERT(json_is_null(json_object_get(exchange, "response")));
    CU_ASSERT_PTR_NULL(json_object_get(json_array_get(findings, 1), "exchange"));
    json_decref(test);
    journal_free(journal);
}

TEST(a_flood_of_warnings_does_not_hide_a_failure) {
    journal_t *journal = begin();
    for (int i = 0; i < 4 * JOURNAL_MAX_FINDINGS; i++) {
        problem_t text;
        problem_set(&text, "warning %d", i / 2);
        journal_add_finding(journal, &(script_finding_t){.message = text.message});
    }
    journal_add_finding(journal, &(script_finding_t){.fails = true, .message = "the failure"});
    json_t *test = journal_conclude(journal, SCRIPT_SKIPPED, "too late", false);
    CHECK_TEXT(text_of(test, "verdict"), "fail");
    CHECK_TEXT(text_of(test, "reason"), "the failure");
    CHECK_INT(json_array_size(json_object_get(test, "findings")), JOURNAL_MAX_FINDINGS + 1);
    json_decref(test);
    journal_free(journal);
}
