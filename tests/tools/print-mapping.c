/* Prints the rows of the mapping table that both faces have, for the test that compares the faces.
 */
#include <stdio.h>

#include "mib/mapping.h"

int main(void)
{
    MAPPING_FOREACH(row) {
        if (row->leaf && row->object)
            printf("%s %s %u\n", row->leaf, row->object, row->column);
    }
    return 0;
}
