/* Cutting a text at its matches, for `findall`, `split` and `sub`. */
#include "../core.h"

/* Takes over the reference to the piece, which may be NULL. */
static bool append(PyObject *pieces, PyObject *piece) {
    bool is_appended = piece && PyList_Append(pieces, piece) == 0;
    Py_XDECREF(piece);
    return is_appended;
}

PyObject *joined(PyObject *pieces) {
    PyObject *nothing = PyUnicode_New(0, 0), *whole = nothing ? PyUnicode_Join(nothing, pieces) : NULL;
    Py_XDECREF(nothing);
    return whole;
}

/* A part of a template is a str, or a tuple of a field's name and whether its raw text is wanted.
 * Gives NotImplemented for a value that is neither a text nor an integer, since Python decides how to write that. */
static PyObject *part_text(const Walk *walk, PyObject *part) {
    const Text *text = &walk->machine.text;
    const Py_ssize_t *slots = walk->machine.slots;
    if (!PyTuple_Check(part) || PyTuple_GET_SIZE(part) != 2) return Py_NewRef(part);
    const Field *field = field_named(walk->reader, PyTuple_GET_ITEM(part, 0));
    if (!field) return PyErr_Occurred() ? NULL : Py_NewRef(Py_NotImplemented);
    if (slots[field->slot] < 0) return PyUnicode_New(0, 0);
    if (field->kind == AS_TEXT || PyTuple_GET_ITEM(part, 1) == Py_True)
        return slice_of(text, slots[field->slot], slots[field->slot + 1]);
    if (field->kind != AS_INT) Py_RETURN_NOTIMPLEMENTED;
    PyObject *value = field_value(field, text, slots), *written = value ? PyObject_Str(value) : NULL;
    Py_XDECREF(value);
    return written;
}

static PyObject *filled_in(const Walk *walk, PyObject *parts) {
    if (PyTuple_GET_SIZE(parts) == 1) return part_text(walk, PyTuple_GET_ITEM(parts, 0));
    PyObject *texts = PyList_New(0), *text = NULL;
    for (Py_ssize_t i = 0; texts && i < PyTuple_GET_SIZE(parts); i++) {
        if ((text = part_text(walk, PyTuple_GET_ITEM(parts, i))) == Py_NotImplemented) return Py_DECREF(texts), text;
        if (!append(texts, text)) Py_CLEAR(texts);
    }
    text = texts ? joined(texts) : NULL;
    Py_XDECREF(texts);
    return text;
}

static PyObject *replacement_for(Walk *walk, PyObject *function, PyObject *parts) {
    PyObject *text = parts ? filled_in(walk, parts) : Py_NewRef(Py_NotImplemented);
    if (text != Py_NotImplemented) return text;
    Py_DECREF(text);
    PyObject *match = new_match(walk->reader, &walk->machine);
    text = match ? PyObject_CallOneArg(function, match) : NULL;
    Py_XDECREF(match);
    return text;
}

/* The next of the matches that Python finds, and its span. */
static Outcome next_resumed(PyObject *rest, const Text *text, PyObject **match, Py_ssize_t *start, Py_ssize_t *end) {
    if (!(*match = PyIter_Next(rest))) return PyErr_Occurred() ? FAILED : ABSENT;
    PyObject *span = PyObject_GetAttrString(*match, "span");
    bool is_read = span && PyArg_Parse(span, "(nn)", start, end);
    Py_XDECREF(span);
    if (is_read && 0 <= *start && *start <= *end && *end <= text->length) return FOUND;
    Py_CLEAR(*match);
    if (is_read) PyErr_SetString(PyExc_ValueError, "a span outside the text");
    return FAILED;
}

/* For the first `most` matches, or all: their texts, or the gaps round them with what a `function` makes of each
 * between. The `parts` of a template say the same as its function, and are quicker. */
PyObject *pieces_of(Finder *finder, const Text *text, Keep keep, Py_ssize_t most, PyObject *function, PyObject *parts) {
    Walk walk;
    if (!walk_open(&walk, finder, text)) return NULL;
    PyObject *pieces = PyList_New(0), *rest = NULL;
    Outcome outcome = pieces ? FOUND : FAILED;
    Py_ssize_t done = 0, start = 0, end = 0;
    for (Py_ssize_t count = 0; outcome == FOUND && (count < most || !most); count++) {
        PyObject *match = NULL;
        if (!rest && (outcome = walk_next(&walk)) == GAVE_UP && !(rest = walk_resumed(&walk))) outcome = FAILED;
        if (rest) outcome = next_resumed(rest, text, &match, &start, &end);
        else if (outcome == FOUND) start = walk.machine.slots[MATCH_START], end = walk.machine.slots[MATCH_END];
        if (outcome != FOUND) break;
        if (!append(pieces, keep == KEEP_MATCHES ? slice_of(text, start, end) : slice_of(text, done, start))
            || (function
                && !append(pieces,
                           match ? PyObject_CallOneArg(function, match) : replacement_for(&walk, function, parts))))
            outcome = FAILED;
        Py_XDECREF(match);
        done = end;
    }
    if (outcome == FAILED || (keep == KEEP_GAPS && !append(pieces, slice_of(text, done, text->length))))
        Py_CLEAR(pieces);
    machine_close(&walk.machine);
    Py_XDECREF(rest);
    return pieces;
}
