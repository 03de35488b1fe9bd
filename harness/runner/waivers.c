#include "runner/waivers.h"

#include "hartcheck/rules.h"
#include "lab_file.h"
#include "reports/report.h"
#include "sandbox/locate.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_MEMORY_BYTES ((size_t)16 << 20)
#define MAX_WAIVERS 10000
#define MAX_INSTRUCTIONS 10000000

typedef struct {
    const char *test; /* a glob */
    const char *rule; /* or NULL for any failure */
    int command;      /* or -1 */
    const char *reason;
    bool had_chance;
    bool used;
} waiver_t;

struct waivers {
    lua_State *lua; /* owns the strings */
    waiver_t *items;
    size_t count;
};

static bool is_rule(const char *id) {
    const hart_rule_t *rule = NULL;
    for (size_t i = 0; (rule = hart_rule_at(i)) != NULL; i++) {
        if (strcmp(rule->id, id) == 0) {
            return true;
        }
    }
    return false;
}

/* From the key and the value on top of the stack. */
static bool read_member(lua_State *lua, waiver_t *waiver) {
    const char *key = lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : "";
    if (strcmp(key, "command") == 0) {
        lua_Integer command = lua_isinteger(lua, -1) ? lua_tointeger(lua, -1) : -1;
        waiver->command = (uint16_t)command;
        return command == waiver->command;
    }
    const char **member = strcmp(key, "test") == 0     ? &waiver->test
                          : strcmp(key, "rule") == 0   ? &waiver->rule
                          : strcmp(key, "reason") == 0 ? &waiver->reason
                                                       : NULL;
    if (member == NULL || lua_type(lua, -1) != LUA_TSTRING) {
        return false;
    }
    *member = lua_tostring(lua, -1);
    return true;
}

/* Reads the table on top of the stack, and gives its mistake or NULL. */
static const char *read_waiver(lua_State *lua, waiver_t *waiver) {
    static const char shape[] =
        "a waiver is a table of the strings test, rule and reason, and the number command";
    *waiver = (waiver_t){.command = -1};
    if (!lua_istable(lua, -1)) {
        return shape;
    }
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        if (!read_member(lua, waiver)) {
            return shape;
        }
    }
    if (waiver->reason == NULL || waiver->reason[0] == '\0') {
        return "a waiver needs a reason";
    }
    if (waiver->rule == NULL && (waiver->test == NULL || waiver->command >= 0)) {
        return "a waiver needs a test or a rule, and a command goes with a rule";
    }
    if (waiver->rule != NULL && !is_rule(waiver->rule)) {
        return "there is no such rule; 'hartcheck list rules' shows them";
    }
    waiver->test = waiver->test != NULL ? waiver->test : "*";
    return NULL;
}

static size_t count_keys(lua_State *lua) {
    size_t count = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        count++;
    }
    return count;
}

static bool read_waivers(waivers_t *waivers, const char *path, const char *source,
                         problem_t *problem) {
    lua_State *lua = waivers->lua;
    size_t count = lua_rawlen(lua, -1);
    if (count_keys(lua) != count + 1) {
        return problem_set(problem, "%s: its table holds format, and then a list of waivers", path);
    }
    if (count > MAX_WAIVERS) {
        return problem_set(problem, "%s: it has more than %d waivers", path, MAX_WAIVERS);
    }
    waivers->items = calloc(count + 1, sizeof *waivers->items);
    if (waivers->items == NULL) {
        return problem_set(problem, "out of memory");
    }
    for (; waivers->count < count; lua_pop(lua, 1)) {
        lua_rawgeti(lua, -1, (lua_Integer)waivers->count + 1);
        const char *mistake = read_waiver(lua, &waivers->items[waivers->count++]);
        if (mistake != NULL) {
            char place[32];
            snprintf(place, sizeof place, "[%zu]", waivers->count);
            return problem_set(problem, "%s:%u: %s", path,
                               sandbox_locate(source, strlen(source), place), mistake);
        }
    }
    return true;
}

waivers_t *waivers_load(const char *path, problem_t *problem) {
    waivers_t *waivers = calloc(1, sizeof *waivers);
    if (waivers == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    waivers->lua = sandbox_open((sandbox_limits_t){MAX_MEMORY_BYTES, MAX_INSTRUCTIONS}, problem);
    char *source = waivers->lua != NULL ? lab_file_run(waivers->lua, path, problem) : NULL;
    if (source == NULL || !read_waivers(waivers, path, source, problem)) {
        waivers_free(waivers);
        waivers = NULL;
    }
    free(source);
    return waivers;
}

void waivers_free(waivers_t *waivers) {
    if (waivers != NULL) {
        sandbox_close(waivers->lua);
        free(waivers->items);
        free(waivers);
    }
}

static bool member_is(const json_t *object, const char *key, const char *text) {
    const char *member = json_string_value(json_object_get(object, key));
    return member != NULL && strcmp(member, text) == 0;
}

static bool names_test(const waiver_t *waiver, const json_t *test) {
    return fnmatch(waiver->test, json_string_value(json_object_get(test, "id")), 0) == 0;
}

static bool covers(const waiver_t *waiver, const json_t *test, const json_t *finding) {
    return names_test(waiver, test) &&
           (waiver->rule == NULL || member_is(finding, "rule", waiver->rule)) &&
           (waiver->command < 0 ||
            json_integer_value(json_object_get(finding, "command")) == waiver->command);
}

/* Gives the reason, or NULL if no waiver covers it. */
static const char *waive(waivers_t *waivers, const json_t *test, json_t *finding) {
    const char *reason = NULL;
    for (size_t i = waivers->count; i-- > 0;) {
        if (covers(&waivers->items[i], test, finding)) {
            waivers->items[i].used = true;
            reason = waivers->items[i].reason;
            json_object_set_new(finding, "waiver", report_string(reason));
        }
    }
    return reason;
}

void waivers_apply(waivers_t *waivers, json_t *test) {
    if (waivers == NULL || member_is(test, "verdict", "skip") ||
        member_is(test, "verdict", "error")) {
        return;
    }
    for (size_t i = 0; i < waivers->count; i++) {
        waivers->items[i].had_chance |= names_test(&waivers->items[i], test);
    }
    const json_t *findings = json_object_get(test, "findings");
    const json_t *first_unwaived = NULL;
    const char *first_reason = NULL;
    for (size_t i = json_array_size(findings); i-- > 0;) {
        json_t *finding = json_array_get(findings, i);
        if (member_is(finding, "severity", "fail")) {
            const char *reason = waive(waivers, test, finding);
            first_reason = reason != NULL ? reason : first_reason;
            first_unwaived = reason == NULL ? finding : first_unwaived;
        }
    }
    if (first_unwaived != NULL) {
        json_object_set(test, "reason", json_object_get(first_unwaived, "message"));
    } else if (first_reason != NULL) {
        json_object_set_new(test, "verdict", json_string("warn"));
        json_object_set_new(test, "waiver", report_string(first_reason));
    }
}

/* A test that was left out of the run might be the one that needs the waiver. */
static bool is_stale(const waiver_t *waiver, const plan_t *plan) {
    bool names_any = false;
    const script_test_t *test = NULL;
    for (size_t i = 0; (test = script_test_at(plan_script(plan), i)) != NULL; i++) {
        if (fnmatch(waiver->test, test->id, 0) == 0) {
            names_any = true;
            if (!plan_includes(plan, i) && !test->opt_in) {
                return false;
            }
        }
    }
    bool has_all_suites = plan_options(plan)->suite_count == 0;
    if (!names_any || waiver->test[0] == '*') {
        return has_all_suites && !waiver->used;
    }
    return waiver->had_chance && !waiver->used;
}

json_t *waivers_stale(const waivers_t *waivers, const plan_t *plan) {
    json_t *stale = json_array();
    for (size_t i = 0; waivers != NULL && i < waivers->count; i++) {
        const waiver_t *waiver = &waivers->items[i];
        if (is_stale(waiver, plan)) {
            json_array_append_new(
                stale, json_pack("{so so ss*}", "test", report_string(waiver->test), "reason",
                                 report_string(waiver->reason), "rule", waiver->rule));
        }
    }
    return stale;
}
