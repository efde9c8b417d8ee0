/* Finds the word that someone most likely meant to type. */
#ifndef IFYANG_UTIL_GUESS_H
#define IFYANG_UTIL_GUESS_H

#include "util/error.h"

/* Set `typed` and zero the rest. */
struct guess {
    const char *typed;
    const char *best; /* NULL while no word is close */
    size_t distance;
};

/* The word must outlast the guess. */
void guess_consider(struct guess *guess, const char *word);

/* Ends the message with a question about the best word, if there is one. Returns false. */
bool guess_offer(const struct guess *guess, struct error *error);

#endif
