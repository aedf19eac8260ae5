// Runs a command without huge pages, as most systems would. Elsewhere than Linux it only runs it.
#include <stdio.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

int main(int argc, char **argv) {
#ifdef __linux__
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
#endif
    if (argc > 1)
        execvp(argv[1], argv + 1);
    perror("small_pages");
    return 1;
}
