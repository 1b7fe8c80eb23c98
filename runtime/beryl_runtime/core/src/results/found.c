/* The two kinds of match: Found, which reads like a match of `re`, and Match, a base for the matches that users get. */
#include "../core.h"

PyObject *slice_of(const Text *text, Py_ssize_t start, Py_ssize_t end) {
    if (start < 0 || end < start || end > text->length) Py_RETURN_NONE;
    return PyUnicode_Substring(text->string, text->offset + start, text->offset + end);
}

PyObject *new_span(Py_ssize_t start, Py_ssize_t end) {
    PyObject *low = PyLong_FromSsize_t(start), *high = low ? PyLong_FromSsize_t(end) : NULL;
    PyObject *span = high ? PyTuple_Pack(2, low, high) : NULL;
    Py_XDECREF(low);
    Py_XDECREF(high);
    return span;
}

static PyObject *new_of_type(PyTypeObject *type, const void *owner, PyObject *string, Py_ssize_t endpos,
                             const Py_ssize_t *slots, Py_ssize_t count) {
    Found *self = (Found *)type->tp_alloc(type, count);
    if (!self) return NULL;
    self->string = Py_NewRef(string);
    self->owner = Py_NewRef((PyObject *)owner);
    self->endpos = endpos;
    memcpy(self->slots, slots, count * sizeof *slots);
    return (PyObject *)self;
}

/* For both, the machine's text must start where its string does. */
PyObject *new_found(const Regex *regex, const Machine *machine) {
    return new_of_type(&FoundType, regex, machine->text.string, machine->text.length, machine->slots, regex->captures);
}

PyObject *new_match(Reader *reader, const Machine *machine) {
    const Text *text = &machine->text;
    return new_of_type(reader->match_type, reader, text->string, text->length, machine->slots, reader->regex->captures);
}

static void found_dealloc(PyObject *self) {
    Py_XDECREF(((Found *)self)->string);
    Py_XDECREF(((Found *)self)->owner);
    Py_TYPE(self)->tp_free(self);
}

static Text text_in(const Found *self) {
    PyObject *string = self->string;
    return (Text){string, PyUnicode_DATA(string), PyUnicode_KIND(string), 0, PyUnicode_GET_LENGTH(string)};
}

static PyObject *group_text(const Found *self, const Py_ssize_t *span) {
    Text text = text_in(self);
    return slice_of(&text, span[0], span[1]);
}

static bool is_zero(PyObject *name) { return PyLong_CheckExact(name) && !PyObject_IsTrue(name); }

/* Found */

static const Py_ssize_t *span_named(Found *self, PyObject *const *names, Py_ssize_t count) {
    if (!count || is_zero(names[0])) return self->slots;
    PyObject *slot = PyDict_GetItemWithError(((Regex *)self->owner)->groups, names[0]);
    if (!slot && !PyErr_Occurred()) PyErr_Format(PyExc_IndexError, "no such group: %R", names[0]);
    return slot ? self->slots + PyLong_AsSsize_t(slot) : NULL;
}

static PyObject *found_item(PyObject *self, PyObject *name) {
    const Py_ssize_t *span = span_named((Found *)self, &name, 1);
    return span ? group_text((Found *)self, span) : NULL;
}

static PyObject *found_span(PyObject *self, PyObject *const *names, Py_ssize_t count) {
    const Py_ssize_t *span = span_named((Found *)self, names, count);
    return span ? new_span(span[0], span[1]) : NULL;
}

static PyObject *found_start(PyObject *self, PyObject *const *names, Py_ssize_t count) {
    const Py_ssize_t *span = span_named((Found *)self, names, count);
    return span ? PyLong_FromSsize_t(span[0]) : NULL;
}

static PyObject *found_end(PyObject *self, PyObject *const *names, Py_ssize_t count) {
    const Py_ssize_t *span = span_named((Found *)self, names, count);
    return span ? PyLong_FromSsize_t(span[1]) : NULL;
}

static PyObject *found_slot(PyObject *self, void *slot) {
    return PyLong_FromSsize_t(((Found *)self)->slots[(size_t)slot]);
}
static PyObject *found_string(PyObject *self, void *Py_UNUSED(unused)) { return Py_NewRef(((Found *)self)->string); }
static PyObject *found_endpos(PyObject *self, void *Py_UNUSED(unused)) {
    return PyLong_FromSsize_t(((Found *)self)->endpos);
}

static PyMappingMethods found_mapping = {.mp_subscript = found_item};
static PyMethodDef found_methods[] = {
    FAST("span", found_span), FAST("start", found_start), FAST("end", found_end), {0}};
static PyGetSetDef found_attributes[] = {
    {.name = "string", .get = found_string},
    {.name = "pos", .get = found_slot, .closure = (void *)TRY_START},
    {.name = "endpos", .get = found_endpos},
    {.name = "lastindex", .get = found_slot, .closure = (void *)LAST_NOTE},
    {0},
};

PyTypeObject FoundType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Found",
    .tp_basicsize = sizeof(Found),
    .tp_itemsize = sizeof(Py_ssize_t),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = found_dealloc,
    .tp_as_mapping = &found_mapping,
    .tp_methods = found_methods,
    .tp_getset = found_attributes,
};

/* Match. It answers for the whole match and for its reader's fields, and leaves the rest to the class after it. */

static PyObject *left_to_python(PyObject *self, const char *method, PyObject *const *arguments, Py_ssize_t count,
                                PyObject *keywords) {
    if (PyErr_Occurred()) return NULL;
    PyObject *after = PyObject_CallFunctionObjArgs((PyObject *)&PySuper_Type, &MatchType, self, NULL);
    PyObject *bound = after ? PyObject_GetAttrString(after, method) : NULL;
    PyObject *result = bound ? PyObject_Vectorcall(bound, arguments, count, keywords) : NULL;
    Py_XDECREF(after);
    Py_XDECREF(bound);
    return result;
}

static const Field *field_asked(PyObject *self, PyObject *const *names, Py_ssize_t count, PyObject *keywords) {
    static const Field whole = {.slot = MATCH_START, .kind = AS_TEXT};
    if (keywords || count > 1) return NULL;
    return !count || is_zero(names[0]) ? &whole : field_named((Reader *)((Found *)self)->owner, names[0]);
}

static PyObject *value_in(PyObject *self, const Field *field) {
    Text text = text_in((Found *)self);
    return field_value(field, &text, ((Found *)self)->slots);
}

static PyObject *match_item(PyObject *self, PyObject *name) {
    const Field *field = field_asked(self, &name, 1, NULL);
    PyObject *value = field ? value_in(self, field) : NULL;
    if (value && value != Py_None) return value;
    Py_XDECREF(value);
    return left_to_python(self, "__getitem__", &name, 1, NULL);
}

static PyObject *match_group(PyObject *self, PyObject *const *names, Py_ssize_t count, PyObject *keywords) {
    const Field *field = field_asked(self, names, count, keywords);
    return field ? value_in(self, field) : left_to_python(self, "group", names, count, keywords);
}

static PyObject *match_get(PyObject *self, PyObject *const *names, Py_ssize_t count, PyObject *keywords) {
    const Field *field = count ? field_asked(self, names, count, keywords) : NULL;
    return field ? value_in(self, field) : left_to_python(self, "get", names, count, keywords);
}

static PyObject *match_start(PyObject *self, PyObject *const *names, Py_ssize_t count, PyObject *keywords) {
    const Field *field = field_asked(self, names, count, keywords);
    if (!field) return left_to_python(self, "start", names, count, keywords);
    return PyLong_FromSsize_t(((Found *)self)->slots[field->slot]);
}

static PyObject *match_end(PyObject *self, PyObject *const *names, Py_ssize_t count, PyObject *keywords) {
    const Field *field = field_asked(self, names, count, keywords);
    if (!field) return left_to_python(self, "end", names, count, keywords);
    return PyLong_FromSsize_t(((Found *)self)->slots[field->slot + 1]);
}

static PyObject *match_groupdict(PyObject *self, PyObject *const *arguments, Py_ssize_t count, PyObject *keywords) {
    Reader *reader = (Reader *)((Found *)self)->owner;
    if (count || keywords || !reader->has_own_record)
        return left_to_python(self, "groupdict", arguments, count, keywords);
    Text text = text_in((Found *)self);
    return new_record(reader, &text, ((Found *)self)->slots);
}

static PyObject *match_groups(PyObject *self, PyObject *const *arguments, Py_ssize_t count, PyObject *keywords) {
    Reader *reader = (Reader *)((Found *)self)->owner;
    if (count || keywords || reader->numbered < 0) return left_to_python(self, "groups", arguments, count, keywords);
    PyObject *values = PyTuple_New(reader->numbered);
    for (Py_ssize_t i = 0; values && i < reader->numbered; i++) {
        PyObject *value = value_in(self, &reader->fields[reader->record_size + i]);
        if (value) PyTuple_SET_ITEM(values, i, value);
        else Py_CLEAR(values);
    }
    return values;
}

static PyObject *match_span(PyObject *self, void *Py_UNUSED(unused)) { return found_span(self, NULL, 0); }
static PyObject *match_text(PyObject *self, void *Py_UNUSED(unused)) {
    return group_text((Found *)self, ((Found *)self)->slots);
}

static PyObject *match_found(PyObject *object, void *Py_UNUSED(unused)) {
    Found *self = (Found *)object;
    Regex *regex = ((Reader *)self->owner)->regex;
    return new_of_type(&FoundType, regex, self->string, self->endpos, self->slots, regex->captures);
}

static PyMappingMethods match_mapping = {.mp_subscript = match_item};
static PyMethodDef match_methods[] = {
    WITH_KEYWORDS("group", match_group, "A variable or a numbered group, as in `re`; the whole text by default."),
    WITH_KEYWORDS("get", match_get, "A variable or a numbered group, or a default if it is not set."),
    WITH_KEYWORDS("start", match_start, "Where the match, or what last captured this name, starts; -1 if nothing did."),
    WITH_KEYWORDS("end", match_end, "Where the match, or what last captured this name, ends; -1 if nothing did."),
    WITH_KEYWORDS("groupdict", match_groupdict, "Each variable that the program can set."),
    WITH_KEYWORDS("groups", match_groups, "The numbered groups of an embedded regex."),
    {0},
};
static PyGetSetDef match_attributes[] = {
    {.name = "span", .get = match_span},
    {.name = "text", .get = match_text},
    {.name = "_found", .get = match_found},
    {0},
};

PyTypeObject MatchType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Match",
    .tp_basicsize = sizeof(Found),
    .tp_itemsize = sizeof(Py_ssize_t),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_dealloc = found_dealloc,
    .tp_as_mapping = &match_mapping,
    .tp_methods = match_methods,
    .tp_getset = match_attributes,
};
