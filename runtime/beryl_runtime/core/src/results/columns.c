/* One field of the lines that lines.c has listed: as a list of its values, or as the buffers of an Arrow array. */
#include "../core.h"

typedef struct {
    Finder *finder;
    Text text;
    const int64_t *listing;
    Py_ssize_t rows, width, index;
} Column;

/* `field` is NULL where the value is null. */
typedef struct {
    const Field *field;
    Py_ssize_t start, end;
} Cell;

/* The arguments: the finder, the text, the listing, how many fields that has, and which of them is wanted. */
static bool open_column(Column *column, PyObject *arguments) {
    PyObject *string, *listing;
    Py_ssize_t fields;
    if (!PyArg_ParseTuple(arguments, "O!USnn", &FinderType, &column->finder, &string, &listing, &fields,
                          &column->index))
        return false;
    if (column->index < 0 || column->index >= fields || fields > MOST_LISTED_FIELDS)
        return PyErr_Format(PyExc_ValueError, "the listing has no such field");
    column->listing = (const int64_t *)PyBytes_AS_STRING(listing);
    column->width = LINE_FIELDS + 2 * fields;
    column->rows = PyBytes_GET_SIZE(listing) / (column->width * (Py_ssize_t)sizeof(int64_t));
    return text_of(string, &column->text);
}

/* Anyone can write a listing, so what makes no sense in it is null. */
static inline Cell cell_at(const Column *column, Py_ssize_t number) {
    const int64_t *row = column->listing + number * column->width, *span = row + LINE_FIELDS + 2 * column->index;
    PyObject *readers = column->finder->readers;
    if (row[LINE_RULE] < 0 || row[LINE_RULE] >= PyTuple_GET_SIZE(readers)) return (Cell){0};
    const Reader *reader = (Reader *)PyTuple_GET_ITEM(readers, row[LINE_RULE]);
    if (column->index >= reader->record_size || span[0] < 0 || span[1] < span[0] || span[1] > column->text.length)
        return (Cell){0};
    return (Cell){&reader->fields[column->index], (Py_ssize_t)span[0], (Py_ssize_t)span[1]};
}

PyObject *column_values(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Column column;
    PyObject *values = open_column(&column, arguments) ? PyList_New(0) : NULL;
    for (Py_ssize_t row = 0; values && row < column.rows; row++) {
        Cell cell = cell_at(&column, row);
        PyObject *value =
            cell.field ? value_between(cell.field, &column.text, cell.start, cell.end) : Py_NewRef(Py_None);
        if (!value || PyList_Append(values, value) < 0) Py_CLEAR(values);
        Py_XDECREF(value);
    }
    return values;
}

/* Gives the end of what it wrote, or NULL for half a surrogate pair. */
static uint8_t *write_utf8(uint8_t *out, const Text *text, Py_ssize_t at, Py_ssize_t end) {
    if (PyUnicode_IS_ASCII(text->string))
        return (uint8_t *)memcpy(out, (const char *)text->data + at, (size_t)(end - at)) + (end - at);
    for (; at < end; at++) {
        Py_UCS4 character = PyUnicode_READ(text->kind, text->data, at);
        if (Py_UNICODE_IS_SURROGATE(character)) return NULL;
        int following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
        *out++ = (uint8_t)(following ? (0xFF80 >> following) | character >> 6 * following : character);
        while (following--) *out++ = (uint8_t)(0x80 | (character >> 6 * following & 0x3F));
    }
    return out;
}

/* Fills in the offsets, and gives the characters; or None. */
static PyObject *text_buffer(const Column *column, int32_t *offsets) {
    const int most_bytes = PyUnicode_IS_ASCII(column->text.string) ? 1 : Py_MIN(column->text.kind + 1, 4);
    int64_t size = 0;
    for (Py_ssize_t row = 0; row < column->rows; row++) {
        Cell cell = cell_at(column, row);
        if ((size += (int64_t)(cell.end - cell.start) * most_bytes) > INT32_MAX) Py_RETURN_NONE;
    }
    PyObject *characters = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
    if (!characters) return NULL;
    uint8_t *const first = (uint8_t *)PyBytes_AS_STRING(characters), *out = first;
    for (Py_ssize_t row = 0; row < column->rows; row++) {
        Cell cell = cell_at(column, row);
        if (!(out = write_utf8(out, &column->text, cell.start, cell.end)))
            return Py_DECREF(characters), Py_NewRef(Py_None);
        offsets[row + 1] = (int32_t)(out - first);
    }
    return _PyBytes_Resize(&characters, out - first) < 0 ? NULL : characters;
}

/* Names the kind of column that the cell belongs in, having written its eight bytes if it is no text; or gives NULL. */
static const char *write_cell(const Text *text, Cell cell, char *out) {
    int64_t integer;
    double number;
    Time time;
    switch (cell.field->kind) {
    case AS_TEXT: return "str";
    case AS_INT: return small_integer(text, cell.start, cell.end, &integer) ? (memcpy(out, &integer, 8), "int") : NULL;
    case AS_FLOAT: return short_float(text, cell.start, cell.end, &number) ? (memcpy(out, &number, 8), "float") : NULL;
    case AS_TIME:
        if (!read_time(&cell.field->time, text, cell.start, cell.end, &time)) return NULL;
        integer = time.on_its_clock - time.offset * INT64_C(1000000);
        memcpy(out, &integer, 8);
        return time.has_zone ? "zoned" : "naive";
    default: return NULL;
    }
}

static PyObject *zeros(Py_ssize_t size) {
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, size);
    if (bytes) memset(PyBytes_AS_STRING(bytes), 0, (size_t)size);
    return bytes;
}

/* Gives the column's kind, and a list of its buffers: which rows have a value, the values or their offsets, and any
 * characters. Gives None unless there are values, all of one kind, and the core is sure of each. */
PyObject *column_buffers(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Column column;
    if (!open_column(&column, arguments)) return NULL;
    PyObject *validity = zeros(column.rows / 8 + 2), *values = validity ? zeros(8 * column.rows + 4) : NULL,
             *result = NULL;
    const char *kind = NULL;
    for (Py_ssize_t row = 0; values && row < column.rows; row++) {
        Cell cell = cell_at(&column, row);
        if (!cell.field) continue;
        const char *before = kind;
        if (!(kind = write_cell(&column.text, cell, PyBytes_AS_STRING(values) + 8 * row))
            || (before && *before != *kind)) {
            kind = NULL;
            break;
        }
        ((uint8_t *)PyBytes_AS_STRING(validity))[row / 8] |= (uint8_t)(1 << row % 8);
    }
    if (values && kind && *kind == 's') {
        PyObject *characters = text_buffer(&column, (int32_t *)PyBytes_AS_STRING(values));
        if (characters && _PyBytes_Resize(&values, 4 * column.rows + 4) == 0)
            result = characters == Py_None ? Py_NewRef(Py_None)
                                           : Py_BuildValue("s[OOO]", kind, validity, values, characters);
        Py_XDECREF(characters);
    } else if (values) {
        result = kind ? Py_BuildValue("s[OO]", kind, validity, values) : Py_NewRef(Py_None);
    }
    Py_XDECREF(validity);
    Py_XDECREF(values);
    return result;
}
