/* A coin tester for `replicert audit --command ./coin --input counts`: 1/2 against 3/4 on 500 flips.
 * It accepts if the number of heads is at most a threshold that the seed draws from a window.
 * Build it with `cc -o coin coin.c`. Two arguments replace the ends of the window. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    double low = argc == 3 ? atof(argv[1]) : 247;
    double high = argc == 3 ? atof(argv[2]) : 379;
    char line[256];

    while (fgets(line, sizeof line, stdin)) {
        long long tails, heads, seed;
        if (sscanf(line, " { \"counts\" : [ %lld , %lld ] , \"seed\" : %lld", &tails, &heads, &seed) != 3) {
            fprintf(stderr, "Expected counts and a seed; pass --input counts.\n");
            return 1;
        }
        double threshold = low + (high - low) * (double)seed / 4294967296.0;
        printf("{\"accept\": %s}\n", (double)heads <= threshold ? "true" : "false");
        fflush(stdout); /* The auditor waits for each answer before it asks again. */
    }
    return 0;
}
