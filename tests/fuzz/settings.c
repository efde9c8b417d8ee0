/* ifyangd.conf. */
#include "fuzz.h"

#include "settings/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings settings;
    struct error error;

    settings_init(&settings);
    if (!settings_read(&settings, (const char *)data, size, &error))
        assert(error.line && error.message[0]);
    settings_clear(&settings);
    return 0;
}
