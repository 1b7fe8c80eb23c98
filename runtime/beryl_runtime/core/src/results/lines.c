/* Searches each line of a text in place, and lists the lines that are wanted, with where their fields stand.
 *
 * A listing is bytes that hold a row of int64 for each such line: see LINE_NUMBER in core.h. It makes no object of a
 * line.
 */
#include "../core.h"

static Py_ssize_t line_end(const Text *text, Py_ssize_t at, Py_UCS4 separator) {
    if (text->kind == 1) {
        const char *data = text->data, *end = memchr(data + at, (int)separator, (size_t)(text->length - at));
        return end ? end - data : text->length;
    }
    while (at < text->length && PyUnicode_READ(text->kind, text->data, at) != separator) at++;
    return at;
}

static int64_t *new_row(PyObject **listing, Py_ssize_t rows, Py_ssize_t width) {
    Py_ssize_t size = PyBytes_GET_SIZE(*listing), row_size = width * (Py_ssize_t)sizeof(int64_t);
    if (size / row_size <= rows) {
        if (size > (PY_SSIZE_T_MAX - row_size) / 2) return (int64_t *)PyErr_NoMemory();
        if (_PyBytes_Resize(listing, 2 * size + row_size) < 0) return NULL;
    }
    return (int64_t *)PyBytes_AS_STRING(*listing) + rows * width;
}

static void fill_row(int64_t *row, Py_ssize_t fields, const Walk *walk, Outcome outcome) {
    const Py_ssize_t *slots = walk->machine.slots;
    row[LINE_RULE] = outcome == FOUND ? 0 : NO_RULE;
    while (outcome == FOUND && PyTuple_GET_ITEM(walk->finder->readers, row[LINE_RULE]) != (PyObject *)walk->reader)
        row[LINE_RULE]++;
    for (Py_ssize_t index = 0; index < fields; index++) {
        Py_ssize_t slot = outcome == FOUND && index < walk->reader->record_size ? walk->reader->fields[index].slot : -1;
        bool is_set = slot >= 0 && 0 <= slots[slot] && slots[slot] <= slots[slot + 1]
                      && slots[slot + 1] <= walk->machine.text.length;
        row[LINE_FIELDS + 2 * index] = is_set ? row[LINE_START] + slots[slot] : -1;
        row[LINE_FIELDS + 2 * index + 1] = is_set ? row[LINE_START] + slots[slot + 1] : -1;
    }
}

/* Takes a finder, a text, the character that ends each line, whether the lines that do not match are the ones wanted,
 * and how many fields. A line that the core gives up on is listed either way. Gives the listing, how many lines there
 * are, and how many of them it gave up on. */
PyObject *list_lines(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *finder, *string, *listing;
    int separator, inverts;
    Py_ssize_t fields, lines = 0, rows = 0, undecided = 0;
    Text text;
    if (!PyArg_ParseTuple(arguments, "O!UCpn", &FinderType, &finder, &string, &separator, &inverts, &fields))
        return NULL;
    if (separator > 127 || fields < 0 || fields > MOST_LISTED_FIELDS)
        return PyErr_Format(PyExc_ValueError, "lines end in an ASCII character, and have up to %d fields",
                            MOST_LISTED_FIELDS);
    if (!text_of(string, &text) || !(listing = PyBytes_FromStringAndSize(NULL, 1024))) return NULL;
    const Py_ssize_t width = LINE_FIELDS + 2 * fields;
    for (Py_ssize_t start = 0, end; start < text.length; start = end + 1) {
        end = line_end(&text, start, (Py_UCS4)separator);
        Text line = {string, (const char *)text.data + start * text.kind, text.kind, start, end - start};
        Walk walk;
        if ((++lines % 1024 == 0 && PyErr_CheckSignals() < 0) || !walk_open(&walk, (Finder *)finder, &line))
            goto failed;
        Outcome outcome = walk_first(&walk);
        bool is_listed = outcome != FAILED && outcome != (inverts ? FOUND : ABSENT);
        int64_t *row = is_listed ? new_row(&listing, rows++, width) : NULL;
        if (row) {
            row[LINE_NUMBER] = lines, row[LINE_START] = start, row[LINE_END] = end;
            fill_row(row, fields, &walk, outcome);
        }
        machine_close(&walk.machine);
        if (outcome == FAILED || (is_listed && !row)) goto failed;
        undecided += outcome == GAVE_UP;
    }
    if (_PyBytes_Resize(&listing, rows * width * (Py_ssize_t)sizeof(int64_t)) < 0) return NULL;
    return Py_BuildValue("Nnn", listing, lines, undecided);
failed:
    Py_XDECREF(listing);
    return NULL;
}
