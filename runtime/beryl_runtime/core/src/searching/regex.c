/* The type Regex: loading a program and checking it, and the searches that keep nothing between calls. */
#include "../core.h"

enum { WORDS_IN_AN_INSTRUCTION = 7, MOST_SYMBOLS = 4096, MOST_SLOTS = 1 << 16, MOST_DIRECT = 0x3000 };

bool text_of(PyObject *string, Text *text) {
    if (!PyUnicode_Check(string)) {
        PyErr_Format(PyExc_TypeError, "the subject must be a str, not %s", Py_TYPE(string)->tp_name);
        return false;
    }
#if PY_VERSION_HEX < 0x030C0000
    if (PyUnicode_READY(string) < 0) return false;
#endif
    *text = (Text){string, PyUnicode_DATA(string), PyUnicode_KIND(string), 0, PyUnicode_GET_LENGTH(string)};
    return true;
}

Py_ssize_t far_symbol(const Regex *regex, Py_UCS4 character) {
    Py_ssize_t low = 0, high = regex->bound_count;
    while (high - low > 1) {
        Py_ssize_t middle = (low + high) / 2;
        if ((Py_UCS4)regex->bounds[middle] <= character) low = middle;
        else high = middle;
    }
    return regex->wide_symbols[low];
}

static bool refuse(const char *what) {
    if (!PyErr_Occurred()) PyErr_Format(PyExc_ValueError, "the core refuses a program with %s", what);
    return false;
}

static bool is_index(Py_ssize_t index, Py_ssize_t count) { return 0 <= index && index < count; }

static bool are_indexes(const int32_t *indexes, Py_ssize_t length, Py_ssize_t count) {
    for (Py_ssize_t i = 0; i < length; i++)
        if (!is_index(indexes[i], count)) return false;
    return true;
}

/* A private, aligned copy of some bytes, which must hold whole items. */
static void *copy_of(PyObject *bytes, Py_ssize_t item_size, Py_ssize_t *count) {
    Py_ssize_t size = PyBytes_GET_SIZE(bytes);
    *count = size / item_size;
    if (size % item_size) return refuse("a table of the wrong size"), NULL;
    void *copy = PyMem_Malloc(size + 1);
    if (!copy) return PyErr_NoMemory();
    return memcpy(copy, PyBytes_AS_STRING(bytes), size);
}

static bool load_symbols(Regex *self, PyObject *bounds, PyObject *wide_symbols) {
    Py_ssize_t count;
    if (self->symbols <= EDGE || self->symbols > MOST_SYMBOLS) return refuse("a wrong number of symbols");
    if (!(self->bounds = copy_of(bounds, 4, &self->bound_count))) return false;
    if (!(self->wide_symbols = copy_of(wide_symbols, 4, &count))) return false;
    if (!count || count != self->bound_count || !are_indexes(self->wide_symbols, count, self->symbols))
        return refuse("a wrong symbol");
    Py_ssize_t limit = Py_MIN(Py_MAX(self->bounds[count - 1], 0), MOST_DIRECT);
    if (!(self->direct_symbols = PyMem_New(uint16_t, limit + 1))) return PyErr_NoMemory();
    for (Py_ssize_t character = 0; character < limit; character++)
        self->direct_symbols[character] = (uint16_t)far_symbol(self, (Py_UCS4)character);
    self->direct_limit = limit;
    return true;
}

static bool load_set(const Regex *self, Py_ssize_t set_count, Py_ssize_t index, Set *set) {
    if (!is_index(index, set_count)) return refuse("an unknown set");
    *set = self->sets + index * self->symbols;
    return true;
}

static bool has_sound_operands(const Regex *self, const Instruction *instruction, Py_ssize_t switch_count) {
    Py_ssize_t x = instruction->x, y = instruction->y;
    switch (instruction->operation) {
    case RUN: case GREEDY_RUN: case LAZY_RUN: return 0 <= x && x <= y;
    case SWITCH: return is_index(x, switch_count);
    case SAVE: case NOTE: case CUT: case REWIND: case IF_MOVED: case IF_SET: return is_index(x, self->slots);
    case COPY: case MARK: case BACKREFERENCE: return is_index(x, self->slots) && is_index(y, self->slots);
    default: return true;
    }
}

static int only_stop_of(Set set) {
    const uint8_t *stop = memchr(set, 0, 256);
    return stop && !memchr(stop + 1, 0, set + 255 - stop) ? (int)(stop - set) : -1;
}

static bool load_code(Regex *self, PyObject *code, PyObject *switches, Py_ssize_t set_count, Py_ssize_t entries[2]) {
    int32_t words[WORDS_IN_AN_INSTRUCTION];
    Py_ssize_t length = PyBytes_GET_SIZE(code) / sizeof words, switch_count;
    if (!(self->switches = copy_of(switches, 4 * self->symbols, &switch_count))) return false;
    if (!are_indexes(self->switches, switch_count * self->symbols, length)) return refuse("a jump out of it");
    if (!(self->code = PyMem_New(Instruction, length + 1))) return PyErr_NoMemory();
    for (Py_ssize_t i = 0; i < length; i++) {
        Instruction *instruction = &self->code[i];
        memcpy(words, PyBytes_AS_STRING(code) + i * sizeof words, sizeof words);
        if (!is_index(words[0], OPERATIONS)) return refuse("an unknown operation");
        if (!are_indexes(&words[1], 2, length)) return refuse("a jump out of it");
        *instruction =
            (Instruction){words[0], -1, self->code + words[1], self->code + words[2], 0, 0, words[5], words[6]};
        if (!load_set(self, set_count, words[3], &instruction->set)) return false;
        if (!load_set(self, set_count, words[4], &instruction->guard)) return false;
        if (RUN <= words[0] && words[0] <= LAZY_RUN) {
            instruction->y = words[6] < 0 ? PY_SSIZE_T_MAX : words[6];
            instruction->only_stop = only_stop_of(instruction->set);
        }
        if (!has_sound_operands(self, instruction, switch_count)) return refuse("a wrong operand");
    }
    if (!is_index(entries[0], length) || entries[1] >= length) return refuse("a jump out of it");
    self->at_origin = self->code + entries[0];
    self->later = entries[1] < 0 ? NULL : self->code + entries[1];
    return true;
}

static bool load_prefilter(Regex *self, PyObject *described, Py_ssize_t set_count) {
    Prefilter *prefilter = &self->prefilter;
    PyObject *masks, *probes;
    Py_ssize_t before, count;
    if (!PyArg_ParseTuple(described, "iSO!nnn", &prefilter->length, &masks, &PyTuple_Type, &probes, &before,
                          &prefilter->least_before, &prefilter->most_before)) return false;
    if (prefilter->most_before < 0) prefilter->most_before = PY_SSIZE_T_MAX;
    if (!(prefilter->masks = copy_of(masks, 8, &count))) return false;
    if (!is_index(prefilter->length, 8) || count != self->symbols || !is_index(prefilter->least_before, INT32_MAX))
        return refuse("a wrong prefilter");
    if ((prefilter->has_probes = PyTuple_GET_SIZE(probes) > 0)) {
        Probe *a = &prefilter->probes[0], *b = &prefilter->probes[1];
        if (!PyArg_ParseTuple(probes, "(nIII)(nIII)", &a->offset, &a->fold, &a->low, &a->span, &b->offset, &b->fold,
                              &b->low, &b->span)) return false;
        if (a->offset < -1 || a->offset > 7 || b->offset < -1 || b->offset > 7) return refuse("a wrong probe");
    }
    return load_set(self, set_count, before, &prefilter->before);
}

static bool load_groups(Regex *self, PyObject *groups) {
    PyObject *name, *slot;
    if (self->captures < FIRST_GROUP || self->captures > self->slots || self->slots > MOST_SLOTS)
        return refuse("a wrong number of slots");
    if (!(self->groups = PyDict_Copy(groups))) return false;
    for (Py_ssize_t place = 0; PyDict_Next(self->groups, &place, &name, &slot);)
        if (!PyLong_CheckExact(slot) || !is_index(PyLong_AsSsize_t(slot), self->captures - 1))
            return refuse("a wrong group");
    return true;
}

static PyObject *regex_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    static char *names[] = {"code", "entries", "sets", "switches", "symbols", "guards", "prefilter", "groups", "slots",
                            "limits", NULL};
    PyObject *code, *sets, *switches, *bounds, *wide_symbols, *prefilter, *groups;
    Py_ssize_t entries[2], guards[3], set_count;
    Regex *self = (Regex *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    bool is_loaded =
        PyArg_ParseTupleAndKeywords(arguments, keywords, "S(nn)SS(nSS)(nnn)O!O!(nn)(nnn)", names, &code, &entries[0],
                                    &entries[1], &sets, &switches, &self->symbols, &bounds, &wide_symbols, &guards[0],
                                    &guards[1], &guards[2], &PyTuple_Type, &prefilter, &PyDict_Type, &groups,
                                    &self->captures, &self->slots, &self->base_steps, &self->steps_per_character,
                                    &self->most_frames)
        && ((is_index(self->base_steps, INT32_MAX) && is_index(self->steps_per_character, 1 << 16)
             && is_index(self->most_frames, 1 << 24)) || refuse("a wrong limit"))
        && load_symbols(self, bounds, wide_symbols) && load_groups(self, groups)
        && (self->sets = copy_of(sets, self->symbols, &set_count))
        && load_code(self, code, switches, set_count, entries)
        && load_set(self, set_count, guards[0], &self->first) && load_set(self, set_count, guards[1], &self->previous)
        && load_set(self, set_count, guards[2], &self->leading_run)
        && (!PyTuple_GET_SIZE(prefilter) || load_prefilter(self, prefilter, set_count));
    if (!is_loaded) Py_CLEAR(self);
    return (PyObject *)self;
}

static void regex_dealloc(PyObject *object) {
    Regex *self = (Regex *)object;
    void *tables[] = {self->code, self->bounds, self->wide_symbols, self->switches, self->direct_symbols, self->sets,
                      self->prefilter.masks};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) PyMem_Free(tables[i]);
    Py_XDECREF(self->groups);
    Py_TYPE(object)->tp_free(object);
}

static PyObject *searched(Regex *self, const Text *text, Py_ssize_t origin, bool is_one_try) {
    Machine machine;
    if (origin > text->length) Py_RETURN_NONE;
    if (!machine_open(&machine, self, self->slots, text)) return NULL;
    Outcome outcome =
        is_one_try ? try_at(&machine, self, self->at_origin, origin) : search(&machine, self, 0, ANYWHERE);
    PyObject *result = outcome == FOUND ? new_found(self, &machine)
                     : outcome == FAILED ? NULL : Py_NewRef(outcome == ABSENT ? Py_None : Py_NotImplemented);
    machine_close(&machine);
    return result;
}

static PyObject *regex_first(PyObject *self, PyObject *string) {
    Text text;
    return text_of(string, &text) ? searched((Regex *)self, &text, 0, false) : NULL;
}

static PyObject *regex_match(PyObject *self, PyObject *const *arguments, Py_ssize_t count) {
    Text text;
    if (count != 3) return PyErr_Format(PyExc_TypeError, "match takes a text, a position and an end");
    if (!text_of(arguments[0], &text)) return NULL;
    Py_ssize_t position = PyLong_AsSsize_t(arguments[1]);
    Py_ssize_t end = position < 0 || arguments[2] == Py_None ? text.length : PyLong_AsSsize_t(arguments[2]);
    if (position < 0 || end < 0) return PyErr_Occurred() ? NULL : PyErr_Format(PyExc_ValueError, "a negative position");
    text.length = Py_MIN(text.length, end);
    return searched((Regex *)self, &text, position, true);
}

static PyMethodDef regex_methods[] = {
    {"first", regex_first, METH_O, NULL},
    FAST("match", regex_match),
    FAST("over", new_cursor),
    {0},
};

PyTypeObject RegexType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "beryl_runtime.core._core.Regex",
    .tp_basicsize = sizeof(Regex),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = regex_new,
    .tp_dealloc = regex_dealloc,
    .tp_methods = regex_methods,
};
