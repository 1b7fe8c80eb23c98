/* The type Reader: the values of fields, and records. */
#include "../core.h"

enum { MOST_INT_DIGITS = 18, LONGEST_FLOAT = 63 };

/* Of ASCII digits after an optional sign. Returns false for any other text, and for a long one. */
bool small_integer(const Text *text, Py_ssize_t start, Py_ssize_t end, int64_t *value) {
    Py_UCS4 sign = start < end ? PyUnicode_READ(text->kind, text->data, start) : 0;
    start += sign == '-' || sign == '+';
    if (start == end || end - start > MOST_INT_DIGITS) return false;
    for (*value = 0; start < end; start++) {
        Py_UCS4 digit = PyUnicode_READ(text->kind, text->data, start) - '0';
        if (digit > 9) return false;
        *value = *value * 10 + digit;
    }
    if (sign == '-') *value = -*value;
    return true;
}

/* Likewise, for a finite number that Python's own parser reads whole. */
bool short_float(const Text *text, Py_ssize_t start, Py_ssize_t end, double *value) {
    char characters[LONGEST_FLOAT + 1], *stop;
    if (end - start > LONGEST_FLOAT) return false;
    for (Py_ssize_t at = start; at < end; at++) {
        Py_UCS4 character = PyUnicode_READ(text->kind, text->data, at);
        characters[at - start] = character < 128 ? (char)character : '?';
    }
    characters[end - start] = '\0';
    *value = PyOS_string_to_double(characters, &stop, NULL);
    if (*value == -1 && PyErr_Occurred()) return PyErr_Clear(), false;
    return stop == characters + (end - start) && isfinite(*value);
}

PyObject *value_between(const Field *field, const Text *text, Py_ssize_t start, Py_ssize_t end) {
    int64_t integer;
    double number;
    Time time;
    if (start < 0 || end < start || end > text->length) Py_RETURN_NONE;
    if (field->kind == AS_TIME && read_time(&field->time, text, start, end, &time)) return new_datetime(&time);
    if (field->kind == AS_INT && small_integer(text, start, end, &integer)) return PyLong_FromLongLong(integer);
    if (field->kind == AS_FLOAT && short_float(text, start, end, &number)) return PyFloat_FromDouble(number);
    PyObject *raw = slice_of(text, start, end);
    if (!raw || field->kind == AS_TEXT) return raw;
    PyObject *value = PyObject_CallFunctionObjArgs(field->convert, raw, field->name, Py_False, NULL);
    Py_DECREF(raw);
    return value;
}

PyObject *field_value(const Field *field, const Text *text, const Py_ssize_t *slots) {
    return field->slot < 0 ? Py_NewRef(Py_None)
                           : value_between(field, text, slots[field->slot], slots[field->slot + 1]);
}

/* NULL, with an exception or without, unless the regex has a group for it. */
const Field *field_named(const Reader *reader, PyObject *name) {
    if (!PyUnicode_CheckExact(name) && !PyLong_CheckExact(name)) return NULL;
    PyObject *place = PyDict_GetItemWithError(reader->places, name);
    return place ? &reader->fields[PyLong_AsSsize_t(place)] : NULL;
}

PyObject *new_record(const Reader *reader, const Text *text, const Py_ssize_t *slots) {
    PyObject *record = PyDict_Copy(reader->blank_record);
    for (const Field *field = reader->fields; record && field < reader->fields + reader->record_size; field++) {
        if (field->slot < 0) continue;
        PyObject *value = field_value(field, text, slots);
        if (!value || PyDict_SetItem(record, field->name, value) < 0) Py_CLEAR(record);
        Py_XDECREF(value);
    }
    return record;
}

static bool load_field(Reader *self, Py_ssize_t index) {
    Field *field = &self->fields[index];
    PyObject *described = PyTuple_GET_ITEM(self->described, index), *group, *time = NULL;
    int kind;
    if (!PyTuple_Check(described)) return PyErr_Format(PyExc_TypeError, "a field is described by a tuple");
    if (!PyArg_ParseTuple(described, "OOiO|O", &field->name, &group, &kind, &field->convert, &time)) return false;
    if (kind < 0 || kind >= FIELD_KINDS) return PyErr_Format(PyExc_ValueError, "an unknown kind of field");
    if ((field->kind = kind) == AS_TIME && !load_time_format(time, &field->time)) return false;
    if (index < self->record_size && PyDict_SetItem(self->blank_record, field->name, Py_None) < 0) return false;
    PyObject *slot = PyDict_GetItemWithError(self->regex->groups, group);
    field->slot = slot ? PyLong_AsSsize_t(slot) : -1;
    if (!slot) return !PyErr_Occurred();
    PyObject *place = PyLong_FromSsize_t(index);
    bool is_placed = place && PyDict_SetItem(self->places, field->name, place) == 0;
    Py_XDECREF(place);
    return is_placed;
}

static PyObject *reader_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *regex, *described;
    PyTypeObject *match_type;
    Py_ssize_t record_size, numbered;
    int has_own_record;
    if (!PyArg_ParseTuple(arguments, "O!O!O!nnp", &RegexType, &regex, &PyType_Type, &match_type, &PyTuple_Type,
                          &described, &record_size, &numbered, &has_own_record)) return NULL;
    Py_ssize_t count = PyTuple_GET_SIZE(described);
    if (!PyType_IsSubtype(match_type, &MatchType) || record_size < 0 || record_size > count
        || numbered > count - record_size)
        return PyErr_Format(PyExc_ValueError, "a reader needs a subclass of Match, and counts within its fields");
    Reader *self = (Reader *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    self->regex = (Regex *)Py_NewRef(regex);
    self->match_type = (PyTypeObject *)Py_NewRef(match_type);
    self->described = Py_NewRef(described);
    self->record_size = record_size, self->numbered = numbered, self->has_own_record = has_own_record;
    bool is_loaded = (self->places = PyDict_New()) && (self->blank_record = PyDict_New())
                     && ((self->fields = PyMem_New(Field, count + 1)) || PyErr_NoMemory());
    for (Py_ssize_t index = 0; is_loaded && index < count; index++) is_loaded = load_field(self, index);
    if (!is_loaded) Py_CLEAR(self);
    return (PyObject *)self;
}

/* There is no tp_clear here or in a Finder: any cycle also passes through a dict or a class, which the collector
 * clears. */
static int reader_traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(((Reader *)object)->match_type);
    Py_VISIT(((Reader *)object)->described);
    return 0;
}

static void reader_dealloc(PyObject *object) {
    Reader *self = (Reader *)object;
    PyObject_GC_UnTrack(object);
    Py_XDECREF(self->regex);
    Py_XDECREF(self->match_type);
    Py_XDECREF(self->described);
    Py_XDECREF(self->places);
    Py_XDECREF(self->blank_record);
    PyMem_Free(self->fields);
    Py_TYPE(object)->tp_free(object);
}

PyTypeObject ReaderType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Reader",
    .tp_basicsize = sizeof(Reader),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = reader_new,
    .tp_traverse = reader_traverse,
    .tp_dealloc = reader_dealloc,
};
