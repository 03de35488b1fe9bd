#include "support/files.h"
#include "unit.h"

#include <stdlib.h>
#include <unistd.h>

TEST(a_file_is_replaced_whole_and_read_without_its_mark) {
    char path[] = "/tmp/hartcheck-test-XXXXXX";
    close(mkstemp(path));
    problem_t problem;
    CU_ASSERT(file_check_writable(path, &problem));
    CU_ASSERT(file_write_atomic(path, "\xEF\xBB\xBFtext", 7, &problem));
    size_t length = 0;
    char *content = file_read(path, 100, &length, &problem);
    CHECK_TEXT(content, "text");
    CHECK_INT(length, 4);
    free(content);
    CU_ASSERT_PTR_NULL(file_read(path, 3, NULL, &problem));
    CHECK_CONTAINS(problem.message, "larger than the limit of 3 bytes");
    unlink(path);
}

TEST(file_errors_name_the_path_and_the_cause) {
    problem_t problem;
    CU_ASSERT(!file_check_writable("/no/such/report.json", &problem));
    CHECK_TEXT(problem.message, "cannot write /no/such/report.json: No such file or directory");
    CU_ASSERT(!file_write_atomic("/dev/full", "x", 1, &problem));
    CHECK_TEXT(problem.message, "cannot write /dev/full: No space left on device");
    CU_ASSERT_PTR_NULL(file_read("/tmp", 100, NULL, &problem));
    CHECK_TEXT(problem.message, "cannot read /tmp: Is a directory");
}
