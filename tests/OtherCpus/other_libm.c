// Stands in for another C library. Preloaded, it moves the result of each of these functions up by one in its last place.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>

#define NUDGED(name, parameters, arguments)                  \
    double name parameters {                                 \
        double (*real) parameters = dlsym(RTLD_NEXT, #name); \
        return nextafter(real arguments, INFINITY);          \
    }

NUDGED(exp, (double x), (x))
NUDGED(log, (double x), (x))
NUDGED(sin, (double x), (x))
NUDGED(cos, (double x), (x))
NUDGED(tan, (double x), (x))
NUDGED(atan, (double x), (x))
NUDGED(pow, (double x, double y), (x, y))
