/* The type Method: one of a program's public methods. It takes the plain calls, and passes any other on to the Python
 * method that it stands for, whose attributes it also shows. A function here returns NotImplemented to pass a call on.
 */
#include "../core.h"
#include <stddef.h>

typedef struct Method Method;
typedef PyObject *(*Function)(Method *self, PyObject *const *arguments, Py_ssize_t count);

struct Method {
    PyObject_HEAD
    vectorcallfunc vectorcall;
    Function function;
    Finder *finder;
    PyObject *in_python;
};

static bool is_text(PyObject *argument, Text *text) {
    return PyUnicode_CheckExact(argument) && text_of(argument, text);
}

static bool is_count(PyObject *argument, Py_ssize_t *most) {
    if (!PyLong_CheckExact(argument)) return false;
    if ((*most = PyLong_AsSsize_t(argument)) < 0) PyErr_Clear();
    return *most >= 0;
}

static PyObject *first(Method *self, PyObject *const *arguments, Py_ssize_t count, PyObject *if_absent,
                       bool as_record) {
    Text text;
    Walk walk;
    if (count != 1 || !is_text(arguments[0], &text)) Py_RETURN_NOTIMPLEMENTED;
    if (!walk_open(&walk, self->finder, &text)) return NULL;
    Outcome outcome = walk_first(&walk);
    PyObject *result = outcome == FAILED  ? NULL
                       : outcome != FOUND ? Py_NewRef(outcome == ABSENT ? if_absent : Py_NotImplemented)
                       : as_record        ? new_record(walk.reader, &text, walk.machine.slots)
                                          : new_match(walk.reader, &walk.machine);
    machine_close(&walk.machine);
    return result;
}

static PyObject *do_match(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    return first(self, arguments, count, self->finder->no_match, false);
}

static PyObject *do_search(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    return first(self, arguments, count, Py_None, false);
}

static PyObject *do_parse(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    return first(self, arguments, count, Py_None, true);
}

static PyObject *do_finditer(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    if (count != 1 || !is_text(arguments[0], &text)) Py_RETURN_NOTIMPLEMENTED;
    return new_matches(self->finder, &text);
}

static PyObject *do_count(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    Walk walk;
    Outcome outcome;
    if (count != 1 || !is_text(arguments[0], &text)) Py_RETURN_NOTIMPLEMENTED;
    if (!walk_open(&walk, self->finder, &text)) return NULL;
    while ((outcome = walk_next(&walk)) == FOUND) continue;
    machine_close(&walk.machine);
    return outcome == ABSENT ? PyLong_FromSsize_t(walk.count) : outcome == FAILED ? NULL : Py_NewRef(Py_NotImplemented);
}

static PyObject *do_findall(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    if (count != 1 || !is_text(arguments[0], &text)) Py_RETURN_NOTIMPLEMENTED;
    return pieces_of(self->finder, &text, KEEP_MATCHES, 0, NULL, NULL);
}

static PyObject *do_split(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    Py_ssize_t most = 0;
    if (count < 1 || count > 2 || !is_text(arguments[0], &text) || (count == 2 && !is_count(arguments[1], &most)))
        Py_RETURN_NOTIMPLEMENTED;
    return pieces_of(self->finder, &text, KEEP_GAPS, most, NULL, NULL);
}

static PyObject *replaced(Method *self, PyObject *const *arguments, Py_ssize_t count, bool with_number) {
    Text text;
    Py_ssize_t most = 0;
    if (count < 2 || count > 3 || !is_text(arguments[1], &text) || (count == 3 && !is_count(arguments[2], &most)))
        Py_RETURN_NOTIMPLEMENTED;
    PyObject *function = arguments[0], *parts = NULL, *template = NULL;
    if (PyUnicode_CheckExact(function)) { /* Python reads a template, and gives its function and its parts */
        if (!(template = PyObject_CallOneArg(self->finder->read_template, function))) return NULL;
        bool is_read = PyTuple_Check(template) && PyTuple_GET_SIZE(template) == 2;
        function = is_read ? PyTuple_GET_ITEM(template, 0) : Py_None;
        parts = is_read && PyTuple_Check(PyTuple_GET_ITEM(template, 1)) ? PyTuple_GET_ITEM(template, 1) : NULL;
    }
    PyObject *pieces = PyCallable_Check(function) && !PyUnicode_Check(function)
                           ? pieces_of(self->finder, &text, KEEP_GAPS, most, function, parts)
                           : Py_NewRef(Py_NotImplemented);
    Py_XDECREF(template);
    if (!pieces || pieces == Py_NotImplemented) return pieces;
    Py_ssize_t number = PyList_GET_SIZE(pieces) / 2;
    PyObject *whole = joined(pieces);
    Py_DECREF(pieces);
    return whole && with_number ? Py_BuildValue("Nn", whole, number) : whole;
}

static PyObject *do_sub(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    return replaced(self, arguments, count, false);
}

static PyObject *do_subn(Method *self, PyObject *const *arguments, Py_ssize_t count) {
    return replaced(self, arguments, count, true);
}

static PyObject *method_call(PyObject *object, PyObject *const *arguments, size_t flagged_count, PyObject *keywords) {
    Method *self = (Method *)object;
    if (!keywords || !PyTuple_GET_SIZE(keywords)) {
        PyObject *result = self->function(self, arguments, PyVectorcall_NARGS(flagged_count));
        if (result != Py_NotImplemented) return result;
        Py_DECREF(result);
        if (PyErr_Occurred()) return NULL;
    }
    return PyObject_Vectorcall(self->in_python, arguments, flagged_count, keywords);
}

static PyObject *method_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    static const struct { const char *name; Function function; } functions[] = {
        {"match", do_match}, {"search", do_search}, {"parse", do_parse}, {"finditer", do_finditer}, {"count", do_count},
        {"findall", do_findall}, {"split", do_split}, {"sub", do_sub}, {"subn", do_subn},
    };
    PyObject *finder, *in_python;
    const char *name;
    if (!PyArg_ParseTuple(arguments, "O!sO", &FinderType, &finder, &name, &in_python)) return NULL;
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        if (strcmp(name, functions[i].name)) continue;
        Method *self = (Method *)type->tp_alloc(type, 0);
        if (!self) return NULL;
        self->vectorcall = method_call;
        self->function = functions[i].function;
        self->finder = (Finder *)Py_NewRef(finder);
        self->in_python = Py_NewRef(in_python);
        return (PyObject *)self;
    }
    return PyErr_Format(PyExc_ValueError, "the core has no method %s", name);
}

/* The Python method's name, text, signature and way to be pickled. */
static PyObject *method_attribute(PyObject *self, PyObject *name) {
    if (!PyUnicode_CompareWithASCIIString(name, "__wrapped__")) return Py_NewRef(((Method *)self)->in_python);
    bool is_own =
        !PyUnicode_CompareWithASCIIString(name, "__class__") || !PyUnicode_CompareWithASCIIString(name, "__call__");
    return is_own ? PyObject_GenericGetAttr(self, name) : PyObject_GetAttr(((Method *)self)->in_python, name);
}

static PyObject *method_repr(PyObject *self) { return PyObject_Repr(((Method *)self)->in_python); }

static int method_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Method *)self)->finder);
    Py_VISIT(((Method *)self)->in_python);
    return 0;
}

static void method_dealloc(PyObject *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(((Method *)self)->finder);
    Py_XDECREF(((Method *)self)->in_python);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject MethodType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Method",
    .tp_basicsize = sizeof(Method),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_HAVE_VECTORCALL,
    .tp_new = method_new,
    .tp_vectorcall_offset = offsetof(Method, vectorcall),
    .tp_call = PyVectorcall_Call,
    .tp_getattro = method_attribute,
    .tp_repr = method_repr,
    .tp_traverse = method_traverse,
    .tp_dealloc = method_dealloc,
};
