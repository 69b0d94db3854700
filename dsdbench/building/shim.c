/* What compiled kernels ask of Numba's runtime, so that they run without it.

   It uses only Python's stable interface, which is declared here so that no header is needed. */

#include <stdint.h>
#include <stdlib.h>

typedef struct Object Object;
typedef struct {
    void *data; Object *owner; intptr_t bytes, itemsize; int readonly, ndim;
    char *format; intptr_t *shape, *strides, *suboffsets; void *internal;
} Buffer;
typedef struct { const char *name; void *code; int flags; const char *doc; } Method;
typedef struct { void *memory; Object *parent; intptr_t items, itemsize; void *data; intptr_t sizes[]; } Array;
enum { WITH_STRIDES = 0x18, TAKES_KEYWORDS = 3 };

extern Object *PyExc_RuntimeError, *PyCFunction_NewEx(Method *, Object *, Object *);
extern int PyObject_GetBuffer(Object *, Buffer *, int), PyGILState_Ensure(void);
extern void PyBuffer_Release(Buffer *), PyGILState_Release(int), PyErr_SetString(Object *, const char *);

/* The caller holds the array for as long as the kernel runs. */
int numba_adapt_ndarray(Object *object, Array *array) {
    Buffer view;
    if (PyObject_GetBuffer(object, &view, WITH_STRIDES)) return -1;
    *array = (Array){0, object, 1, view.itemsize, view.data};
    for (int axis = 0; axis < view.ndim; axis++) {
        array->items *= array->sizes[axis] = view.shape[axis];
        array->sizes[view.ndim + axis] = view.strides[axis];
    }
    PyBuffer_Release(&view);
    return 0;
}

/* Kernels reshape only contiguous arrays, in C's order. */
int numba_attempt_nocopy_reshape(intptr_t ndim, intptr_t *shape, intptr_t *strides, intptr_t axes,
                                 intptr_t *new_shape, intptr_t *new_strides, intptr_t itemsize) {
    for (; axes--; itemsize *= new_shape[axes]) new_strides[axes] = itemsize;
    return 1;
}

void numba_gil_ensure(int *state) { *state = PyGILState_Ensure(); }
void numba_gil_release(int *state) { PyGILState_Release(*state); }

/* A kernel raises only by a fault of ours. Returning nothing says that the error is set. */
static Object *failed(void) {
    PyErr_SetString(PyExc_RuntimeError, "a kernel failed");
    return 0;
}
Object *numba_unpickle(void) { return failed(); }
Object *numba_runtime_build_excinfo_struct(void) { return failed(); }
int numba_do_raise(void) { return failed() != 0; }
void NRT_Free(void *memory) { free(memory); }

Object *as_function(void *code) {
    Method *method = malloc(sizeof *method);
    *method = (Method){"kernel", code, TAKES_KEYWORDS, 0};
    return PyCFunction_NewEx(method, 0, 0);
}

int has_avx2(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
#else
    return 0;
#endif
}
