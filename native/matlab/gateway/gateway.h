/* The parts of the MEX gateway. The functions of the package check shapes, and pass flat arrays in C's order. */
#ifndef FASTRATE_GATEWAY_H
#define FASTRATE_GATEWAY_H

#include "fastrate.h"
#include "mex.h"

/* These raise a MATLAB error for a field of the wrong class. The structs point into the arrays, or into memory that MATLAB frees
 * when the gateway returns. A missing field is empty. */
fastrate_values read_values(const mxArray *fields, const char *name);
double read_number(const mxArray *fields, const char *name, double fallback);
fastrate_problem read_problem(const mxArray *fields);
fastrate_each read_each(const mxArray *fields);
fastrate_options read_options(const mxArray *fields);
fastrate_scenario read_scenario(const mxArray *fields);

/* A call that may take long. It must not use MATLAB's functions. */
typedef int32_t (*long_call)(fastrate_solver *solver, void *arguments);

/* Runs it so that Ctrl-C cancels it, and raises the library's error if it fails. */
void run_call(fastrate_solver *solver, long_call call, void *arguments);

/* Raises the library's last error on this thread, unless the code is FASTRATE_OK. */
void check(int32_t code);

#endif
