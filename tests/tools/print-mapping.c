/* Prints the rows of the mapping table that have a YANG leaf, for the test that compares the faces.
 */
#include <stdio.h>

#include "store/mapping.h"

int main(void)
{
    for (const struct mapping *row = mappings; row < mappings + mapping_count; row++) {
        if (row->leaf)
            printf("%s %s\n", row->leaf, row->object);
    }
    return 0;
}
