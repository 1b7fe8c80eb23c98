/* The iterators that `finditer` and `records` give. */
#include "../core.h"

/* As with a generator, only one caller at a time may be inside. */
bool claim(SHARED(bool) *is_busy) {
    bool idle = false;
    if (SET_IF(is_busy, idle, true)) return true;
    PyErr_SetString(PyExc_ValueError, "generator already executing");
    return false;
}

typedef struct {
    PyObject_HEAD
    SHARED(bool) is_busy;
    bool is_done;
    PyObject *rest; /* Python's iterator, once the core has given up */
    Walk walk;
} Matches;

PyObject *new_matches(Finder *finder, const Text *text) {
    Matches *self = PyObject_GC_New(Matches, &MatchesType);
    if (!self) return NULL;
    self->is_busy = self->is_done = false;
    self->rest = NULL;
    bool is_open = walk_open(&self->walk, finder, text);
    Py_INCREF(finder);
    Py_INCREF(text->string);
    PyObject_GC_Track(self);
    if (!is_open) Py_CLEAR(self);
    return (PyObject *)self;
}

static PyObject *matches_next(PyObject *object) {
    Matches *self = (Matches *)object;
    PyObject *match = NULL;
    if (!claim(&self->is_busy)) return NULL;
    if (!self->is_done) {
        Outcome outcome = self->rest ? GAVE_UP : walk_next(&self->walk);
        if (outcome == FOUND) match = new_match(self->walk.reader, &self->walk.machine);
        else if (outcome == GAVE_UP && (self->rest || (self->rest = walk_resumed(&self->walk))))
            match = PyIter_Next(self->rest);
        self->is_done = !match;
    }
    self->is_busy = false;
    return match;
}

static int matches_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(((Matches *)self)->walk.finder);
    Py_VISIT(((Matches *)self)->rest);
    return 0;
}

static void matches_dealloc(PyObject *object) {
    Matches *self = (Matches *)object;
    PyObject_GC_UnTrack(object);
    machine_close(&self->walk.machine);
    Py_DECREF(self->walk.machine.text.string);
    Py_DECREF(self->walk.finder);
    Py_XDECREF(self->rest);
    PyObject_GC_Del(object);
}

PyTypeObject MatchesType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Matches",
    .tp_basicsize = sizeof(Matches),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = matches_next,
    .tp_traverse = matches_traverse,
    .tp_dealloc = matches_dealloc,
};

/* `parse_line` is Python's way with one line, for those that the core does not take: it gives a record or None.
 * It also decides about a line with a value that raises `unreadable`. */
typedef struct {
    PyObject_HEAD
    Finder *finder;
    PyObject *lines, *on_miss, *parse_line, *unreadable;
} Records;

static PyObject *record_of(Records *self, PyObject *line) {
    Text text;
    Walk walk;
    if (!PyUnicode_CheckExact(line)) return PyObject_CallOneArg(self->parse_line, line);
    if (!text_of(line, &text)) return NULL;
    for (Py_UCS4 last; text.length; text.length--)
        if ((last = PyUnicode_READ(text.kind, text.data, text.length - 1)) != '\n' && last != '\r') break;
    if (!walk_open(&walk, self->finder, &text)) return NULL;
    Outcome outcome = walk_first(&walk);
    PyObject *record = outcome == FOUND ? new_record(walk.reader, &text, walk.machine.slots) : NULL;
    machine_close(&walk.machine);
    if (!record && outcome == FOUND && PyErr_ExceptionMatches(self->unreadable)) PyErr_Clear(), outcome = GAVE_UP;
    if (outcome != ABSENT) return outcome == GAVE_UP ? PyObject_CallOneArg(self->parse_line, line) : record;
    if (self->on_miss == Py_None) Py_RETURN_NONE;
    PyObject *missed = slice_of(&text, 0, text.length),
             *result = missed ? PyObject_CallOneArg(self->on_miss, missed) : NULL;
    Py_XDECREF(missed);
    return result ? (Py_DECREF(result), Py_NewRef(Py_None)) : NULL;
}

static PyObject *records_next(PyObject *self) {
    for (PyObject *line; (line = PyIter_Next(((Records *)self)->lines));) {
        PyObject *record = record_of((Records *)self, line);
        Py_DECREF(line);
        if (record != Py_None) return record;
        Py_DECREF(record);
        if (PyErr_CheckSignals() < 0) break;
    }
    return NULL;
}

static PyObject *records_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *finder, *lines, *on_miss, *parse_line, *unreadable;
    if (!PyArg_ParseTuple(arguments, "O!OOOO", &FinderType, &finder, &lines, &on_miss, &parse_line, &unreadable))
        return NULL;
    Records *self = (Records *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    self->finder = (Finder *)Py_NewRef(finder);
    self->on_miss = Py_NewRef(on_miss);
    self->parse_line = Py_NewRef(parse_line);
    self->unreadable = Py_NewRef(unreadable);
    if (!(self->lines = PyObject_GetIter(lines))) Py_CLEAR(self);
    return (PyObject *)self;
}

static int records_traverse(PyObject *object, visitproc visit, void *arg) {
    Records *self = (Records *)object;
    Py_VISIT(self->finder);
    Py_VISIT(self->lines);
    Py_VISIT(self->on_miss);
    Py_VISIT(self->parse_line);
    Py_VISIT(self->unreadable);
    return 0;
}

static void records_dealloc(PyObject *object) {
    Records *self = (Records *)object;
    PyObject_GC_UnTrack(object);
    Py_XDECREF(self->finder);
    Py_XDECREF(self->lines);
    Py_XDECREF(self->on_miss);
    Py_XDECREF(self->parse_line);
    Py_XDECREF(self->unreadable);
    Py_TYPE(object)->tp_free(object);
}

PyTypeObject RecordsType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Records",
    .tp_basicsize = sizeof(Records),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = records_new,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = records_next,
    .tp_traverse = records_traverse,
    .tp_dealloc = records_dealloc,
};
