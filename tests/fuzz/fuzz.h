/* libFuzzer's entry point, which each target defines. */
#ifndef IFYANG_TESTS_FUZZ_H
#define IFYANG_TESTS_FUZZ_H

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
