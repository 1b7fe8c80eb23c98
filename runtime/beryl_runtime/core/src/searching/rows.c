/* The type Row: the moves of one state of the lazy DFA, and the walk from row to row. Python works out each move.
 *
 * A row reads like the dict that stands in its place without the core: `row[""]` is the state, and `row[character]` may
 * be set to the next row. Characters up to 255 that `columns` gives the same number share a move. A move is set once
 * and never changed, so a walk needs no lock and holds no reference but to its first row.
 */
#include "../core.h"

typedef struct Row {
    PyObject_VAR_HEAD
    PyObject *state, *columns, *wide_moves;
    SHARED(struct Row *) moves[];
} Row;

static PyObject *row_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    PyObject *state, *columns;
    uint8_t last = 0;
    if (!PyArg_ParseTuple(arguments, "OS", &state, &columns)) return NULL;
    if (PyBytes_GET_SIZE(columns) != 256) return PyErr_Format(PyExc_ValueError, "a row needs 256 columns");
    for (int i = 0; i < 256; i++) last = Py_MAX(last, (uint8_t)PyBytes_AS_STRING(columns)[i]);
    Row *self = (Row *)type->tp_alloc(type, last + 1);
    if (!self) return NULL;
    self->state = Py_NewRef(state);
    self->columns = Py_NewRef(columns);
    if (!(self->wide_moves = PyDict_New())) Py_CLEAR(self);
    return (PyObject *)self;
}

/* Borrowed; NULL where the move is not known, perhaps with an exception. */
SPECIALISED Row *move_of(Row *row, const uint8_t *columns, Py_UCS4 character) {
    if (character < 256) return row->moves[columns[character]];
    PyObject *key = PyLong_FromLong(character), *move = key ? PyDict_GetItemWithError(row->wide_moves, key) : NULL;
    Py_XDECREF(key);
    return (Row *)move;
}

static const uint8_t *columns_of(const Row *row) { return (const uint8_t *)PyBytes_AS_STRING(row->columns); }

static bool is_character(PyObject *key) { return PyUnicode_Check(key) && PyUnicode_GetLength(key) == 1; }

static PyObject *row_item(PyObject *self, PyObject *key) {
    if (((Row *)self)->state && PyUnicode_Check(key) && !PyUnicode_GetLength(key))
        return Py_NewRef(((Row *)self)->state);
    PyErr_SetObject(PyExc_KeyError, key);
    return NULL;
}

static PyObject *row_get(PyObject *self, PyObject *key) {
    Row *move = is_character(key) ? move_of((Row *)self, columns_of((Row *)self), PyUnicode_ReadChar(key, 0)) : NULL;
    return PyErr_Occurred() ? NULL : Py_NewRef(move ? (PyObject *)move : Py_None);
}

static int row_assign(PyObject *object, PyObject *key, PyObject *move) {
    Row *self = (Row *)object, *unset = NULL;
    if (!is_character(key) || !move || !Py_IS_TYPE(move, &RowType)
        || memcmp(columns_of((Row *)move), columns_of(self), 256))
        return PyErr_SetString(PyExc_TypeError, "a move leads from a character to a row with the same columns"), -1;
    Py_UCS4 character = PyUnicode_ReadChar(key, 0);
    if (character >= 256) {
        PyObject *code = PyLong_FromLong(character),
                 *kept = code ? PyDict_SetDefault(self->wide_moves, code, move) : NULL;
        Py_XDECREF(code);
        return kept ? 0 : -1;
    }
    Py_INCREF(move);
    if (!SET_IF(&self->moves[columns_of(self)[character]], unset, (Row *)move)) Py_DECREF(move);
    return 0;
}

SPECIALISED Row *walked(Row *row, const void *data, Py_ssize_t *position, Py_ssize_t edge, int kind) {
    const uint8_t *columns = columns_of(row);
    Py_ssize_t at = *position;
    for (Row *next; at < edge && (next = move_of(row, columns, PyUnicode_READ(kind, data, at))); at++) row = next;
    for (Row *next; at > edge && (next = move_of(row, columns, PyUnicode_READ(kind, data, at - 1))); at--) row = next;
    *position = at;
    return row;
}

/* From a position towards an edge, forwards or backwards, for as long as the moves are known. Gives the state and
 * where. */
PyObject *walk_rows(PyObject *Py_UNUSED(module), PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    if (count != 4 || !Py_IS_TYPE(arguments[0], &RowType))
        return PyErr_Format(PyExc_TypeError, "walk takes a row, a text, a position and an edge");
    if (!text_of(arguments[1], &text)) return NULL;
    Py_ssize_t at = PyLong_AsSsize_t(arguments[2]), edge = at < 0 ? -1 : PyLong_AsSsize_t(arguments[3]);
    if (edge < 0 || at > text.length || edge > text.length)
        return PyErr_Occurred() ? NULL : PyErr_Format(PyExc_ValueError, "a position outside the text");
    Row *row = (Row *)arguments[0];
    row = text.kind == 1 ? walked(row, text.data, &at, edge, 1) : walked(row, text.data, &at, edge, text.kind);
    return PyErr_Occurred() ? NULL : Py_BuildValue("On", row->state ? row->state : Py_None, at);
}

static int row_traverse(PyObject *object, visitproc visit, void *arg) {
    Row *self = (Row *)object;
    Py_VISIT(self->state);
    Py_VISIT(self->wide_moves);
    for (Py_ssize_t i = 0; i < Py_SIZE(self); i++) Py_VISIT((PyObject *)(Row *)self->moves[i]);
    return 0;
}

static int row_clear(PyObject *object) {
    Row *self = (Row *)object;
    Py_CLEAR(self->state);
    for (Py_ssize_t i = 0; i < Py_SIZE(self); i++) {
        Row *move = self->moves[i];
        self->moves[i] = NULL;
        Py_XDECREF(move);
    }
    return 0;
}

static void row_dealloc(PyObject *self) {
    PyObject_GC_UnTrack(self);
    Py_TRASHCAN_BEGIN(self, row_dealloc) /* so that freeing a long chain of rows does not recurse */
    row_clear(self);
    Py_XDECREF(((Row *)self)->columns);
    Py_XDECREF(((Row *)self)->wide_moves);
    Py_TYPE(self)->tp_free(self);
    Py_TRASHCAN_END
}

static PyMappingMethods row_mapping = {.mp_subscript = row_item, .mp_ass_subscript = row_assign};
static PyMethodDef row_methods[] = {{"get", row_get, METH_O, NULL}, {0}};

PyTypeObject RowType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Row",
    .tp_basicsize = sizeof(Row),
    .tp_itemsize = sizeof(Row *),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = row_new,
    .tp_as_mapping = &row_mapping,
    .tp_methods = row_methods,
    .tp_traverse = row_traverse,
    .tp_clear = row_clear,
    .tp_dealloc = row_dealloc,
};
