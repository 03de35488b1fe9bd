hartcheck_part(analysis PUBLIC decoder support reports)
target_include_directories(analysis SYSTEM PRIVATE ${UTHASH_INCLUDE_DIR})
# A failed allocation in a hash table is reported, and does not end the program.
target_compile_definitions(analysis PRIVATE HASH_NONFATAL_OOM=1)
