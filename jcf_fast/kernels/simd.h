/* The innermost vector loops. They are C because Cython cannot mark a function for cloning.
 *
 * Complex vectors are passed as doubles, in pairs. Where the toolchain can choose at load
 * time, each loop is also compiled for AVX2 with FMA, so that one binary serves every x86-64. */
#ifndef JCF_SIMD_H
#define JCF_SIMD_H

#include <stddef.h>
#include <stdlib.h> /* defines __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define CLONED static __attribute__((unused, target_clones("arch=x86-64-v3", "default")))
#else
#define CLONED static inline
#endif

/* (x, y) <- (c x + s y, c y - s x) */
CLONED void rotate_real(ptrdiff_t n, double *__restrict x, double *__restrict y,
                        double c, double s) {
    for (ptrdiff_t i = 0; i < n; i++) {
        double u = x[i], v = y[i];
        x[i] = c * u + s * v;
        y[i] = c * v - s * u;
    }
}

/* (x, y) <- (c x + s y, c y - conj(s) x), with s = a + ib */
CLONED void rotate_complex(ptrdiff_t n, double *__restrict x, double *__restrict y,
                           double c, double a, double b) {
    for (ptrdiff_t i = 0; i < 2 * n; i += 2) {
        double ur = x[i], ui = x[i + 1], vr = y[i], vi = y[i + 1], minus_b = -b;
        x[i] = c * ur + a * vr + minus_b * vi;
        x[i + 1] = c * ui + a * vi + b * vr;
        y[i] = c * vr - a * ur + minus_b * ui;
        y[i + 1] = c * vi - a * ui + b * ur;
    }
}

/* The same for two adjacent rows of n columns, which lie `step` doubles apart */
CLONED void rotate_complex_rows(ptrdiff_t n, double *x, ptrdiff_t step,
                                double c, double a, double b) {
    for (double minus_a = -a, minus_b = -b; n > 0; n--, x += step) {
        double ur = x[0], ui = x[1], vr = x[2], vi = x[3];
        x[0] = c * ur + a * vr + minus_b * vi;
        x[1] = c * ui + a * vi + b * vr;
        x[2] = c * vr + minus_a * ur + minus_b * ui;
        x[3] = c * vi + minus_a * ui + b * ur;
    }
}

/* The reflection I - tau v v^T with v = (1, a, b), on three adjacent rows */
CLONED void reflect_three_rows(ptrdiff_t n, double *x, ptrdiff_t step,
                               double tau, double a, double b) {
    for (double ta = tau * a, tb = tau * b; n > 0; n--, x += step) {
        double s = x[0] + a * x[1] + b * x[2];
        x[0] -= s * tau;
        x[1] -= s * ta;
        x[2] -= s * tb;
    }
}

/* The same on three columns */
CLONED void reflect_three(ptrdiff_t n, double *__restrict x, double *__restrict y,
                          double *__restrict z, double tau, double a, double b) {
    double ta = tau * a, tb = tau * b;
    for (ptrdiff_t i = 0; i < n; i++) {
        double s = x[i] + a * y[i] + b * z[i];
        x[i] -= s * tau;
        y[i] -= s * ta;
        z[i] -= s * tb;
    }
}

/* y <- y + a x */
CLONED void add_real(ptrdiff_t n, double a, const double *__restrict x, double *__restrict y) {
    for (ptrdiff_t i = 0; i < n; i++) y[i] += a * x[i];
}

/* The same for an x in single precision */
CLONED void add_floats(ptrdiff_t n, double a, const float *__restrict x, double *__restrict y) {
    for (ptrdiff_t i = 0; i < n; i++) y[i] += a * x[i];
}

/* y <- y + (a + ib) x */
CLONED void add_complex(ptrdiff_t n, double a, double b, const double *__restrict x,
                        double *__restrict y) {
    for (ptrdiff_t i = 0; i < 2 * n; i += 2) {
        double ur = x[i], ui = x[i + 1], minus_b = -b;
        y[i] += a * ur + minus_b * ui;
        y[i + 1] += a * ui + b * ur;
    }
}

#endif
