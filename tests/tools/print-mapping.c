/* Prints the rows of the mapping table that both faces have, for the test that compares the faces.
 */
#include <stdio.h>

#include "mib/mapping.h"

int main(void)
{
    for (const struct mapping *row = mappings; row < mappings + mapping_count; row++) {
        if (row->leaf && row->object)
            printf("%s %s %u\n", row->leaf, row->object, row->column);
    }
    return 0;
}
