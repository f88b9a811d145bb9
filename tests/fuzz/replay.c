/* SPDX-License-Identifier: MIT */
/* Runs a fuzz target on every file of a folder, without libFuzzer. */
#include "fuzz.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool replay(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    /* Exactly as large as the input, so that a sanitizer sees any overrun. */
    uint8_t *data = size >= 0 ? malloc(size ? size : 1) : NULL;
    const bool whole =
        data && fseek(file, 0, SEEK_SET) == 0 && fread(data, 1, size, file) == (size_t)size;
    fclose(file);
    if (whole)
        LLVMFuzzerTestOneInput(data, size);
    free(data);
    return whole;
}

int main(int argc, char **argv)
{
    DIR *folder = argc == 2 ? opendir(argv[1]) : NULL;
    if (!folder) {
        fprintf(stderr, "usage: %s FOLDER\n", argv[0]);
        return EXIT_FAILURE;
    }
    int replayed = 0, unreadable = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] == '.')
            continue;
        char path[4096];
        snprintf(path, sizeof path, "%s/%s", argv[1], entry->d_name);
        fprintf(stderr, "%s\n", path);
        if (replay(path))
            replayed++;
        else
            unreadable++;
    }
    closedir(folder);
    printf("%d replayed, %d unreadable\n", replayed, unreadable);
    return replayed > 0 && unreadable == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
